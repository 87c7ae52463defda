/** Text of any length in constant memory, as pieces that each hold whole lines. */
import { statSync } from 'node:fs';
import { checkLimit } from '../../diagnostics/limits.js';
import type { Location, SourceFile } from '../../diagnostics/source.js';
import { chunksOf } from './chunks.js';
import { byteOrderMarkOf, checkedText, decodeAs, failUnreadable, readSource, type Encoding } from './read.js';

/** A path, or text already in memory. */
export type TextInput = string | SourceFile;

const LINE_FEED = 10;
const CARRIAGE_RETURN = 13;

export function pathOf(input: TextInput): string {
  return typeof input === 'string' ? input : input.path;
}

/** A stimulus is read more than once, and a pipe cannot be, so its text is kept. */
export function rereadable(input: TextInput): TextInput {
  if (typeof input !== 'string') return { path: input.path, text: input.text.replace(/^\ufeff/, '') };
  try {
    if (statSync(input).isFile()) return input;
  } catch (error) {
    failUnreadable(input, error);
  }
  return readSource(input);
}

/** The length of the whole lines at the start. A final carriage return waits, since a line feed may follow it. */
function wholeLines(bytes: Buffer, encoding: Encoding): number {
  const size = encoding === 'bytes' ? 1 : 2;
  const last = bytes.length - (bytes.length % size) - size;
  for (let at = last; at >= 0; at -= size) {
    const code = size === 1 ? bytes[at] : encoding === 'utf16le' ? bytes.readUInt16LE(at) : bytes.readUInt16BE(at);
    if (code === LINE_FEED || (code === CARRIAGE_RETURN && at < last)) return at + size;
  }
  return 0;
}

function countLines(text: string): number {
  let count = 0;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++;
  for (let at = text.indexOf('\r'); at >= 0; at = text.indexOf('\r', at + 1)) {
    if (text.charCodeAt(at + 1) !== LINE_FEED) count++;
  }
  return count;
}

export function* piecesOf(input: TextInput): Generator<SourceFile, void> {
  if (typeof input !== 'string') return yield input;
  let encoding: Encoding | undefined;
  let firstLine = 1;
  let rest: Buffer = Buffer.alloc(0);
  let waiting: Buffer[] = [];
  let waitingBytes = 0;
  const piece = (bytes: Buffer): SourceFile => {
    const file = checkedText({ path: input, text: decodeAs(encoding ?? 'bytes', bytes), firstLine });
    firstLine += countLines(file.text);
    return file;
  };
  const gather = (): void => {
    rest = Buffer.concat([rest, ...waiting]);
    waiting = [];
    waitingBytes = 0;
    if (encoding !== undefined || rest.length === 0) return;
    const mark = byteOrderMarkOf(rest);
    encoding = mark.encoding;
    rest = rest.subarray(mark.length);
  };
  for (const chunk of chunksOf(input)) {
    waiting.push(chunk);
    waitingBytes += chunk.length;
    checkLimit('lineBytes', rest.length + waitingBytes, { file: { path: input, text: '', firstLine }, offset: 0 });
    // Looking again only when the text has doubled keeps one very long line from taking quadratic time.
    if (waitingBytes < Math.max(rest.length, 4)) continue;
    gather();
    const length = wholeLines(rest, encoding!);
    if (length > 0) yield piece(rest.subarray(0, length));
    rest = rest.subarray(length);
  }
  gather();
  if (rest.length > 0) yield piece(rest);
}

/** A cursor over lines. The present one is `text` from `start` to `end`, without its line end. */
export class LineReader {
  text = '';
  start = 0;
  end = 0;
  private file: SourceFile;
  private following = 0;
  private hasReturns = false;
  private readonly pieces: Generator<SourceFile, void>;

  constructor(input: TextInput) {
    this.pieces = piecesOf(input);
    this.file = { path: pathOf(input), text: '' };
  }

  next(): boolean {
    while (this.following >= this.text.length) {
      const { value } = this.pieces.next();
      if (!value) return false;
      this.file = value;
      this.text = value.text;
      this.hasReturns = /\r(?!\n)/.test(value.text);
      this.following = 0;
    }
    const { text } = this;
    let end = (this.start = this.following);
    if (this.hasReturns) {
      while (end < text.length && text.charCodeAt(end) !== LINE_FEED && text.charCodeAt(end) !== CARRIAGE_RETURN) end++;
      this.following = end + (text.startsWith('\r\n', end) ? 2 : 1);
    } else {
      end = text.indexOf('\n', end);
      if (end < 0) end = text.length;
      this.following = end + 1;
      if (end > this.start && text.charCodeAt(end - 1) === CARRIAGE_RETURN) end--;
    }
    this.end = end;
    return true;
  }

  line(): string {
    return this.text.slice(this.start, this.end);
  }

  location(offset = this.start): Location {
    return { file: this.file, offset };
  }

  close(): void {
    this.pieces.return();
  }
}
