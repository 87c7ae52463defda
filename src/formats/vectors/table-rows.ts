/** The rows of a table whose header names the ports. */
import { fail } from '../../diagnostics/diagnostic.js';
import type { Location } from '../../diagnostics/source.js';
import { counted } from '../../diagnostics/wording.js';
import { X } from '../../netlist/values.js';
import type { LineReader } from '../text/stream.js';
import { cellsOf, valueInto } from './cells.js';
import type { RowParser, RowShape, TableColumn, TableLayout } from './layout.js';
import { COMMENT, COMMENT_LINE, SCIENTIFIC, SPREADSHEET_HINT } from './plain-rows.js';

export interface TableRecord {
  readonly cells: readonly string[];
  readonly location: Location;
}

const LONGEST_RECORD = 100;
/** Empty rows, and the rule under a Markdown table's header. */
const EMPTY_LINE = /^[\s,;|"]*$|^(?=.*(---|===))[\s|:+=-]*$/;

/** The record that starts at the cursor; a quoted cell may go on over some lines. */
export function recordAt(lines: LineReader, { delimiter, cellCount }: TableLayout): TableRecord | undefined {
  const location = lines.location();
  let text = lines.line().replace('\x1a', '');
  if (COMMENT_LINE.test(text) || EMPTY_LINE.test(text)) return undefined;
  const remark = text.includes('"') ? -1 : text.search(COMMENT);
  if (remark > 0 && /\s/.test(text[remark - 1]) && !/[,;\t|]/.test(text.slice(remark))) text = text.slice(0, remark);
  let cells = cellsOf(text, delimiter);
  for (let length = 1; cells === undefined; length++) {
    if (length === LONGEST_RECORD || !lines.next()) fail('syntax', 'a quote on this line is never closed', location);
    cells = cellsOf((text += `\n${lines.line()}`), delimiter);
  }
  if (cells.slice(cellCount).some(Boolean) || (delimiter === ' ' && cells.length < cellCount)) {
    fail('vector-width', `this row has ${counted(cells.length, 'cell')}, but the header has ${cellCount}`, location);
  }
  return { cells, location };
}

export function cellLocation({ cells, location }: TableRecord, cell: number): Location {
  const { file } = location;
  let offset = location.offset;
  for (let index = 0; index <= cell && index < cells.length; index++) {
    const found = file.text.indexOf(cells[index], offset);
    if (found < 0) return location;
    offset = found + (index < cell ? cells[index].length : 0);
  }
  return { file, offset };
}

export function failCell(record: TableRecord, { name, cell, places }: Omit<TableColumn, 'radix'>): never {
  const text = record.cells[cell] ?? '';
  const location = cellLocation(record, cell);
  if (text === '') fail('bad-vector', `this row has no value for '${name}'`, location, 'write X for an unknown input');
  if (SCIENTIFIC.test(text)) {
    fail(
      'spreadsheet-number',
      `a spreadsheet has rounded this value of '${name}' to a number`,
      location,
      SPREADSHEET_HINT,
    );
  }
  const message = `'${text.slice(0, 40)}' is not a value of '${name}', which has ${counted(places.length, 'bit')}`;
  return fail(
    'bad-vector',
    message,
    location,
    places.length > 1 ? 'write a whole column in binary, or in hex' : 'write 0, 1, X or Z',
  );
}

export function tableRows(lines: LineReader, { width, expectedWidth }: RowShape, table: TableLayout): RowParser {
  const { columns } = table;
  const bits = columns.map(({ places }) => new Uint8Array(places.length));
  const length = columns.some(({ places }) => places[0] >= width) ? width + expectedWidth : width;
  return (row) => {
    const record = recordAt(lines, table);
    if (!record) return 0;
    // A held input may have no column; any known value will do for it.
    row.fill(0, 0, width).fill(X, width);
    columns.forEach((column, index) => {
      const { cell, places, radix } = column;
      const text = record.cells[cell] ?? '';
      if (text === '' && places[0] >= width) return;
      if (places.length === 1 && (text === '0' || text === '1')) row[places[0]] = +text;
      else if (valueInto(text, radix, bits[index])) places.forEach((place, bit) => (row[place] = bits[index][bit]));
      else failCell(record, column);
    });
    return length;
  };
}
