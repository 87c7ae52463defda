/** SDF 2.1 and 3.0. Cells are handed over one at a time, so a large file is never held as a tree. */
import type { Location, SourceFile } from '../../diagnostics/source.js';
import type { Edge, TimingCheck } from '../../netlist/design.js';
import { NANOSECOND, parseTime } from '../../netlist/time.js';
import type { Corner } from '../reader.js';
import { characterClass, Scanner } from '../text/scanner.js';
import type { Node } from '../verilog/syntax.js';
import { parseCondition } from './conditions.js';
import type { CellEntry, Entry, PartialDelay, Path, PortSpec } from './syntax.js';
import type { Tally } from './tally.js';

const KEYWORD = characterClass(/\w/);
const NAME = /(?:[^\s()"\\]|\\\S){1,10000}/y;
const NUMBER = /[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?/iy;
/** Files repeat these over and over, so what each text means is remembered. */
const PLAIN_VALUE = /\([-+.:\d]{1,40}\)/y;
const PLAIN_CONDITION = /(?:\w|\\\S){1,200}(?=\s+\()/y;
/** So many of each are remembered. */
const REMEMBERED = 1 << 16;
const ANYTHING = /"[^"]*"|\\.|[^\s()"\\/]+|[^()]/y;

const EDGES = new Map<string, Edge>([
  ['POSEDGE', 'rise'],
  ['01', 'rise'],
  ['0Z', 'rise'],
  ['Z1', 'rise'],
  ['NEGEDGE', 'fall'],
  ['10', 'fall'],
  ['1Z', 'fall'],
  ['Z0', 'fall'],
]);
const CHECKS = new Map<string, readonly TimingCheck['kind'][]>([
  ['SETUP', ['setup']],
  ['HOLD', ['hold']],
  ['SETUPHOLD', ['setup', 'hold']],
  ['RECOVERY', ['recovery']],
  ['REMOVAL', ['removal']],
  ['RECREM', ['recovery', 'removal']],
  ['WIDTH', ['width']],
  ['PERIOD', ['period']],
]);
const HEADERS = new Set('SDFVERSION DESIGN DATE VENDOR PROGRAM VERSION VOLTAGE PROCESS TEMPERATURE'.split(' '));
/** Constraints for other tools, which mean nothing to a simulation. */
const CONSTRAINTS = new Set('TIMINGENV CORRELATION PATHCONSTRAINT SUM DIFF SKEWCONSTRAINT'.split(' '));
const NOT_APPLIED = new Set(
  'PATHPULSE PATHPULSEPERCENT GLOBALPATHPULSE NETDELAY LABEL SKEW BIDIRECTSKEW NOCHANGE'.split(' '),
);

/** For each corner, the places of a triple in the order in which they are tried. */
const PREFERENCE = { min: [0, 1, 2], typ: [1, 2, 0], max: [2, 1, 0] };
const CORNERS = ['min', 'typ', 'max'] as const;

export class SdfParser {
  /** The character that the file puts between the levels of a name. */
  divider = '.';
  private unit = NANOSECOND;
  private readonly scanner: Scanner;
  private readonly values = new Map<string, number>();
  private readonly conditions = new Map<string, Node>();

  constructor(
    source: SourceFile,
    private readonly corner: Corner,
    private readonly tally: Tally,
  ) {
    this.scanner = new Scanner(source, { lineComment: '//', blockComments: true });
  }

  parse(onCell: (cell: CellEntry) => void): void {
    const { scanner } = this;
    if (!this.opens('DELAYFILE')) scanner.expected("'(DELAYFILE'");
    this.forms((keyword, location) => {
      if (keyword === 'CELL') onCell(this.cell(location));
      else if (keyword === 'DIVIDER') this.divider = scanner.match(/[./]/y) ?? scanner.expected("'.' or '/'");
      else if (keyword === 'TIMESCALE') {
        const text =
          scanner.match(/10{0,2}(\.0*)?\s*[munpf]?s/iy) ?? scanner.expected('a time unit such as 1ns or 100ps');
        this.unit = parseTime(text, 1, location);
        this.values.clear();
      } else if (HEADERS.has(keyword)) this.skip();
      else this.other(keyword, location);
    });
    scanner.expect(')');
    if (!scanner.atEnd()) scanner.expected('the end of the file');
  }

  /** Takes a bracket and the keyword, if that is what comes next. */
  private opens(keyword: string): boolean {
    const { scanner } = this;
    const { offset } = scanner;
    if (scanner.accept('(') && scanner.word(KEYWORD).toUpperCase() === keyword) return true;
    scanner.offset = offset;
    return false;
  }

  /** Reads each `(KEYWORD …)` up to the bracket that closes the enclosing form. */
  private forms(read: (keyword: string, location: Location) => void): void {
    const { scanner } = this;
    while (scanner.accept('(')) {
      const location = scanner.location();
      read(scanner.expectWord(KEYWORD, 'a keyword').toUpperCase(), location);
      scanner.expect(')');
    }
  }

  private skip(): void {
    const { scanner } = this;
    for (let depth = 0; depth > 0 || !scanner.sees(')');) {
      if (scanner.accept('(')) depth++;
      else if (scanner.accept(')')) depth--;
      else if (scanner.match(ANYTHING) === undefined) scanner.expected("')'");
    }
  }

  private other(keyword: string, location: Location): void {
    if (NOT_APPLIED.has(keyword)) this.tally.notApplied(keyword, location);
    else if (!CONSTRAINTS.has(keyword)) {
      this.scanner.offset = location.offset;
      this.scanner.fail(`'${keyword}' is not an SDF entry that can go here`);
    }
    this.skip();
  }

  private cell(location: Location): CellEntry {
    const { scanner } = this;
    if (!this.opens('CELLTYPE')) scanner.expected("'(CELLTYPE'");
    const type = scanner.between('"') ?? scanner.expected('a cell type in double quotes');
    scanner.expect(')');
    let instance: Path | '*' | undefined;
    // Version 2.1 may give a path one level at a time.
    while (instance !== '*' && this.opens('INSTANCE')) {
      instance = scanner.accept('*') ? '*' : [...(instance ?? []), ...(scanner.sees(')') ? [] : this.path())];
      scanner.expect(')');
    }
    if (instance === undefined) return scanner.expected("'(INSTANCE'");
    const entries: Entry[] = [];
    this.forms((section, start) => {
      if (section === 'TIMINGCHECK') this.forms((keyword, place) => this.check(keyword, place, entries));
      else if (section !== 'DELAY') this.other(section, start);
      else {
        this.forms((mode, place) => {
          if (mode !== 'ABSOLUTE' && mode !== 'INCREMENT') this.other(mode, place);
          else this.forms((keyword, at) => this.delayEntry(keyword, at, mode === 'INCREMENT', entries));
        });
      }
    });
    return { type, instance, entries, location };
  }

  private delayEntry(keyword: string, location: Location, increment: boolean, entries: Entry[]): void {
    const { scanner } = this;
    if (keyword === 'IOPATH' || keyword === 'COND' || keyword === 'CONDELSE') {
      const condition = keyword === 'COND' ? this.condition() : keyword === 'CONDELSE' ? 'ifnone' : undefined;
      if (condition && !this.opens('IOPATH')) scanner.expected("'(IOPATH'");
      const from = this.portSpec();
      const to = this.path();
      while (this.opens('RETAIN')) {
        this.tally.notApplied('RETAIN', location);
        this.skip();
        scanner.expect(')');
      }
      entries.push({ kind: 'path', from, to, condition, delay: this.delay(), increment, location });
      if (condition) scanner.expect(')');
    } else if (keyword === 'INTERCONNECT' || keyword === 'PORT') {
      const from = keyword === 'PORT' ? undefined : this.path();
      entries.push({ kind: 'wire', from, to: this.path(), delay: this.delay(), increment, location });
    } else if (keyword === 'DEVICE') {
      const to = scanner.sees('(') ? undefined : this.path();
      entries.push({ kind: 'path', to, delay: this.delay(), increment, location });
    } else this.other(keyword, location);
  }

  private check(keyword: string, location: Location, entries: Entry[]): void {
    const kinds = CHECKS.get(keyword);
    if (kinds === undefined) return this.other(keyword, location);
    const data = keyword === 'WIDTH' || keyword === 'PERIOD' ? undefined : this.checkSpec();
    const reference = this.checkSpec();
    const limits = kinds.map(() => this.value());
    // The stamp condition goes with the earlier event of each check, and the check condition with the later.
    const extras = kinds.length < 2 ? [] : [this.extraCondition('SCOND'), this.extraCondition('CCOND')];
    const also = (spec: PortSpec, extra: Node | undefined): PortSpec => {
      if (!extra || !spec.condition) return extra ? { ...spec, condition: extra } : spec;
      return {
        ...spec,
        condition: { ...location, kind: 'operation', operator: '&&', operands: [spec.condition, extra] },
      };
    };
    kinds.forEach((check, index) => {
      entries.push({
        kind: 'check',
        check,
        reference: also(reference, extras[1 - index]),
        data: data && also(data, extras[index]),
        limit: limits[index],
        location,
      });
    });
  }

  private extraCondition(keyword: string): Node | undefined {
    if (!this.opens(keyword)) return undefined;
    const condition = this.condition();
    this.scanner.expect(')');
    return condition;
  }

  private checkSpec(): PortSpec {
    if (!this.opens('COND')) return this.portSpec();
    const condition = this.condition();
    const { path, edge } = this.portSpec();
    this.scanner.expect(')');
    return { path, edge, condition };
  }

  private condition(): Node {
    const { scanner } = this;
    scanner.between('"');
    const { offset } = scanner;
    const text = scanner.match(PLAIN_CONDITION);
    const known = text === undefined ? undefined : this.conditions.get(text);
    if (known !== undefined) return known;
    const { node, end } = parseCondition(scanner.file, offset);
    if (text !== undefined && scanner.location().offset === end && this.conditions.size < REMEMBERED)
      this.conditions.set(text, node);
    scanner.offset = end;
    return node;
  }

  private portSpec(): PortSpec {
    const { scanner } = this;
    if (!scanner.accept('(')) return { path: this.path() };
    const edge = EDGES.get(scanner.word(KEYWORD).toUpperCase()) ?? scanner.fail('expected posedge or negedge');
    const path = this.path();
    scanner.expect(')');
    return { path, edge };
  }

  private path(): Path {
    const text = this.scanner.match(NAME) ?? this.scanner.expected('a name');
    if (!text.includes('\\')) return text.includes(this.divider) ? text.split(this.divider) : [text];
    const path = [''];
    for (const [piece] of text.matchAll(/\\?./gs)) {
      if (piece === this.divider) path.push('');
      else path[path.length - 1] += piece.at(-1);
    }
    return path;
  }

  private delay(): PartialDelay {
    const { scanner } = this;
    const values: (number | undefined)[] = [];
    do {
      const start = scanner.location();
      scanner.expect('(');
      if (scanner.sees('(')) {
        // The delay, then its pulse limits.
        values.push(this.value());
        if (!scanner.sees(')')) this.tally.notApplied('pulse limits', start);
        this.skip();
        scanner.expect(')');
      } else {
        scanner.offset = start.offset;
        values.push(this.value());
      }
      if (values.length > 12) scanner.fail('a delay has at most 12 values');
    } while (scanner.sees('('));
    // The transitions that a list of odd length leaves out keep their delays.
    if (values.length > 3) while (values.length % 6 !== 0) values.push(undefined);
    return values;
  }

  private value(): number | undefined {
    const { scanner, values } = this;
    const { offset } = scanner;
    const text = scanner.match(PLAIN_VALUE);
    const known = text === undefined ? undefined : values.get(text);
    if (known !== undefined) return known;
    scanner.offset = offset;
    const { time, isAsAsked } = this.readValue();
    if (text !== undefined && time !== undefined && isAsAsked && values.size < REMEMBERED) values.set(text, time);
    return time;
  }

  /** A value from another corner than the one asked for is tallied. */
  private readValue(): { time: number | undefined; isAsAsked: boolean } {
    const { scanner, corner } = this;
    let isAsAsked = true;
    scanner.expect('(');
    const { offset } = scanner;
    let text = scanner.match(NUMBER);
    if (scanner.accept(':')) {
      const triple = [text, scanner.match(NUMBER)];
      scanner.expect(':');
      triple.push(scanner.match(NUMBER));
      const place = PREFERENCE[corner].find((each) => triple[each] !== undefined);
      text = place === undefined ? undefined : triple[place];
      isAsAsked = place === undefined || CORNERS[place] === corner;
      if (!isAsAsked) this.tally.fellBack(CORNERS[place!], { file: scanner.file, offset });
    }
    const time = text === undefined ? undefined : Math.round(Number(text) * this.unit) || 0;
    if (time !== undefined && !Number.isSafeInteger(time)) scanner.fail('this time is too long');
    scanner.expect(')');
    return { time, isAsAsked };
  }
}
