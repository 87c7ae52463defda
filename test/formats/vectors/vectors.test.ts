import { describe, expect, test } from 'vitest';
import { loadNetlist } from '../../../src/api/load.js';
import { writeVectors } from '../../../src/formats/vectors/writer.js';
import type { VectorStimulus } from '../../../src/netlist/stimulus.js';
import { fuzzReader } from '../../support/fuzz.js';
import { scratchFolder } from '../../support/scratch.js';
import { collector, plan, refusal, rowsOf, run, samplePath, verilog } from '../stimulus/play.js';

const scratch = scratchFolder();
const netlist = await verilog(
  'module top (input [7:0] a, input b, output [1:0] y); assign y = a[1:0] ^ {b, b}; endmodule',
);
const counter = await loadNetlist(samplePath('counter.xml'));
const file = (text: string) => ({ vectors: { path: 'test.csv', text } });

const SPELLINGS = {
  plain: '000110101 01\n101000000 00',
  'no gap': '00011010101\r\n10100000000\r\n',
  'comments and blanks': '# title\n\n0001_1010 1  01 // first\n  * more\n1010 0000 0\t00 # second\n',
  numbered: '* HOPE\n   1: 000110101 01\n  12: 101000000 00\nEND\n',
  Atalanta:
    '* Name of circuit: top\n* Primary inputs :\n  1 10\n* Primary outputs:\n  y\n\n* Test patterns and fault free responses:\na->y /1\n 1: 000110101 01\n 2: 101000000 00\n',
  'cells with no header': '"00011010",1,01\n"10100000",0,00\n,,\n',
  CSV: 'a,b,y\n00011010,1,01\n10100000,0,00\n',
  'title and semicolons': 'sep=;\nTests for a and b;;\n;;\nY;B;A\n01;1;00011010\n;;\n00;0;10100000',
  'tabs and hex': 'b\ta\ty\n1\t1A\t1\n0\ta0\t0\n',
  prefixes: "a[7:0], b, y\n0x1a, 1'b1, 2'b01\n8'd160, 0, 0b00",
  'stated radixes': 'a (dec),b,y (bin)\n26,TRUE,1\n160,FALSE,0',
  'parts of buses': 'a[3:0] a[7:4] b y[0] y[1]\n1010 0001 1 1 0\n0000 1010 0 0 0',
  'a part reversed': 'a[0:7],b,y\n01011000,1,01\n00000101,0,00',
  'kept as text': 'a,b,y\n="00011010",1,\'01\n"=""10100000""",0.0,"00"',
  'labels and notes': '#,a,b,y,Comment\n1,00011010,1,01,"one, and\ntwo"\n2,10100000,0,00,\n',
  arrows: '000110101 -> 01\n10100000 0 => 00',
  colons: '000110101: 01\n10100000 0 : 00',
  'a comment that names the ports in order': '# a[7:0] b y\n00011010 1 01\n10100000 0 00',
  'other brackets': 'a<7:4>,a(3:0),b,expected y\n0001,1010,1,01\n1010,0000,0,00',
  'a data frame': ',a (dec),b,y_exp (dec)\n0,26,1,1.0\n1,160,0,0.0',
  Markdown: '| a | b | y |\n|---|---|---|\n| 00011010 | 1 | 01 |\n| 10100000 | 0 | 00 |',
};

test.each(Object.entries(SPELLINGS))('reads %s', async (_, text) => {
  expect(await rowsOf(netlist, file(text))).toEqual(['000110101 01', '101000000 00']);
  expect((await plan(netlist, file(text))).diagnostics).toEqual([]);
});

test.each([
  ['0000xxzz1 -1\n000000000', ['0000XXZZ1 X1', '000000000 XX']],
  ['a,b,y\nX,z,\nx5,1,-', ['XXXXXXXXZ XX', 'XXXX01011 XX']],
  ['a,b\n07,0\n12,1', ['000001110', '000100101']],
  ['a,b\n7,0\n1,1', ['000001110', '000000011']],
])('reads the values of %j', async (text, rows) => {
  expect(await rowsOf(netlist, file(text))).toEqual(rows);
});

test.each([
  ['000110101\n00011010', 'vector-width', 2, 1],
  ['0001101010 1', 'vector-width', 1, 1],
  ['000110101\n000120101', 'bad-vector', 2, 5],
  ['1.10E+08', 'spreadsheet-number', 1, 2],
  ['000110101\n#REF!', 'bad-vector', 2, 1],
  ['a,b\n1F,1 # fine\n#N/A,1', 'bad-vector', 3, 1],
  ['# nothing', 'no-vectors', 1, 1],
  ['b,a\n1,10100000\n0,11010', 'dropped-zeros', 3, 3],
  ['b,a\n1,10\n0,11', 'dropped-zeros', 2, 3],
  ['a,b\n26,1\n17,0', 'ambiguous-radix', 2, 1],
  ['a,b\n1.00E+05,1', 'spreadsheet-number', 2, 1],
  ['a,b\n1FF,1', 'bad-vector', 2, 1],
  ['a,b\n1F,', 'bad-vector', 2, 3],
  ['a,b\n1F,1,1', 'vector-width', 2, 1],
  ['a,y\n1F,1', 'missing-input', 1, 1],
  ['a,b,a[0]\n1F,1,1', 'duplicate-column', 1, 5],
  ['a,b\n"1F,1\n1F,1', 'syntax', 2, 1],
])('refuses %j', async (text, code, line, column) => {
  expect(await refusal(netlist, file(text))).toMatchObject({ code, position: { line, column } });
});

test('says when an unknown column is left out', async () => {
  const { diagnostics } = await plan(counter, { ...file('reset,enable,cuont\n1,0,0'), clocks: ['clk'] });
  expect(diagnostics).toMatchObject([{ code: 'ignored-column', hint: "did you mean 'count'?" }]);
});

test('a comment that lists the inputs in another order is pointed out', async () => {
  const { diagnostics } = await plan(netlist, file('# tests\n# b,a\n1,00011010'));
  expect(diagnostics).toMatchObject([{ code: 'commented-header', position: { line: 2 } }]);
});

test('a vector before a colon is not taken for the number of its line', async () => {
  const square = await verilog('module top (input [1:0] a, output [1:0] y); assign y = ~a; endmodule');
  expect(await refusal(square, file('00: 11\n01: 10\n10: 01'))).toMatchObject({ position: { line: 3 } });
  expect(await rowsOf(square, file('9: 11\n10: 01\n11: 00'))).toEqual(['11', '01', '00']);
});

test('ports named x and z make a header, and 1 and 2 too', async () => {
  const letters = await verilog('module top (input x, z, output y); and (y, x, z); endmodule');
  expect(await rowsOf(letters, file('z,x\n0,1'))).toEqual(['10']);
  expect(await rowsOf(letters, file('x,1\n0,1'))).toEqual(['X1', '01']);
  const digits = await loadNetlist({ path: 'a.bench', text: 'INPUT(1)\nINPUT(2)\nOUTPUT(3)\n3 = OR(1, 2)' });
  expect(await rowsOf(digits, file('2,1\n0,1'))).toEqual(['10']);
});

test('under scan a flip-flop is named once to load it and again for what it captures', async () => {
  const shifter = await loadNetlist({ path: 'a.bench', text: 'INPUT(a)\nOUTPUT(y)\nq = DFF(a)\ny = NOT(q)' });
  expect(await rowsOf(shifter, { ...file('q,a,y,q\n0,1,1,1'), scan: true })).toEqual(['10 11']);
  expect(await rowsOf(shifter, { ...file('q (out),q,a\n1,0,1'), scan: true })).toEqual(['10 X1']);
});

describe('names the cause of a wrong length', () => {
  test.each([
    [{ vectors: ['10 00000'] }, 'add --clock clk'],
    [file('reset,enable\n1,0'), 'add --clock clk'],
    [{ vectors: ['010'], clocks: ['clk'] }, 'leave out clk'],
    [{ vectors: ['010000'], clocks: ['clk'] }, 'add --scan'],
    [{ vectors: ['01'], scan: true }, 'and then the flip-flops'],
    [file('$date today $end'), '--stimulus'],
    [{ vectors: ['1'], clocks: ['clk'] }, 'leading zeros'],
  ])('%j', async (options, hint) => {
    expect((await refusal(counter, options)).hint).toContain(hint);
  });
});

test('saved random vectors read back the same, with their responses', async () => {
  const options = { random: 9000, seed: 7, clocks: ['clk'], hold: { enable: '1' } };
  const { responses } = await run(counter, options);
  const sink = collector();
  writeVectors((await plan(counter, options)).stimulus as VectorStimulus, sink, (vector) => responses[vector]);
  const again = await run(counter, { vectors: scratch('saved', sink.text), clocks: ['clk'] });
  expect(again.responses.join() === responses.join()).toBe(true);
  expect(again.wrong).toBe(0);
  expect(again.compared).toBeGreaterThan(44_000);
});

test('skips rows, and notices a file that has shrunk', async () => {
  const path = scratch('shrinks', '000\n# note\n001\n010\n');
  const { source } = (await plan(counter, { vectors: path })).stimulus as VectorStimulus;
  const row = new Uint8Array(3);
  const reader = source.open();
  reader.skip(2);
  reader.next(row, row);
  expect([...row]).toEqual([0, 1, 0]);
  scratch('shrinks', '000\n');
  expect(() => source.open().skip(2)).toThrow('changed while');
});

test('survives mutation', () => fuzzReader(Object.values(SPELLINGS), (text) => rowsOf(netlist, file(text)), 600));
