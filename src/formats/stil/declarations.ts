/** The signals, groups and waveforms of a STIL file. A signal is an index into `signals`. */
import { fail } from '../../diagnostics/diagnostic.js';
import { checkLimit } from '../../diagnostics/limits.js';
import type { Location } from '../../diagnostics/source.js';
import { suggestion } from '../../diagnostics/wording.js';
import { parseTime } from '../../netlist/time.js';
import { ONE, X, Z, ZERO, type Value } from '../../netlist/values.js';
import { Budget } from '../budget.js';
import { characterClass, Scanner } from '../text/scanner.js';
import { named, nextWord, refuse, type Statement } from './syntax.js';

export interface Signal {
  readonly name: string;
  readonly direction: string;
  readonly scanOut: boolean;
  readonly location: Location;
}

export interface TimedValue {
  readonly time: number;
  readonly value: Value;
}

/** What one character does to one signal in a cycle. */
export interface Waveform {
  readonly drives: readonly TimedValue[];
  readonly strobe: TimedValue | undefined;
  /** It drives one level, the other, and the first again. */
  readonly pulses: boolean;
}

/** By signal, and then by character. */
export type WaveformTable = readonly Map<string, Waveform>[];

function byKeyword(table: Record<string, Value>): Map<string, Value> {
  return new Map(Object.entries(table).flatMap(([names, value]) => names.split(' ').map((name) => [name, value])));
}

const DRIVES = byKeyword({ 'D ForceDown': ZERO, 'U ForceUp': ONE, 'Z ForceOff': Z, 'N ForceUnknown': X });
const STROBES = byKeyword({
  'L l CompareLow CompareLowWindow': ZERO,
  'H h CompareHigh CompareHighWindow': ONE,
  'T t CompareOff CompareOffWindow': Z,
});
const IDLE_EVENTS = new Set(['X', 'x', 'CompareUnknown', 'P', 'ForcePrior', 'M', 'Marker']);
const DIRECTIONS = ['In', 'Out', 'InOut', 'Supply', 'Pseudo'];
/** What a signal's place in a waveform table counts against the limit. */
const TABLE_COST = 8;
const GROUP_WORD = characterClass(/[^\s"'+\-()/]/);

/** `bus[0..3]` stands for four names. */
export function expandRange(name: string, location: Location): string[] {
  const match = /\[\s*(\d+)\s*\.\.\s*(\d+)\s*\]$/.exec(name);
  if (!match) return [name];
  const [left, right] = [Number(match[1]), Number(match[2])];
  const length = Math.abs(left - right) + 1;
  checkLimit('busWidth', length, location);
  return Array.from({ length }, (_, bit) => `${name.slice(0, match.index)}[${left > right ? left - bit : left + bit}]`);
}

function waveformOf({ block, location }: Statement, variant: number): Waveform {
  const drives: TimedValue[] = [];
  let strobe: TimedValue | undefined;
  for (const event of block) {
    const [when, ...rest] = event.words;
    const choices = rest.filter((word) => word !== '/');
    const kind = choices[choices.length === 1 ? 0 : variant];
    if (!when.startsWith("'")) refuse(event);
    const time = parseTime(when.slice(1, -1), 1e15, event.location);
    if (DRIVES.has(kind)) drives.push({ time, value: DRIVES.get(kind)! });
    else if (STROBES.has(kind) && !strobe) strobe = { time, value: STROBES.get(kind)! };
    else if (!IDLE_EVENTS.has(kind)) fail('unsupported-stil', 'this event is not supported', event.location);
  }
  drives.sort((first, second) => first.time - second.time);
  const levels = drives.map(({ value }) => value).filter((value, index, all) => value !== all[index - 1]);
  const pulses = ['010', '101'].includes(levels.join(''));
  if (levels.length > 2 && !pulses) fail('unsupported-stil', 'a waveform may hold one level or one pulse', location);
  return { drives, strobe, pulses };
}

export class Declarations {
  readonly signals: Signal[] = [];
  readonly tables = new Map<string, WaveformTable>();
  private readonly budget = new Budget();
  private readonly groups = new Map<string, readonly number[]>();

  constructor(statements: readonly Statement[]) {
    const inside = (keyword: string): Statement[] => named(statements, keyword).flatMap(({ block }) => block);
    for (const statement of inside('Signals')) this.declareSignal(statement);
    for (const statement of inside('SignalGroups')) this.declareGroup(statement);
    for (const table of named(inside('Timing'), 'WaveformTable')) this.tables.set(table.words[1], this.tableOf(table));
  }

  /** The signals of a name, a group or a quoted sum of them. */
  signalsOf(reference: string, location: Location): readonly number[] {
    const known = this.groups.get(reference);
    if (known) return known;
    const sum = reference.startsWith("'")
      ? this.sum(reference.slice(1, -1), location)
      : expandRange(reference, location).flatMap(
          (name) =>
            this.groups.get(name) ??
            fail(
              'unknown-signal',
              `no signal or group is named '${name}'`,
              location,
              suggestion(name, this.groups.keys()),
            ),
        );
    this.budget.spend(sum.length, location);
    this.groups.set(reference, sum);
    return sum;
  }

  private sum(text: string, location: Location): number[] {
    const members = new Set<number>();
    const scanner = new Scanner({ path: location.file.path, text }, { lineComment: '//' });
    const malformed = (): never => fail('syntax', "expected names joined by '+' or '-'", location);
    if (text.split('"').length % 2 === 0) malformed();
    for (let adds = true; !scanner.atEnd();) {
      const name = scanner.sees("'") ? undefined : nextWord(scanner, GROUP_WORD);
      const signals = this.signalsOf(name ?? malformed(), location);
      this.budget.spend(signals.length, location);
      for (const signal of signals) {
        if (adds) members.add(signal);
        else members.delete(signal);
      }
      adds = !scanner.accept('-');
      if (adds && !scanner.accept('+') && !scanner.atEnd()) malformed();
    }
    return [...members];
  }

  private declare(name: string, signals: readonly number[], { block, location }: Statement): void {
    if (this.groups.has(name) && this.groups.get(name)!.join() !== signals.join()) {
      fail('duplicate-signal', `'${name}' is declared twice`, location);
    }
    for (const base of named(block, 'Base')) refuse(base, 'write the patterns with one character a signal');
    this.groups.set(name, signals);
  }

  private declareSignal(statement: Statement): void {
    const { words, block, location } = statement;
    const [reference, direction] = words;
    if (!DIRECTIONS.includes(direction)) fail('syntax', `a signal is one of ${DIRECTIONS.join(', ')}`, location);
    for (const name of expandRange(reference, location)) {
      const count = this.signals.push({ name, direction, scanOut: named(block, 'ScanOut').length > 0, location });
      checkLimit('busWidth', count, location);
      this.declare(name, [count - 1], statement);
    }
  }

  private declareGroup(statement: Statement): void {
    const { words, value, location } = statement;
    if (value?.length !== 1) fail('syntax', `expected a group such as "name" = '"a" + "b"';`, location);
    this.declare(words[0], this.signalsOf(value[0], location), statement);
  }

  private tableOf({ block, location }: Statement): WaveformTable {
    this.budget.spend(this.signals.length * TABLE_COST, location);
    const table = this.signals.map(() => new Map<string, Waveform>());
    for (const part of block) {
      if (part.words[0] === 'Period') continue;
      if (part.words[0] !== 'Waveforms') refuse(part);
      for (const entry of part.block) {
        const signals = this.signalsOf(entry.words[0], entry.location);
        for (const definition of entry.block) {
          if (definition.words.length > 1) refuse(definition);
          [...definition.words[0]].forEach((character, variant) => {
            const waveform = waveformOf(definition, variant);
            this.budget.spend(signals.length, definition.location);
            for (const signal of signals) table[signal].set(character, waveform);
          });
        }
      }
    }
    return table;
  }
}
