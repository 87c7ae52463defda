import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { convertNetlist } from '../../../src/api/convert.js';
import { loadNetlist } from '../../../src/api/load.js';
import { VOCABULARY } from '../../../src/formats/xml/vocabulary.js';
import { leafName } from '../../../src/netlist/names.js';
import { runIn } from '../../support/flow.js';
import { fuzzReader } from '../../support/fuzz.js';
import { scratchFolder } from '../../support/scratch.js';
import { describeWith } from '../icarus.js';
import { allRows, refusal, respond } from '../responses.js';

const VERSION_1 = 'test/formats/xml/fixtures/version-1.xml';
const SAMPLES = readdirSync('netlists')
  .filter((name) => name.endsWith('.xml'))
  .map((name) => `netlists/${name}`);
const scratch = scratchFolder();
const load = (text: string) => loadNetlist({ path: 'test.xml', text }, { delay: 'annotated' });
const inModule = (body: string) =>
  `<netlist version="1"><module name="m"><input name="a" width="2"/><output name="y"/>\n${body}\n</module></netlist>`;

describe('version 1', () => {
  test('simulates as it always has', async () => {
    const netlist = await loadNetlist(VERSION_1, { delay: 'annotated' });
    expect(netlist.inputs.map(({ name }) => name)).toEqual(['a[1]', 'a[0]', 'b c', '1', 'pad']);
    // Worked out from the file. The outputs are pad, 1, gates, tables, stored, wired, swapped and tied.
    expect(await respond(netlist, ['0101Z', '0111Z', '1011Z', '1000Z'])).toEqual(
      [
        '0 1 1110 011 X110XX 00 10 10XZ',
        '0 1 1010 011 111001 00 10 10XZ',
        '1 1 0100 101 101001 00 01 10XZ',
        '1 0 1110 100 010001 00 01 10XZ',
      ].map((row) => row.replaceAll(' ', '')),
    );
  });

  test('keeps paths, checks and scan pins', async () => {
    const { paths, checks, scan } = (await loadNetlist(VERSION_1)).design.modules.get('SCANNED')!;
    expect(paths.map(({ delay }) => delay[0])).toEqual([100e3, 100e3, 110e3, 50e3, 50e3]);
    expect(checks.map(({ kind, limit }) => `${kind} ${limit}`).join()).toBe(
      'setup 30000,hold -5000,recovery 7000,removal 8000,width 90000',
    );
    expect(scan).toEqual({ scanIn: 'SI', scanEnable: 'SE', scanOut: 'Q' });
  });
});

describe('reading XML', () => {
  test('a part on a bus is one instance a bit, and scan positions follow the file', async () => {
    const netlist = await load(
      inModule(`<wire name="q" width="2"/><instance name="first" type="DFF" pins="D=a[0] CLK=a[1] Q=y"/>
        <flip-flop name="r" q="q" d="a" clock="a[1]"/><instance name="last" type="DFF" pins="y a[1] z"/>`),
    );
    const names = Array.from({ length: netlist.leaves.count }, (_, leaf) => leafName(netlist, leaf));
    expect(names).toEqual(['first', 'r[1]', 'r[0]', 'last']);
  });

  test('unnamed drivers of one net get names that differ', async () => {
    const netlist = await load(
      inModule('<tristate out="y" in="a[0]" enable="a[1]"/><tristate out="y" in="0" enable="!a[1]"/>'),
    );
    expect(leafName(netlist, 0)).toBe('y');
    expect(leafName(netlist, 1)).toMatch(/^y\$\d+$/);
  });

  test('functions and truth tables are exact in X', async () => {
    for (const body of [
      '<function out="y">a[0] * a[1] + a[0] * !a[1]</function>',
      '<truth-table out="y" in="a">00:0; 01:1; 10:0; 11:1</truth-table>',
    ]) {
      expect(await respond(await load(inModule(body)), ['X1', 'Z0', '1X'])).toEqual(['1', '0', 'X']);
    }
  });

  test('a bare 1 on a bus pin is widened with zeros', async () => {
    const text = `<netlist version="1"><cell name="c"><input name="A" width="2"/><output name="Y" width="2" function="A"/></cell>
      <module name="m"><input name="a"/><output name="y" width="2"/><instance name="u" type="c" pins="A=1 Y=y"/></module></netlist>`;
    expect(await respond(await load(text), allRows(1))).toEqual(['01', '01']);
  });

  test.each(
    [
      ['<gaet/>', "2:1 <gaet> cannot be inside <module> (did you mean 'gate'?)"],
      ['<gate type="and" out="y" inn="a"/>', "2:26 <gate> has no attribute 'inn' (did you mean 'in'?)"],
      ['<gate type="and" out="y" in="a" __proto__="1"/>', "2:33 <gate> has no attribute '__proto__'"],
      ['<gate type="and" out="y" out="y" in="a"/>', "2:26 the attribute 'out' is given twice"],
      ['<gate type="and" out="y"/>', "2:1 <gate> needs the attribute 'in'"],
      ['<gate type="nnad" out="y" in="a"/>', "2:13 there is no type of gate 'nnad'"],
      ['<gate type="not" out="y" in="a"/>', "2:13 'not' takes 1 input, but has 2"],
      ['<gate type="and" out="y" in="a[2]"/>', '2:30 a[1:0] has no bit 2'],
      ['<gate type="and" out="y" in="b[0]"/>', "2:30 there is no bus 'b'"],
      ['<gate type="and" out="y" in="a[0], a[1]"/>', '2:30 a comma needs a net on each side'],
      ['<gate type="and" out="y" in="!a[0]"/>', "2:30 there is no bus '!a'"],
      ['<gate type="and" out="1" in="a"/>', "2:23 '1' is not a net, so it cannot be driven"],
      ['<gate type="and" out="p,q,r" in="a"/>', '2:1 an input has 2 bits, but the output has 3 bits'],
      ['<gate type="and" out="y" in="a" delay="1 soon"/>', "2:42 'soon' is not a time"],
      ['<gate type="and" out="y" in="a" delay="1 2 3 4"/>', '2:40 a delay cannot have 4 times'],
      ['<gate type="and" out="y" in="a">\n<wire name="w"/>', '3:1 <wire> cannot be inside <gate> (end <gate> first'],
      ['<function out="y">a[0] & a[1]</function>', "XML needs &amp; for '&'"],
      ['<function out="y">a[0] + + a[1]</function>', "2:26 expected a name, but found '+'"],
      ['<function out="y">a[0] * 2\'b11</function>', "2:26 a function's constants are 0 and 1"],
      ['<truth-table out="y" in="a">0- : 1; 11 : 0</truth-table>', '2:1 no row covers the inputs 10'],
      [
        '<truth-table out="y" in="a">\n-- : 1 <!-- -->\n11 : 0</truth-table>',
        '4:1 the rows for the inputs 11 give both 0 and 1',
      ],
      ['<wire name="a"/>', "2:1 'a' is declared twice"],
      ['<instance name="u" type="INV"/><instance name="u" type="INV"/>', "2:48 there are two instances named 'u'"],
      ['<instance name="u" type="INV" pins="A= a[0]"/>', "2:39 expected a net straight after '='"],
      ['<instance name="u" type="INV" pins="A = a[0]"/>', "2:39 '=' is not the name of a net"],
      ['<path from="a" to="y" delay="1"/>', '2:1 <path> cannot be inside <module>'],
      [`<assign to="y" from="${'\\a'.repeat(1_000_001)}"/>`, 'limit of 1,000,000 backslash escapes'],
      ['stray words', '2:1 text is not allowed here'],
      ['<wire name="w" width="2000000000"/>', 'limit of 1,048,576 bits in a bus'],
      [
        Array.from({ length: 40 }, (_, index) => `<wire name="w${index}" width="1000000"/>`).join(''),
        'passes the limit',
      ],
      [`<function out="y">${'('.repeat(200_000)}</function>`, 'limit of 500 levels of nesting'],
    ].map(([body, message]) => ({ body, message })),
  )('refuses with $message', async ({ body, message }) => {
    expect(await refusal(() => load(inModule(body)))).toContain(message);
  });

  test.each([
    ['', '1:1 expected <netlist> or <library>'],
    ['<netlist/>', '1:1 <netlist> needs the attribute \'version\' (add version="1")'],
    ['<netlist version="2" novelty="1"/>', "1:1 this file is version '2'"],
    ['<netlist version="1"/><netlist version="1"/>', '1:23 a file has one root element'],
    ['<netlist version="1"><module name="m">', '<module> is still open'],
    ['<!DOCTYPE netlist [<!ENTITY a "b">]><netlist version="1"/>', 'a DOCTYPE is not allowed'],
    ['<netlist version="1" top="n"><module name="m"/></netlist>', "1:27 this file has no module 'n'"],
  ])('refuses the file %s', async (text, message) => {
    expect(await refusal(() => load(text))).toContain(message);
  });

  test('gives a result or a located error for any text', async () => {
    const samples = [VERSION_1, 'netlists/multiplier.xml', 'netlists/counter.xml'].map((path) =>
      readFileSync(path, 'utf8'),
    );
    await fuzzReader(samples, load, 120);
  });
});

describeWith(['xmllint'], 'the schemas', () => {
  const validate = (schema: string, ...files: string[]) =>
    runIn('.', 'xmllint', '--noout', '--schema', `schemas/${schema}.xsd`, ...files);

  test('accept the samples, the manual’s examples and what convert writes', async () => {
    const examples = [...readFileSync('docs/xml.md', 'utf8').matchAll(/```xml\n(<(\w+)[^]*?)```/g)];
    expect(examples.length).toBeGreaterThan(3);
    for (const [, text, root] of examples) {
      validate(root, scratch('example.xml', text));
      expect(
        (
          await load(
            text
              .replace(/<(\/?)library/g, '<$1netlist')
              .replace('version="1"', `$& top="${/(?:cell|module) name="(\w+)/.exec(text)![1]}"`),
          )
        ).diagnostics,
      ).toEqual([]);
    }
    const written = scratch('written.xml', (await convertNetlist(await loadNetlist(VERSION_1), 'xml')).text);
    validate('netlist', VERSION_1, written, ...SAMPLES);
    validate('library', 'cells/generic.xml');
  });

  test.each([
    '<gaet/>',
    '<wire name="w" size="2"/>',
    '<wire/>',
    '<wire name="w" kind="tri"/>',
    '<assign to="y" from="a">text</assign>',
  ])('refuse %s', (body) =>
    expect(() => validate('netlist', scratch('bad.xml', inModule(body)))).toThrow(/fails to validate/),
  );

  test('have the attributes that the reader has', () => {
    const schemas = ['definitions', 'netlist', 'library']
      .map((name) => readFileSync(`schemas/${name}.xsd`, 'utf8'))
      .join('');
    for (const [tag, { required, optional }] of VOCABULARY) {
      const type = tag === 'input' || tag === 'inout' ? 'port' : tag;
      const [body] = new RegExp(`<xs:(complexType|element) name="${type}">[^]*?</xs:complexType>`).exec(schemas)!;
      const listed = [...body.matchAll(/attribute name="(.*?)".*?(use="required")?\/>/g)].map(
        ([, name, use]) => name + (use ? '!' : ''),
      );
      const known = [...required.map((name) => `${name}!`), ...optional.filter((name) => !name.includes(':'))];
      expect(listed.sort(), tag).toEqual(known.sort());
    }
  });
});
