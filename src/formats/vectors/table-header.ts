/** Finds a table's header, and where in a row each of its columns belongs. */
import { diagnostic, fail } from '../../diagnostics/diagnostic.js';
import { listed, suggestion } from '../../diagnostics/wording.js';
import { gateLeavesOf, leafName, lineName } from '../../netlist/names.js';
import type { Wiring } from '../stimulus/wiring.js';
import { LineReader, type TextInput } from '../text/stream.js';
import { cellsOf } from './cells.js';
import type { Radix, TableColumn, TableLayout } from './layout.js';
import { isRemark, looksLikeRow } from './plain-rows.js';
import { withRadixes } from './radix.js';
import { cellLocation, type TableRecord } from './table-rows.js';
import { addTo } from '../../netlist/multimap.js';

const DELIMITERS = [',', ';', '\t', '|', ' '];
/** How far down a header is looked for, not counting comments and empty lines. */
const TITLE_LINES = 30;
const LABEL =
  /^(#|no\.?|nr\.?|n|id|index|row|step|test|case|name|vector|pattern|cycle|time.*|comments?|notes?|remarks?|description|unnamed.*|)$/i;
/** `y_expected`, `expected y` and the like, where no port has that name. */
const EXPECTED = /^exp(?:ected)?[ _](.+)$|^(.+)[ _]exp(?:ected)?$/i;
const MARK = /\s*\((bin|binary|hex|dec|decimal|out|expected)\)$/i;

/** The places in a row, by the name of a bit or a bus. */
class Places {
  private readonly exact = new Map<string, number[]>();
  private readonly folded = new Map<string, Set<string>>();

  add(place: number, ...names: string[]): void {
    const buses = names.map((name) => name.replace(/\[-?\d+\]$/, ''));
    for (const name of new Set([...names, ...buses])) {
      addTo(this.exact, name, place);
      this.folded.set(name.toLowerCase(), (this.folded.get(name.toLowerCase()) ?? new Set<string>()).add(name));
    }
  }

  names(): Iterable<string> {
    return this.exact.keys();
  }

  /** Takes a part-select too. With `anyCase`, other capitals will do if they can mean only one name. */
  find(name: string, anyCase: boolean): number[] | undefined {
    const [only, other] = anyCase ? (this.folded.get(name.toLowerCase()) ?? []) : [name];
    if (other === undefined && this.exact.has(only)) return this.exact.get(only);
    // VHDL and schematic tools have other brackets.
    const bracketed = /^(.+)[(<](-?\d+(?::-?\d+)?)[)>]$/.exec(name);
    if (bracketed) return this.find(`${bracketed[1].trimEnd()}[${bracketed[2]}]`, anyCase);
    const select = /^(.*?) ?\[(-?\d+):(-?\d+)\]$/.exec(name);
    if (!select) return undefined;
    const [left, right] = [Number(select[2]), Number(select[3])];
    const places: number[] = [];
    for (let bit = 0; bit <= Math.abs(left - right); bit++) {
      const found = this.find(`${select[1]}[${left > right ? left - bit : left + bit}]`, anyCase);
      if (!found) return undefined;
      places.push(found[0]);
    }
    return places;
  }
}

interface Heading {
  readonly record: TableRecord;
  readonly delimiter: string;
  readonly columns: TableColumn[];
  readonly repeated: number[];
  readonly missing: string[];
}

class HeaderMatcher {
  readonly given = new Places();
  readonly expected = new Places();
  private readonly needed = new Map<number, string>();

  constructor({ netlist, columns, held, scan }: Wiring) {
    const { inputs, outputs, circuit } = netlist;
    const flipFlops = scan ? [...circuit.flipFlops] : [];
    const width = columns.length + flipFlops.length;
    columns.forEach((input, place) => {
      this.given.add(place, inputs[input].name);
      if (!held.has(input)) this.needed.set(place, inputs[input].name);
    });
    // An output that is listed twice is one column.
    const firsts = new Map(outputs.map(({ name }, output) => [name, output] as const).reverse());
    outputs.forEach(({ name }, output) => firsts.get(name) === output && this.expected.add(width + output, name));
    flipFlops.forEach((gate, index) => {
      const leaf = gateLeavesOf(netlist)[gate];
      const name = leafName(netlist, leaf);
      const names = [name, lineName(netlist, gate)];
      this.given.add(columns.length + index, ...names.filter((each) => each === name || !firsts.has(each)));
      this.expected.add(width + outputs.length + index, ...names.filter((each) => !firsts.has(each)));
      this.needed.set(columns.length + index, name);
    });
  }

  /** A name that is both driven and observed is the input the first time, and expected the second time or with `(out)`. */
  match(record: TableRecord, delimiter: string): Heading {
    const taken = new Set<number>();
    const columns: TableColumn[] = [];
    const repeated: number[] = [];
    record.cells.forEach((text, cell) => {
      let name = text;
      let radix: Radix = 'bits';
      let sides = [this.given, this.expected];
      for (let mark; name.length < 2000 && (mark = MARK.exec(name)); name = name.slice(0, mark.index)) {
        const word = mark[1].toLowerCase().slice(0, 3);
        if (word === 'out' || word === 'exp') sides = [this.expected];
        else radix = word as Radix;
      }
      const find = (anyCase: boolean): number[][] =>
        sides.map((side) => side.find(name, anyCase) ?? []).filter(({ length }) => length > 0);
      const marked = find(true).length === 0 && name.length < 2000 ? EXPECTED.exec(name) : null;
      if (marked) [name, sides] = [marked[1] ?? marked[2], [this.expected]];
      const meanings = find(false).length > 0 ? find(false) : find(true);
      const places = meanings.find((each) => !each.some((place) => taken.has(place)));
      if (places) columns.push({ name, cell, places, radix });
      else if (meanings.length > 0) repeated.push(cell);
      for (const place of places ?? []) taken.add(place);
    });
    const missing = [...this.needed].filter(([place]) => !taken.has(place)).map(([, name]) => name);
    return { record, delimiter, columns, repeated, missing };
  }
}

function checkHeading(
  { netlist, clocks, report }: Wiring,
  matcher: HeaderMatcher,
  heading: Heading,
  clockPorts: readonly string[],
): void {
  const { record, columns, repeated, missing } = heading;
  const used = new Set(columns.map(({ cell }) => cell));
  const strangers = [...record.cells.keys()].filter((cell) => !used.has(cell));
  for (const cell of repeated)
    fail('duplicate-column', `'${record.cells[cell]}' has a column already`, cellLocation(record, cell));
  if (missing.length > 0) {
    const near = strangers.find((cell) => suggestion(record.cells[cell], missing));
    const hint = missing.every((name) => clockPorts.includes(name))
      ? `${listed(missing)} drives only clock pins; add ${missing.map((name) => `--clock ${name}`).join(' ')}`
      : near === undefined
        ? 'add a column, or give it a value with --hold'
        : `'${record.cells[near]}' is no port; ${suggestion(record.cells[near], missing)}`;
    fail('missing-input', `this header has no column for ${listed(missing)}`, record.location, hint);
  }
  for (const cell of strangers) {
    const name = record.cells[cell];
    if (LABEL.test(name) || netlist.powerPorts.includes(name)) continue;
    const isClock = clocks.some((input) => netlist.inputs[input]?.name === name);
    const reason = isClock ? 'is a clock, which rises once in each row' : `is no port of '${netlist.name}'`;
    const hint = isClock ? 'to drive it from the table, leave out --clock' : suggestion(name, matcher.expected.names());
    report(
      diagnostic(
        'warning',
        'ignored-column',
        `ignoring the column '${name}', which ${reason}`,
        cellLocation(record, cell),
        hint,
      ),
    );
  }
}

/** Undefined if no line near the top names the ports. `clockPorts` are the inputs that drive only clock pins. */
export function findTable(
  input: TextInput,
  wiring: Wiring,
  clockPorts: readonly string[],
): { skippedLines: number; table: TableLayout } | undefined {
  const matcher = new HeaderMatcher(wiring);
  const lines = new LineReader(input);
  try {
    let nearest: Heading | undefined;
    for (let skippedLines = 1, titles = 0; titles < TITLE_LINES && lines.next(); skippedLines++) {
      const line = lines.line();
      if (isRemark(line)) continue;
      titles++;
      const [heading] = DELIMITERS.map((delimiter) =>
        matcher.match({ cells: cellsOf(line, delimiter) ?? [], location: lines.location() }, delimiter),
      ).sort((first, second) => second.columns.length - first.columns.length);
      const { columns, missing, record, delimiter } = heading;
      const mostlyPorts = 2 * columns.length >= record.cells.filter((cell) => !LABEL.test(cell)).length;
      if (missing.length === 0 && columns.length > 0 && (mostlyPorts || delimiter !== ' ')) {
        checkHeading(wiring, matcher, heading, clockPorts);
        return { skippedLines, table: withRadixes(lines, { delimiter, cellCount: record.cells.length, columns }) };
      }
      if (mostlyPorts && !looksLikeRow(line) && columns.length > (nearest?.columns.length ?? 0)) nearest = heading;
    }
    if (nearest) checkHeading(wiring, matcher, nearest, clockPorts);
    return undefined;
  } finally {
    lines.close();
  }
}
