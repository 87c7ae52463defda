import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { convertNetlist } from '../../src/api/convert.js';
import { loadNetlist } from '../../src/api/load.js';
import { scratchFolder } from '../support/scratch.js';

const scratch = scratchFolder();

const SAVED: Record<string, (text: string, comment: string) => Uint8Array | string> = {
  gzip: (text) => gzipSync(text),
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  CR: (text) => text.replaceAll('\n', '\r'),
  'a byte-order mark': (text) => `\ufeff${text}`,
  'UTF-16': (text) => Buffer.from(`\ufeff${text.replace('UTF-8', 'UTF-16')}`, 'utf16le'),
  'UTF-16, big-endian': (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
  'a Windows-1252 comment': (text, comment) => Buffer.from(text + comment, 'latin1'),
  'trailing blanks': (text) => text.replaceAll('\n', ' \t\n'),
  'no last line end': (text) => text.trimEnd(),
};

describe.each([
  ['xml/fixtures/version-1.xml', '<!-- \x93µs\x94 -->', undefined],
  ['liberty/fixtures/cells.lib', '/* \x93µs\x94 */', 'TABLE_FF'],
  ['liberty/fixtures/cells.lib', '/* \x93µs\x94 */', 'SPELLINGS'],
  ['blif/fixtures/sample.blif', '# \x93µs\x94', undefined],
  ['yosys/fixtures/sample.json', '/* \x93µs\x94 */', undefined],
])('%s as people save it', (fixture, comment, top) => {
  const path = `test/formats/${fixture}`;
  const design = async (file: string) => (await convertNetlist(await loadNetlist(file, { top }), 'xml')).text;

  test.each(Object.entries(SAVED))('with %s', async (name, save) => {
    const saved = `SAVED.${fixture.split('.')[1].toUpperCase()}${name === 'gzip' ? '.GZ' : ''}`;
    expect(await design(scratch(saved, save(readFileSync(path, 'utf8'), comment)))).toBe(await design(path));
  });
});
