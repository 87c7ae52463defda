/** The one place where input files become text. */
import { isUtf8 } from 'node:buffer';
import { readFileSync, statSync } from 'node:fs';
import type * as Zlib from 'node:zlib';
import { fail } from '../../diagnostics/diagnostic.js';
import { checkLimit, LIMITS } from '../../diagnostics/limits.js';
import type { Location, SourceFile } from '../../diagnostics/source.js';
import { describeSystemError, systemErrorCode } from './system-error.js';

export function isGzip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

/** Loaded on demand: most runs read no gzip, and start-up time counts. */
export function loadZlib(): typeof Zlib {
  return process.getBuiltinModule('node:zlib');
}

export function failDamaged(path: string, error: unknown): never {
  return fail('damaged-gzip', `${path} is a damaged gzip file: ${describeSystemError(error)}`);
}

export function failUnreadable(path: string, error: unknown, from?: Location): never {
  return fail('unreadable-file', `cannot read ${path}: ${describeSystemError(error)}`, from);
}

function decompress(bytes: Buffer, path: string): Buffer {
  try {
    return loadZlib().gunzipSync(bytes, { maxOutputLength: LIMITS.fileBytes.most, chunkSize: 1 << 20 });
  } catch (error) {
    if (systemErrorCode(error) === 'ERR_BUFFER_TOO_LARGE') checkLimit('fileBytes', Infinity, startOf(path));
    return failDamaged(path, error);
  }
}

export function startOf(path: string): Location {
  return { file: { path, text: '' }, offset: 0 };
}

/** The characters of Windows-1252 at 0x80 to 0x9f, where it differs from Latin-1. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** `bytes` is UTF-8 where it is valid as that, and else Windows-1252. */
export type Encoding = 'bytes' | 'utf16le' | 'utf16be';

export function byteOrderMarkOf(bytes: Uint8Array): { encoding: Encoding; length: number } {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return { encoding: 'utf16le', length: 2 };
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return { encoding: 'utf16be', length: 2 };
  return { encoding: 'bytes', length: bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? 3 : 0 };
}

export function decodeAs(encoding: Encoding, body: Buffer): string {
  if (encoding === 'utf16le') return body.toString('utf16le');
  if (encoding === 'utf16be') {
    return Buffer.from(body.subarray(0, body.length & ~1))
      .swap16()
      .toString('utf16le');
  }
  if (isUtf8(body)) return body.toString('utf8');
  return body.toString('latin1').replace(/[\x80-\x9f]/g, (character) => WINDOWS_1252[character.charCodeAt(0) - 0x80]);
}

/** Decodes by the byte-order mark, then as UTF-8, then as Windows-1252. */
export function decode(bytes: Buffer): string {
  const { encoding, length } = byteOrderMarkOf(bytes);
  return decodeAs(encoding, bytes.subarray(length));
}

export function checkedText(file: SourceFile): SourceFile {
  const offset = file.text.indexOf('\0');
  if (offset >= 0) {
    const isZip = file.text.startsWith('PK\x03\x04');
    const hint = isZip ? 'save a spreadsheet as CSV, and unpack a zip file' : 'save it as UTF-8';
    fail('not-text', 'this file holds NUL bytes, so it is not plain text', { file, offset }, hint);
  }
  return file;
}

/** Reads a whole file, gzipped or not. `from` is the place that asked for it, if a file did. */
export function readSource(path: string, from?: Location): SourceFile {
  let bytes: Buffer | undefined;
  try {
    if (statSync(path).size <= LIMITS.fileBytes.most) bytes = readFileSync(path);
  } catch (error) {
    failUnreadable(path, error, from);
  }
  checkLimit('fileBytes', bytes?.length ?? Infinity, startOf(path));
  return checkedText({ path, text: decode(isGzip(bytes!) ? decompress(bytes!, path) : bytes!) });
}

/** The extension that names a file's format: lower case, with its dot, and without a final `.gz`. */
export function extensionOf(path: string): string {
  return /\.[^./\\]*$/.exec(path.toLowerCase().replace(/\.gz$/, ''))?.[0] ?? '';
}
