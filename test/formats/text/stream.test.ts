import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { positionOf } from '../../../src/diagnostics/source.js';
import { LineReader, piecesOf } from '../../../src/formats/text/stream.js';
import { seededRandom } from '../../support/random.js';
import { scratchFolder } from '../../support/scratch.js';

const scratch = scratchFolder();
const { below } = seededRandom(1);
const LINES = Array.from({ length: 12_000 }, (_, index) => `${index} é€${below(1e9).toString(36).repeat(below(4))}`);
LINES[5000] = 'long'.repeat(50_000);

const utf16 = (text: string) => Buffer.from(`\ufeff${text}`, 'utf16le');
const ENCODINGS = {
  'UTF-8': (text: string) => Buffer.from(text),
  'UTF-8 with a mark': (text: string) => Buffer.from(`\ufeff${text}`),
  'UTF-16LE': utf16,
  'UTF-16BE': (text: string) => utf16(text).swap16(),
  'Windows-1252': (text: string) => Buffer.from(text.replaceAll('€', '\x80'), 'latin1'),
  gzip: (text: string) => gzipSync(text),
  'gzip in two members': (text: string) => Buffer.concat([gzipSync(text.slice(0, 99)), gzipSync(text.slice(99))]),
  'gzipped UTF-16': (text: string) => gzipSync(utf16(text)),
};

describe.each(Object.entries(ENCODINGS))('%s', (_, encode) => {
  test.each(['\n', '\r\n', '\r'])('gives the same lines and line numbers with %j', (ending) => {
    const reader = new LineReader(scratch('lines', encode(LINES.join(ending))));
    const lines: string[] = [];
    while (reader.next()) lines.push(reader.line());
    expect(lines.join('\n') === LINES.join('\n')).toBe(true);
    expect(positionOf(reader.location()).line).toBe(LINES.length);
  });
});

test('a piece is small however long the file', () => {
  const sizes = [...piecesOf(scratch('big', '0101\n'.repeat(400_000)))].map(({ text }) => text.length);
  expect(Math.max(...sizes)).toBeLessThan(70_000);
});

test('a damaged or cut gzip file is refused', () => {
  const packed = gzipSync(LINES.join('\n'));
  expect(() => [...piecesOf(scratch('cut.gz', packed.subarray(0, -9)))]).toThrow('damaged gzip');
  packed[packed.length - 6] ^= 1;
  expect(() => [...piecesOf(scratch('sum.gz', packed))]).toThrow('damaged gzip');
});

test('a line without end is refused at the limit', () => {
  const bomb = Buffer.concat(Array(100).fill(gzipSync('0'.repeat(1_000_000))));
  expect(() => [...piecesOf(scratch('bomb.gz', bomb))]).toThrow('bytes in one line');
});
