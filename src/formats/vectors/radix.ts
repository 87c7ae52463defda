/** Works out from a whole column whether its bare values are binary or hex, and refuses to guess. */
import { fail } from '../../diagnostics/diagnostic.js';
import type { LineReader } from '../text/stream.js';
import { valueInto } from './cells.js';
import type { Radix, TableColumn, TableLayout } from './layout.js';
import { SPREADSHEET_HINT } from './plain-rows.js';
import { cellLocation, failCell, recordAt, type TableRecord } from './table-rows.js';

class RadixWitness {
  /** The readings that fit every value so far. */
  private readonly fitting = new Set<Radix>(['bits', 'bin', 'hex', 'dec']);
  /** The first row that each reading takes differently from hex. */
  private readonly disputed = new Map<Radix, TableRecord>();
  private firstShort: TableRecord | undefined;
  private hexLength = true;
  private padded = false;
  private readonly asHex: Uint8Array;
  private readonly bits: Uint8Array;

  constructor(readonly column: TableColumn) {
    this.asHex = new Uint8Array(column.places.length);
    this.bits = new Uint8Array(column.places.length);
  }

  see(record: TableRecord): void {
    const { fitting, asHex, bits } = this;
    const text = record.cells[this.column.cell] ?? '';
    if (text === '') return;
    if (fitting.has('hex') && !valueInto(text, 'hex', asHex)) fitting.delete('hex');
    for (const radix of fitting) {
      if (radix === 'hex') continue;
      if (!valueInto(text, radix, bits)) fitting.delete(radix);
      else if (!this.disputed.has(radix) && Buffer.compare(bits, asHex) !== 0) this.disputed.set(radix, record);
    }
    if (fitting.size === 0) failCell(record, this.column);
    if (!fitting.has('bits')) this.firstShort ??= record;
    if (/^\d+$/.test(text)) this.hexLength &&= text.length === Math.ceil(bits.length / 4);
    this.padded ||= /^0\d/.test(text);
  }

  verdict(): Radix {
    const { fitting, disputed, column } = this;
    const { name, cell, places } = column;
    if (fitting.has('bits')) return 'bits';
    const rival = (radix: Radix): boolean => fitting.has(radix) && (disputed.has(radix) || !fitting.has('hex'));
    // Leading zeros up to the width of a hex value show that it is one, and that nothing dropped them.
    if (fitting.has('hex') && ((this.hexLength && this.padded) || !(rival('bin') || rival('dec')))) return 'hex';
    const record = (rival('bin') ? this.firstShort : (disputed.get('dec') ?? this.firstShort))!;
    const text = record.cells[cell].slice(0, 40);
    if (rival('bin')) {
      const message = `'${text}' does not have the ${places.length} bits of '${name}': a spreadsheet may have dropped its leading zeros`;
      return fail(
        'dropped-zeros',
        message,
        cellLocation(record, cell),
        `head the column '${name} (bin)' or '${name} (hex)', or ${SPREADSHEET_HINT}`,
      );
    }
    const message = `the values of '${name}', such as '${text}', ${fitting.has('hex') ? 'could be hex or decimal' : 'seem to be decimal'}`;
    return fail(
      'ambiguous-radix',
      message,
      cellLocation(record, cell),
      `head the column '${name} (hex)' or '${name} (dec)'`,
    );
  }
}

/** Settles each bus column whose header states no radix. `lines` is just before the first row. */
export function withRadixes(lines: LineReader, table: TableLayout): TableLayout {
  const open = table.columns.filter(({ radix, places }) => radix === 'bits' && places.length > 1);
  const witnesses = new Map(open.map((column) => [column, new RadixWitness(column)]));
  while (witnesses.size > 0 && lines.next()) {
    const record = recordAt(lines, table);
    if (record) for (const witness of witnesses.values()) witness.see(record);
  }
  const columns = table.columns.map((column) => ({
    ...column,
    radix: witnesses.get(column)?.verdict() ?? column.radix,
  }));
  return { ...table, columns };
}
