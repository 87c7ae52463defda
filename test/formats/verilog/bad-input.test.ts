import { expect, test } from 'vitest';
import { loadNetlist } from '../../../src/api/load.js';
import { fuzzReader } from '../../support/fuzz.js';
import { scratchFolder } from '../../support/scratch.js';
import { load, refusal, run, top } from './helpers.js';
import { MODELS, NETLIST } from './samples.js';

const scratch = scratchFolder();
const body = (text: string) => top('input a, output y', text);
const lines = (count: number, line: (index: number) => string) =>
  Array.from({ length: count }, (_, index) => line(index)).join('\n');
const doubling = (hash: (side: number) => string) =>
  lines(
    40,
    (level) =>
      `module m${level + 1} #(parameter [63:0] P = 0) (input a); m${level} ${hash(0)} u(a); m${level} ${hash(1)} v(a); endmodule`,
  ) + '\nmodule m0 #(parameter P = 0) (input a); not (n, a); endmodule';

test.each([
  ['two billion bits', body('wire [1999999999:0] n;'), /bits in a bus/],
  ['a wide literal', body("assign y = 2000000000'b0;"), /bits in a bus/],
  ['nested replication', body('assign y = {1000{{1000{{1000{a}}}}}};'), /bits in a bus/],
  ['a long array', body('not g[2000000000:0] (y, a);'), /bits in a bus/],
  ['many wide buses', body(lines(100, (index) => `wire [999999:0] n${index};`)), /wide buses/],
  ['many long arrays', body(lines(9, (index) => `not g${index}[999999:0] (y, a);`)), /wide buses/],
  ['brackets', body(`assign y = ${'('.repeat(200_000)}a${')'.repeat(200_000)};`), /levels of nesting/],
  ['braces', body(`assign y = ${'{'.repeat(200_000)}a;`), /levels of nesting/],
  ['operators', body(`assign y = ${'~'.repeat(200_000)}a;`), /levels of nesting/],
  ['a chain', body(`assign y = a${' == a'.repeat(200_000)};`), /levels of nesting/],
  ['blocks', body(`initial ${'begin '.repeat(200_000)}`), /levels of nesting/],
  ['a power', body('assign y = 9 ** 999999999;'), /out of range/],
  ['forty doublings', doubling(() => ''), /gates after flattening/],
  ['forty doublings with parameters', doubling((side) => `#(2 * P + ${side})`), /parameters expand to/],
  ['a module in itself', body('top u(a, y);'), /holds itself/],
  ['a module in itself with parameters', body('parameter P = 0; top #(P + 1) u(a, y);'), /holds itself/],
  ['a macro in itself', '`define A `A\n`A', /levels of macro expansion/],
  [
    'doubling macros',
    `\`define M0 ${' '.repeat(999)}\n${lines(40, (level) => `\`define M${level + 1} \`M${level} \`M${level}`)}\n\`M40`,
    /macros and repeated/,
  ],
])('refuses %s', async (_, text, message) => {
  expect(await refusal(text)).toMatchObject({ message: expect.stringMatching(message), line: expect.any(Number) });
});

test('refuses a file that includes itself', async () => {
  await expect(loadNetlist(scratch('self.v', '`include "self.v"\n'))).rejects.toThrow(/levels of includes/);
});

test('a long chain of one operator is no nesting', async () => {
  expect(await run(body(`assign y = a${' & a'.repeat(5000)};`), '0 1')).toBe('0 1');
});

test('the deepest nesting that is allowed fits the stack', async () => {
  expect(await run(body(`assign y = ${'{a & '.repeat(240)}a${'}'.repeat(240)};`), '0 1')).toBe('0 1');
  expect(await run(body(`assign y = ${'('.repeat(495)}a${' & a)'.repeat(495)};`), '0 1')).toBe('0 1');
});

test('mutated netlists give a result or a located diagnostic', async () => {
  await fuzzReader([MODELS + NETLIST], (text) => load(text, { delay: 'annotated' }), 150);
  await fuzzReader([NETLIST], (text) => load(text, { library: MODELS, delay: 'annotated' }), 150);
});

test('mutated libraries give a result or a located diagnostic', async () => {
  await fuzzReader([MODELS], (library) => load(NETLIST, { library, delay: 'annotated' }), 150);
});
