/** The rows of a user-defined primitive, in the notation of IEEE 1364, which the XML formats use too. */
import { fail } from '../diagnostics/diagnostic.js';
import type { Location } from '../diagnostics/source.js';
import { counted } from '../diagnostics/wording.js';
import type { TableRow } from '../netlist/design.js';

const LEVELS = new Map([
  ['0', 1],
  ['1', 2],
  ['b', 3],
  ['x', 4],
  ['?', 7],
]);
const SYMBOLS = '01x';
const SHORT_EDGES = new Map([
  ['r', ['01']],
  ['f', ['10']],
  ['p', ['01', '0x', 'x1']],
  ['n', ['10', '1x', 'x0']],
  ['*', ['??']],
]);
const CHANGES = [1, 2, 3, 5, 6, 7].map((bit) => ({ bit, from: Math.floor(bit / 3), to: bit % 3 }));

/** Reads one row, without its semicolon. Pass the first row's input count for the rows after it. */
export function parseTableRow(text: string, location: Location, sequential: boolean, inputCount?: number): TableRow {
  const refuse = (message: string): never => fail('bad-table', message, location);
  const level = (symbol: string): number => LEVELS.get(symbol) ?? refuse(`'${symbol}' is not a level: 0, 1, x, b or ?`);
  const fields = text.toLowerCase().replace(/\s/g, '').split(':');
  if (fields.length !== (sequential ? 3 : 2)) {
    refuse(`a row of this table is ${sequential ? 'inputs : state : next state' : 'inputs : output'}`);
  }
  let edge: TableRow['edge'];
  const inputs = (fields[0].match(/\(..\)|./g) ?? refuse('this row has no inputs')).map((symbol, input) => {
    const pairs = symbol.length > 1 ? [symbol.slice(1, 3)] : SHORT_EDGES.get(symbol);
    if (!pairs) return level(symbol);
    if (!sequential) refuse('only a sequential table has edges');
    if (edge) refuse('a row has at most one edge');
    const changes = CHANGES.filter(({ from, to }) =>
      pairs.some((pair) => (level(pair[0]) >> from) & (level(pair[1]) >> to) & 1),
    );
    edge = { input, transitions: changes.reduce((set, { bit }) => set | (1 << bit), 0) };
    return changes.reduce((set, { to }) => set | (1 << to), 0);
  });
  if (inputs.length !== (inputCount ?? inputs.length)) {
    refuse(`this row has ${counted(inputs.length, 'input')}, but the table has ${inputCount}`);
  }
  const last = fields.at(-1)!;
  if (!(sequential ? /^[01x-]$/ : /^[01x]$/).test(last)) refuse(`'${last}' cannot be the output of a row`);
  return {
    inputs,
    ...(edge && { edge }),
    ...(sequential && { state: level(fields[1]) }),
    output: last === '-' ? 'hold' : SYMBOLS.indexOf(last),
  };
}

function levelSymbols(level: number): string[] {
  for (const [symbol, set] of LEVELS) if (set === level) return [symbol];
  return [...SYMBOLS].filter((_, value) => (level >> value) & 1);
}

function edgeSymbols(transitions: number): string[] {
  const changes = CHANGES.filter(({ bit }) => (transitions >> bit) & 1);
  return changes.length === CHANGES.length ? ['*'] : changes.map(({ from, to }) => `(${SYMBOLS[from]}${SYMBOLS[to]})`);
}

/** Writes a row, as several if one of its sets has no symbol. */
export function formatTableRow({ inputs, edge, state, output }: TableRow, sequential: boolean): string[] {
  const columns = inputs.map((level, input) =>
    input === edge?.input ? edgeSymbols(edge.transitions) : levelSymbols(level),
  );
  if (sequential) columns.push([':'], levelSymbols(state ?? 7));
  columns.push([':'], [output === 'hold' ? '-' : SYMBOLS[output]]);
  return columns.reduce((rows, symbols) => rows.flatMap((row) => symbols.map((symbol) => `${row} ${symbol}`)));
}
