/** The first pass over a vector file: finds its layout, checks every row, and counts them. */
import { diagnostic, fail } from '../../diagnostics/diagnostic.js';
import type { Location } from '../../diagnostics/source.js';
import { listed } from '../../diagnostics/wording.js';
import { clockPortsOf, type Wiring } from '../stimulus/wiring.js';
import { startOf } from '../text/read.js';
import { LineReader, pathOf, type TextInput } from '../text/stream.js';
import type { VectorFile, VectorFileLayout } from './layout.js';
import { isRemark, looksLikeRow } from './plain-rows.js';
import { openRows, rowParserFor } from './reader.js';

export interface VectorSurvey {
  readonly file: VectorFile;
  /** For each column, a bit for each value that it takes. */
  readonly seen: Uint8Array;
}

/** Why a row may have this many values, where the clocks or the scan positions account for it. */
function explainLength(
  { netlist, columns, clocks, scan }: Wiring,
  layout: VectorFileLayout,
  count: number,
): string | undefined {
  const { inputs, outputs, circuit } = netlist;
  const fits = (extra: number, extraExpected = 0): boolean =>
    count === layout.width + extra || count === layout.width + layout.expectedWidth + extra + extraExpected;
  const unnamed = clockPortsOf(netlist).filter((input) => columns.includes(input));
  if (unnamed.length > 0 && fits(-unnamed.length)) {
    const flags = unnamed.map((input) => `--clock ${inputs[input].name}`).join(' ');
    return `the rows are short by just the inputs that drive only clock pins; add ${flags}`;
  }
  const named = clocks.filter((input) => input !== circuit.implicitClock).map((input) => inputs[input].name);
  if (named.length > 0 && fits(named.length)) return `a clock has no column; leave out ${listed(named)}`;
  const stateCount = circuit.flipFlops.length;
  if (stateCount === 0) return undefined;
  if (scan && (count === columns.length || count === columns.length + outputs.length)) {
    return 'with --scan a vector is the inputs and then the flip-flops';
  }
  return !scan && fits(stateCount, stateCount) ? 'the rows have room for the flip-flops too; add --scan' : undefined;
}

/** A comment is no header, but one that lists the inputs in another order shows that the columns are not as read. */
function warnOfOrder({ netlist, columns, report }: Wiring, comment: string, location: Location): void {
  const ports = [...new Set(columns.map((input) => netlist.inputs[input].port.name))];
  const known = new Set(ports);
  const words = comment.replace(/\[\d+:\d+\]/g, '').match(/[^\s#/*,;|"]+/g) ?? [];
  const named = words.slice(0, ports.length);
  if (new Set(named.filter((word) => known.has(word))).size < ports.length || `${named}` === `${ports}`) return;
  const message = `this comment lists the inputs in another order than the one that is read: ${listed(ports)}`;
  report(diagnostic('warning', 'commented-header', message, location, 'to make it a header, remove the comment mark'));
}

/** Where the rows start, and their columns if they are a table. */
async function findStart(input: TextInput, wiring: Wiring): Promise<Pick<VectorFileLayout, 'skippedLines' | 'table'>> {
  const { netlist } = wiring;
  const lines = new LineReader(input);
  let first = '';
  try {
    // Atalanta lists the ports on bare lines, between comments.
    let listsPorts = false;
    let comment: [string, Location] | undefined;
    for (let skippedLines = 1; first === '' && lines.next(); skippedLines++) {
      const line = lines.line().trim();
      if (listsPorts && /^\*\s*Test patterns/.test(line)) return { skippedLines };
      listsPorts ||= /^\*\s*Primary inputs\s*:/.test(line);
      if (!listsPorts && !isRemark(line)) first = line;
      else if (line !== '') comment = [line, lines.location()];
    }
    if (comment && looksLikeRow(first)) warnOfOrder(wiring, ...comment);
    const couldBeNames = /[xz]/i.test(first) && netlist.inputs.some(({ port }) => /^[xz]/i.test(port.name));
    if (first === '' || (looksLikeRow(first) && !couldBeNames)) return { skippedLines: 0 };
  } finally {
    lines.close();
  }
  const clockPorts = clockPortsOf(netlist).map((port) => netlist.inputs[port].name);
  return (await import('./table-header.js')).findTable(input, wiring, clockPorts) ?? { skippedLines: 0 };
}

export async function surveyVectors(input: TextInput, wiring: Wiring): Promise<VectorSurvey> {
  const { circuit } = wiring.netlist;
  const stateCount = wiring.scan ? circuit.flipFlops.length : 0;
  const width = wiring.columns.length + stateCount;
  const expectedWidth = circuit.outputs.length + stateCount;
  const layout: VectorFileLayout = { input, width, expectedWidth, ...(await findStart(input, wiring)) };
  const parserOver = await rowParserFor(layout, (count) => explainLength(wiring, layout, count));
  const row = new Uint8Array(width + expectedWidth);
  const seen = new Uint8Array(width);
  let count = 0;
  let expects = false;
  const lines = openRows(layout);
  try {
    for (const parse = parserOver(lines); lines.next();) {
      const length = parse(row);
      if (length === 0) continue;
      count++;
      expects ||= length > width;
      for (let column = 0; column < width; column++) seen[column] |= 1 << row[column];
    }
  } finally {
    lines.close();
  }
  if (count === 0) fail('no-vectors', 'this file holds no vectors', startOf(pathOf(input)));
  return { file: { ...layout, count, expects, unknowns: seen.some((values) => values > 3) }, seen };
}
