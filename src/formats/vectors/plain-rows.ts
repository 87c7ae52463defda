/** Lines of `0 1 X Z`, with whatever people put around and between them. */
import { fail } from '../../diagnostics/diagnostic.js';
import { counted } from '../../diagnostics/wording.js';
import { X } from '../../netlist/values.js';
import type { LineReader } from '../text/stream.js';
import type { RowParser, RowShape } from './layout.js';

const BLANK = 4;
const OTHER = 5;
/** The value of each character, or its class. */
const MEANINGS = new Uint8Array(1 << 16).fill(OTHER);
['0', '1', 'xX', 'zZ', ' \t\f\u00a0\x1a_,;|"\''].forEach((characters, meaning) => {
  for (const character of characters) MEANINGS[character.charCodeAt(0)] = meaning;
});

/** What starts a comment. A spreadsheet's error value is none: the row that it spoils must not go unnoticed. */
export const COMMENT = /#(?!N\/A|(?:VALUE|REF|NUM|NULL|DIV\/0)!|NAME\?)|\/\//;
export const COMMENT_LINE = new RegExp(`^[\\s"]*(${COMMENT.source}|\\*)`);
/** The end mark of ISCAS test files, and the fault that Atalanta names above its tests. */
const OTHER_LINE = /^\s*(END|\S+ \/[01])\s*$/;
const NUMBER_PREFIX = /^\s*(test\s*)?(\d+)\s*:/i;
/** What may stand between a vector and its response. */
const ARROW = /:|[-=]>/y;
export const SCIENTIFIC = /\d([.,]\d+)?E[+-]\d+/i;
export const SPREADSHEET_HINT = 'format the cells as text before typing or importing the values';

const OTHER_FORMATS = [
  [/^\s*\$(date|version|timescale|comment|scope)\b/, 'a VCD goes with --stimulus'],
  [/^\s*STIL\b/, 'scan patterns go with --stil'],
] as const;

/** Empty or a comment, above the rows. There `#` and a delimiter start a header whose first column numbers them. */
export function isRemark(line: string): boolean {
  return line.trim() === '' || (COMMENT_LINE.test(line) && !/^"?#"?[,;\t]/.test(line));
}

export function looksLikeRow(line: string): boolean {
  return (
    /^[01xz\s_,;|"':=>-]*$/i.test(line.replace(NUMBER_PREFIX, '').replace(/(#|\/\/).*/, '')) && /[01xz]/i.test(line)
  );
}

/** `explain` may give the likely cause of a row of the wrong length. */
export function plainRows(
  lines: LineReader,
  { width, expectedWidth }: RowShape,
  explain?: (count: number) => string | undefined,
): RowParser {
  const readFrom = (line: string, start: number, row: Uint8Array): number => {
    const end = COMMENT.exec(line)?.index ?? line.length;
    let count = 0;
    for (let at = start; at < end; at++) {
      ARROW.lastIndex = at;
      const meaning = line[at] === '-' && count >= width ? X : MEANINGS[line.charCodeAt(at)];
      if (count === width && ARROW.test(line)) at = ARROW.lastIndex - 1;
      else if (meaning < BLANK) row[count++] = meaning;
      else if (meaning === OTHER) failCharacter(lines, at);
    }
    return count;
  };

  let lastNumber = 0;
  const readSlowly = (row: Uint8Array): number => {
    const line = lines.line();
    if (COMMENT_LINE.test(line) || OTHER_LINE.test(line)) return 0;
    const [prefix = '', word, digits] = NUMBER_PREFIX.exec(line) ?? [];
    const count = readFrom(line, prefix.length, row);
    const counts = Number(digits) <= 1 || Number(digits) === lastNumber + 1;
    lastNumber = Number(digits);
    // The digits before the colon could be the vector, and what follows its response.
    if (word || digits?.length !== width || /[2-9]/.test(digits) || count !== expectedWidth) return count;
    if (count !== width) return readFrom(line, 0, row);
    if (counts) return count;
    const message = `'${digits.slice(0, 40)}' does not number this line, and a number is what a colon marks`;
    return fail('bad-vector', message, lines.location(), 'put a blank between a vector and its response');
  };

  return (row) => {
    const { text, end } = lines;
    let count = 0;
    let gaps = 0;
    let gap = 0;
    for (let at = lines.start; at < end; at++) {
      const code = text.charCodeAt(at);
      const meaning = MEANINGS[code];
      if (meaning < BLANK) row[count++] = meaning;
      else if (meaning === OTHER) {
        count = readSlowly(row);
        gaps = 0;
        break;
      } else if (code <= 32 && count > gap && count < row.length) {
        gap = count;
        gaps++;
      }
    }
    if (count === 0 || count === width) return count;
    if (count !== width + expectedWidth) failLength(lines, count, { width, expectedWidth }, explain?.(count));
    if (gaps === 1 && gap !== width) {
      const message = `this line splits into ${gap} and ${count - gap} values, but a vector has ${width} and a response ${expectedWidth}`;
      fail('vector-width', message, lines.location(), explain?.(gap));
    }
    return count;
  };
}

function failCharacter(lines: LineReader, at: number): never {
  const line = lines.line();
  const location = lines.location(lines.start + at);
  if (SCIENTIFIC.test(line)) {
    fail('spreadsheet-number', 'a spreadsheet has rounded these bits to a number', location, SPREADSHEET_HINT);
  }
  const hint =
    OTHER_FORMATS.find(([start]) => start.test(line))?.[1] ??
    'start a comment with #; hex and decimal values need a header line that names the ports as `gatewheel info` does';
  return fail('bad-vector', `'${[...line.slice(at, at + 2)][0]}' is not 0, 1, X or Z`, location, hint);
}

function failLength(lines: LineReader, count: number, { width, expectedWidth }: RowShape, cause?: string): never {
  const wanted = expectedWidth > 0 ? `${width}, or ${width + expectedWidth} with its expected response` : width;
  const dropped = count < width && /^"?(1[01]*|0)"?([,;\t]"?(1[01]*|0)"?)*$/.test(lines.line());
  const hint = dropped
    ? `if a spreadsheet dropped the leading zeros, ${SPREADSHEET_HINT}`
    : '`gatewheel info` lists the ports in vector order';
  const message = `this line has ${counted(count, 'value')}, but a vector has ${wanted}`;
  return fail('vector-width', message, lines.location(), cause ?? hint);
}
