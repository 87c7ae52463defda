/** The cells of a table, and the values in them. */
import { CsvError, parse } from 'csv-parse/sync';
import { ONE, X, Z, ZERO } from '../../netlist/values.js';
import type { Radix } from './layout.js';

/** Trimmed, and without the marks that make a spreadsheet keep digits as text. Undefined while a quote is open. */
export function cellsOf(line: string, delimiter: string): string[] | undefined {
  let cells: string[];
  if (delimiter === ' ')
    cells = line
      .replaceAll('"', '')
      .trim()
      .replace(/\s+/g, ' ')
      .split(/ (?!\()/);
  else if (!line.includes('"')) cells = line.split(delimiter);
  else {
    try {
      cells =
        parse(line, { delimiter, relax_quotes: true, ltrim: delimiter !== '\t', record_delimiter: '\0' })[0] ?? [];
    } catch (error) {
      if (error instanceof CsvError) return undefined;
      throw error;
    }
  }
  return cells.map((cell) =>
    (/["']/.test(cell) ? cell.trim().replace(/^=?"(.*)"$|^'(?![bhd])(.*)/, '$1$2') : cell).trim(),
  );
}

const BITS_A_DIGIT = { bits: 1, bin: 1, hex: 4 };
const PREFIXES = new Map<string, Radix>([
  ['b', 'bin'],
  ['h', 'hex'],
  ['x', 'hex'],
  ['d', 'dec'],
]);
const LONGEST_DECIMAL = 1000;

function digitsInto(digits: string, radix: Radix, bits: Uint8Array): boolean {
  if (radix === 'dec') {
    // A data frame writes whole numbers as 3.0 once a column has an empty cell.
    const whole = digits.length <= LONGEST_DECIMAL ? /^(\d+)(\.0)?$/.exec(digits) : null;
    return whole !== null && digitsInto(BigInt(whole[1]).toString(16), 'hex', bits);
  }
  if (radix === 'bits' && digits.length !== bits.length) return false;
  const size = BITS_A_DIGIT[radix];
  bits.fill(ZERO);
  for (let index = digits.length - 1, place = bits.length - 1; index >= 0; index--) {
    const digit = digits[index];
    const unknown = digit === 'x' || digit === '-' ? X : digit === 'z' ? Z : 0;
    const number = unknown ? 0 : parseInt(digit, 16);
    if (!(number < 1 << size) || (unknown && place < 0)) return false;
    for (let bit = 0; bit < size; bit++, place--) {
      if (place >= 0) bits[place] = unknown || (number >> bit) & 1;
      else if ((number >> bit) & 1) return false;
    }
  }
  return digits.length > 0;
}

/** Fills `bits` from left to right, if the cell is a value of that width. A prefix such as `0x` or `8'h` overrides the radix. */
export function valueInto(cell: string, radix: Radix, bits: Uint8Array): boolean {
  const text = cell.toLowerCase().replace(/[_\s]/g, '');
  const whole = text === 'x' || text === '-' ? X : text === 'z' ? Z : text === '0' ? ZERO : -1;
  if (whole >= 0) return Boolean(bits.fill(whole));
  if (bits.length === 1 && /^(true|false|[01][.,]0+)$/.test(text))
    return Boolean(bits.fill(/^[t1]/.test(text) ? ONE : ZERO));
  // `0x1` is also three bits and `0b1` three hex digits; the column's radix settles which.
  const prefix = /^(?:0([xb])|\d*'([bhd]))(.+)$/.exec(text);
  const bareFirst = !prefix || (radix === 'hex' ? prefix[1] === 'b' : radix !== 'dec' && text.length === bits.length);
  if (bareFirst && digitsInto(text, radix, bits)) return true;
  return prefix !== null && digitsInto(prefix[3], PREFIXES.get(prefix[1] ?? prefix[2])!, bits);
}
