/** Runs the patterns, procedures and macros of a STIL file, and hands on each tester cycle. */
import { fail } from '../../diagnostics/diagnostic.js';
import { checkLimit } from '../../diagnostics/limits.js';
import type { Location } from '../../diagnostics/source.js';
import { counted, suggestion } from '../../diagnostics/wording.js';
import type { Declarations, Waveform, WaveformTable } from './declarations.js';
import { named, refuse, type Statement } from './syntax.js';

export interface CycleSink {
  /** `waveformOf` is good only during the call. It gives nothing for a signal that has not been set. */
  cycle(waveformOf: (signal: number) => Waveform | undefined, location: Location): void;
  /** Around a call that shifts. `signals` are those that it is given data for. */
  beginShifting(signals: readonly number[], location: Location): void;
  endShifting(): void;
}

/** The data that a call gives one signal. It is padded to `next` below 0 and past its end. */
interface Argument {
  readonly data: string;
  next: number;
  padding?: string;
}

type Arguments = ReadonlyMap<number, Argument>;

interface Assignment {
  readonly signals: readonly number[];
  readonly data: string;
}

const IGNORED = new Set(['ScanChain', 'ActiveScanChains', 'IddqTestPoint', 'IDDQTestPoint', 'TimeUnit', 'X']);

/** A capture or a load is kept in memory, so it costs more than a shift. */
const KEPT_STEPS = 64;

export class Interpreter {
  private characters: (string | undefined)[];
  private table: WaveformTable | undefined;
  private fixed = new Set<number>();
  private readonly routines: ReadonlyMap<string, Statement>;
  private readonly assignments = new Map<Statement, Assignment>();
  private location!: Location;
  private depth = 0;
  private shifting = false;
  private shiftCount = 0;
  /** The steps taken, less one for each character of the file, so that only expansion counts. */
  private expanded: number;

  constructor(
    private readonly statements: readonly Statement[],
    private readonly declarations: Declarations,
    private readonly sink: CycleSink,
  ) {
    this.expanded = -statements[0].location.file.text.length;
    this.characters = declarations.signals.map(() => undefined);
    const routines = (keyword: string, prefix: string): [string, Statement][] =>
      named(statements, keyword).flatMap(({ block }) =>
        block.map((routine): [string, Statement] => [`${prefix} ${routine.words[0]}`, routine]),
      );
    const blocks = named(statements, 'Pattern', 'PatternBurst').map((block): [string, Statement] => [
      `Pattern ${block.words[1]}`,
      block,
    ]);
    this.routines = new Map([...routines('Procedures', 'Call'), ...routines('MacroDefs', 'Macro'), ...blocks]);
  }

  run(): void {
    const bursts = named(this.statements, 'PatternExec').flatMap(({ block }) => named(block, 'PatternBurst'));
    for (const { words, location } of bursts.length > 0 ? bursts : named(this.statements, 'Pattern')) {
      this.runPattern(words[1], location);
    }
  }

  private runPattern(name: string, location: Location): void {
    const { words, block } = this.routine('Pattern', name, location);
    this.nested(location, () => {
      if (words[0] === 'Pattern') return this.runBlock(block, new Map());
      for (const part of [
        ...block,
        ...named(block, 'PatList').flatMap((list) => list.block.flatMap((entry) => entry.block)),
      ]) {
        if (!['PatList', 'SignalGroups', 'MacroDefs', 'Procedures', 'ScanStructures'].includes(part.words[0]))
          refuse(part);
      }
      for (const entry of named(block, 'PatList').flatMap((list) => list.block))
        this.runPattern(entry.words[0], entry.location);
    });
  }

  private routine(kind: string, name: string, location: Location): Statement {
    const routine = this.routines.get(`${kind} ${name}`);
    if (routine) return routine;
    const names = [...this.routines.keys()]
      .filter((key) => key.startsWith(kind))
      .map((key) => key.slice(kind.length + 1));
    const what = kind === 'Call' ? 'procedure' : kind.toLowerCase();
    return fail('unknown-routine', `no ${what} is named '${name}'`, location, suggestion(name ?? '', names));
  }

  private nested(location: Location, action: () => void): void {
    checkLimit('macroDepth', ++this.depth, location);
    this.spend(8 + (this.characters.length >> 3), location);
    action();
    this.depth--;
  }

  private spend(amount: number, location: Location): void {
    checkLimit('patternSteps', (this.expanded += amount), location);
  }

  private runBlock(block: readonly Statement[], given: Arguments): void {
    for (const statement of block) {
      const { words, location } = statement;
      const [keyword, operand] = words;
      if (keyword === 'V' || keyword === 'Vector') {
        this.assign(statement, given);
        this.spend(this.shifting ? 1 : KEPT_STEPS + (this.characters.length >> 3), location);
        this.location = location;
        this.sink.cycle(this.waveformOf, location);
      } else if (keyword === 'C' || keyword === 'Condition') this.assign(statement, given);
      else if (keyword === 'F' || keyword === 'Fixed') {
        this.assign(statement, given);
        for (const part of statement.block)
          for (const signal of this.assignmentOf(part).signals) this.fixed.add(signal);
      } else if (keyword === 'W' || keyword === 'WaveformTable') {
        this.table =
          this.declarations.tables.get(operand) ??
          fail('unknown-routine', `no waveform table is named '${operand}'`, location);
      } else if (keyword === 'Call' || keyword === 'Macro') {
        this.nested(location, () => this.call(statement));
      } else if (keyword === 'Shift' && this.shifting) {
        const count = this.shiftCount;
        this.shiftCount = 0;
        for (let shift = 0; shift < count; shift++) this.runBlock(statement.block, given);
      } else if (keyword === 'Loop') {
        if (!/^\d+$/.test(operand)) fail('syntax', 'a loop needs a whole number of turns', location);
        this.spend(Number(operand) * (1 + statement.block.length), location);
        for (let turn = Number(operand); turn > 0; turn--) this.runBlock(statement.block, given);
      } else if (keyword === 'BreakPoint') this.runBlock(statement.block, given);
      else if (!IGNORED.has(keyword)) refuse(statement);
    }
  }

  private readonly waveformOf = (signal: number): Waveform | undefined => {
    const character = this.characters[signal];
    if (character === undefined) return undefined;
    const waveform = this.table?.[signal].get(character);
    if (waveform) return waveform;
    const message = `the waveform table in use has no '${character}' for '${this.declarations.signals[signal].name}'`;
    return fail('unknown-waveform', this.table ? message : 'no waveform table is in use', this.location);
  };

  private expand({ words, value, location }: Statement): Assignment {
    if (value === undefined || words.length > 1) fail('syntax', 'expected signals = data;', location);
    let data = '';
    let repeats = 1;
    for (const word of value.flatMap((part) => part.split(/(?=\\)/))) {
      if (/^\\r\d+$/.test(word)) repeats = Number(word.slice(2));
      else if (/^[A-Za-z0-9#%]+$/.test(word)) {
        checkLimit('patternSteps', data.length + repeats * word.length, location);
        if (repeats > 1) this.spend((repeats * word.length) >> 6, location);
        data += word.repeat(repeats);
        repeats = 1;
      } else if (word !== '\\j' && word !== '\\w') {
        fail(
          'unsupported-stil',
          `'${word.slice(0, 20)}' is not supported in data`,
          location,
          'write one character a signal',
        );
      }
    }
    return { signals: this.declarations.signalsOf(words[0], location), data };
  }

  private assignmentOf(statement: Statement): Assignment {
    let assignment = this.assignments.get(statement);
    if (assignment === undefined) {
      const { signals, data } = this.expand(statement);
      assignment = { signals, data: data === '#' || data === '%' ? data.repeat(signals.length) : data };
      if (assignment.data.length !== signals.length) this.failLength(statement, signals.length, data.length);
      this.assignments.set(statement, assignment);
    }
    return assignment;
  }

  private failLength({ words, location }: Statement, wanted: number, found: number): never {
    return fail('pattern-width', `${words[0]} takes ${counted(wanted, 'value')} here, but is given ${found}`, location);
  }

  private assign({ block }: Statement, given: Arguments): void {
    const { characters } = this;
    let driven: Set<number> | undefined;
    for (const part of block) {
      const { signals, data } = this.assignmentOf(part);
      for (let index = 0; index < signals.length; index++) {
        const signal = signals[index];
        let character: string | undefined = data[index];
        if (character === '#' || character === '%') {
          const argument = given.get(signal);
          if (argument === undefined) continue;
          if (!('padding' in argument)) argument.padding = characters[signal];
          character = argument.data[character === '#' ? argument.next++ : argument.next] ?? argument.padding;
        }
        if (this.declarations.signals[signal].direction === 'InOut') {
          // Named as an input and again as an output that is not compared, it stays driven.
          if (character === 'X' && driven?.has(signal)) continue;
          (driven ??= new Set()).add(signal);
        }
        if (!this.fixed.has(signal)) characters[signal] = character;
      }
    }
  }

  /** How many `#` or `%` each signal has in these statements, outside any Shift. */
  private placesIn(block: readonly Statement[], places = new Map<number, number>(), times = 1): Map<number, number> {
    for (const { words, block: parts } of block) {
      if (words[0] === 'Loop' || words[0] === 'BreakPoint')
        this.placesIn(parts, places, times * (Number(words[1]) || 1));
      if (!['V', 'Vector', 'C', 'Condition', 'F', 'Fixed'].includes(words[0])) continue;
      for (const { signals, data } of parts.map((part) => this.assignmentOf(part))) {
        signals.forEach((signal, index) => {
          if ('#%'.includes(data[index])) places.set(signal, (places.get(signal) ?? 0) + times);
        });
      }
    }
    return places;
  }

  private call({ words, block, location }: Statement): void {
    const routine = this.routine(words[0], words[1], location);
    const shifts = named(routine.block, 'Shift');
    if (shifts.length > 1 || (shifts.length > 0 && this.shifting)) refuse(shifts.at(-1)!, 'a call may shift only once');
    const once = this.placesIn(routine.block);
    const eachShift = this.placesIn(shifts[0]?.block ?? []);
    const given = new Map<number, Argument>();
    let shiftCount = 0;
    for (const part of block) {
      const { signals, data } = this.expand(part);
      const length = data.length / signals.length;
      if (/[#%]/.test(data)) fail('unsupported-stil', 'a call cannot pass its own data on', part.location);
      if (!Number.isInteger(length)) this.failLength(part, signals.length, data.length);
      signals.forEach((signal, index) => {
        const spare = length - (once.get(signal) ?? 0);
        if (eachShift.has(signal)) shiftCount = Math.max(shiftCount, Math.ceil(spare / eachShift.get(signal)!));
        let own = signals.length === 1 ? data : '';
        for (let at = index; own.length < length; at += signals.length) own += data[at];
        // An inout is given data once as an input and once as an output.
        own = (given.get(signal)?.data ?? '') + own;
        if (spare > 0 && !eachShift.has(signal)) this.failLength(part, (length - spare) * signals.length, data.length);
        given.set(signal, { data: own, next: 0 });
      });
    }
    // Short scan data is padded so that it is the last to go in, or the first to come out.
    for (const [signal, argument] of given) {
      if (!eachShift.has(signal) || !/[01]/.test(argument.data)) continue;
      argument.next = argument.data.length - (once.get(signal) ?? 0) - shiftCount * eachShift.get(signal)!;
    }

    const { characters, table, fixed } = this;
    if (words[0] === 'Call') this.characters = [...characters];
    this.fixed = new Set(words[0] === 'Call' ? [] : fixed);
    if (shifts.length > 0) {
      this.spend(2 * KEPT_STEPS, location);
      this.shifting = true;
      this.shiftCount = shiftCount;
      this.sink.beginShifting([...eachShift.keys()], location);
    }
    this.runBlock(routine.block, given);
    if (shifts.length > 0) {
      this.shifting = false;
      this.sink.endShifting();
    }
    this.fixed = fixed;
    if (words[0] === 'Call') [this.characters, this.table] = [characters, table];
  }
}
