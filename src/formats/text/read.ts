/** The one place where input files become text. */
import { isUtf8 } from 'node:buffer';
import { readFileSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import type * as Zlib from 'node:zlib';
import { fail } from '../../diagnostics/diagnostic.js';
import { checkLimit, LIMITS } from '../../diagnostics/limits.js';
import type { Location, SourceFile } from '../../diagnostics/source.js';
import { describeSystemError, systemErrorCode } from './system-error.js';

export function isGzip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

function decompress(bytes: Buffer, path: string): Buffer {
  // Loaded on demand: most runs read no gzip, and start-up time counts.
  const zlib = createRequire(import.meta.url)('node:zlib') as typeof Zlib;
  try {
    return zlib.gunzipSync(bytes, { maxOutputLength: LIMITS.fileBytes.most, chunkSize: 1 << 20 });
  } catch (error) {
    if (systemErrorCode(error) === 'ERR_BUFFER_TOO_LARGE') checkLimit('fileBytes', Infinity, startOf(path));
    return fail('damaged-gzip', `${path} is a damaged gzip file: ${describeSystemError(error)}`);
  }
}

function startOf(path: string): Location {
  return { file: { path, text: '' }, offset: 0 };
}

/** The characters of Windows-1252 at 0x80 to 0x9f, where it differs from Latin-1. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** Decodes by the byte-order mark, then as UTF-8, then as Windows-1252. */
export function decode(bytes: Buffer): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return bytes.toString('utf16le', 2);
  if (bytes[0] === 0xfe && bytes[1] === 0xff) {
    return Buffer.from(bytes.subarray(2, bytes.length & ~1))
      .swap16()
      .toString('utf16le');
  }
  const body = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? bytes.subarray(3) : bytes;
  if (isUtf8(body)) return body.toString('utf8');
  return body.toString('latin1').replace(/[\x80-\x9f]/g, (character) => WINDOWS_1252[character.charCodeAt(0) - 0x80]);
}

/** Reads a whole file, gzipped or not. `from` is the place that asked for it, if a file did. */
export function readSource(path: string, from?: Location): SourceFile {
  let bytes: Buffer | undefined;
  try {
    if (statSync(path).size <= LIMITS.fileBytes.most) bytes = readFileSync(path);
  } catch (error) {
    fail('unreadable-file', `cannot read ${path}: ${describeSystemError(error)}`, from);
  }
  checkLimit('fileBytes', bytes?.length ?? Infinity, startOf(path));
  const file = { path, text: decode(isGzip(bytes!) ? decompress(bytes!, path) : bytes!) };
  const offset = file.text.indexOf('\0');
  if (offset >= 0) {
    fail('not-text', 'this file holds NUL bytes, so it is not plain text', { file, offset }, 'save it as UTF-8');
  }
  return file;
}

/** The extension that names a file's format: lower case, with its dot, and without a final `.gz`. */
export function extensionOf(path: string): string {
  return /\.[^./\\]*$/.exec(path.toLowerCase().replace(/\.gz$/, ''))?.[0] ?? '';
}
