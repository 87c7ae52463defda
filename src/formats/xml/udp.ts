import { fail } from '../../diagnostics/diagnostic.js';
import type { TableLogic, TableRow } from '../../netlist/design.js';
import { parseTableRow } from '../table-rows.js';
import { rowsOf, type XmlElement } from './document.js';
import { readValue } from './elements.js';

/** The first row tells how many inputs the table has, and whether it keeps a state. */
export function readUdp(name: string, element: XmlElement): TableLogic {
  const lines = rowsOf(element);
  if (lines.length === 0) fail('bad-table', 'this table has no rows', element.location);
  const sequential = lines[0].text.split(':').length > 2;
  const rows: TableRow[] = [];
  for (const { text, location } of lines) rows.push(parseTableRow(text, location, sequential, rows[0]?.inputs.length));
  const initial = readValue(element, 'initial');
  if (initial !== undefined && !sequential) {
    fail('bad-value', 'only a sequential table has an initial value', element.location);
  }
  return { kind: 'table', name, sequential, rows, ...(initial !== undefined && { initial }) };
}
