import { expect, test } from 'vitest';
import { variable } from '../../../src/netlist/expression.js';
import { replay } from '../../support/waves.js';
import { load, refusal, run, top } from './helpers.js';
import { MODELS } from './samples.js';

const FLOP = top('input d, c, r, output q', 'DFFR u(.Q(q), .D(d), .CK(c), .RN(r));');
const timed = (text: string, library = MODELS) => load(text, { library, delay: 'annotated' });

test('a model works with its delayed nets driven, its notifier still and its power pins open', async () => {
  expect(await run(FLOP, '100 101 111 011 001 011', { library: MODELS })).toBe('0 0 1 1 1 0');
});

test('a delayed net that no check names follows its pin', async () => {
  const library = 'module BUF(output Y, input A); wire A_delayed; buf (Y, A_delayed); endmodule';
  expect(await run(top('input a, output y', 'BUF u(y, a);'), '0 1', { library })).toBe('0 1');
});

test('a cell is one instance, in a library or in the netlist itself', async () => {
  for (const { leaves, pins } of [await load(FLOP, { library: MODELS }), await load(MODELS + FLOP)]) {
    expect(leaves.count).toBe(1);
    expect(pins.name.slice(0, leaves.pinStart[1])).toEqual(['D', 'CK', 'RN', 'Q']);
  }
});

test('each path gives its own rise and fall', async () => {
  const netlist = await timed(top('input a, b, output y', 'NAND2 u(y, a, b);'));
  const waves = replay(netlist, { a: '0:1 1000:0 2000:1', b: '0:1 3000:0 4000:1' }, 5000);
  expect(waves.get('y')).toEqual(['10:0', '1020:1', '2010:0', '3040:1', '4030:0']);
});

test('ifnone applies only while no condition holds', async () => {
  const netlist = await timed(top('input a, b, output y', 'XOR2 u(y, a, b);'));
  const waves = replay(netlist, { a: '0:0 1000:1 3000:0', b: '0:0 2000:1' }, 5000);
  expect(waves.get('y')!.slice(1)).toEqual(['1070:1', '2090:0', '3050:1']);
});

test('edge paths time a flip-flop', async () => {
  const waves = replay(await timed(FLOP), { d: '0:1', c: '0:0 1000:1', r: '0:0 500:1 2000:0' }, 5000);
  expect(waves.get('q')!.slice(1)).toEqual(['1200:1', '2060:0']);
});

test('timing checks put the clock in the reference, whatever the order of their arguments', async () => {
  const { checks, nets } = (await timed(FLOP)).design.modules.get('DFFR')!;
  const summary = checks.map(({ kind, reference, data, limit }) => [
    kind,
    nets[reference.net].name,
    data && nets[data.net].name,
    limit,
  ]);
  expect(summary).toEqual([
    ['setup', 'CK', 'D', 50_000],
    ['hold', 'CK', 'D', -10_000],
    ['recovery', 'CK', 'RN', 30_000],
    ['removal', 'CK', 'RN', 20_000],
    ['width', 'RN', undefined, 100_000],
  ]);
  expect(checks[0].reference).toMatchObject({
    edge: 'rise',
    condition: variable(nets.findIndex(({ name }) => name === 'RN')),
  });
});

test('a table may be combinational, have a first state, and be defined after its use', async () => {
  const tables = `primitive pick (output y, input a, b, s); table 0?0:0; 1?0:1; ?01:0; ?11:1; 11x:1; endtable endprimitive
    primitive toggle (q, c); output q; reg q; input c; initial q = 1'b1;
      table (01):0:1; (01):1:0; (?0):?:-; endtable endprimitive`;
  const text = top('input a, b, s, output y, q', 'pick #1 (y, a, b, s); toggle t(q, s);') + tables;
  expect(await run(text, '100 101 000')).toBe('11 00 00');
});

const BROKEN = `module GOOD(output Y, input A); not (Y, A); endmodule
  module COUNTER(output reg Y, input A); always @(A) case (A) 1: Y = \`NOWHERE; endcase endmodule
  module UNDECLARED(output Y, input A); assign Y = nothing; endmodule
  module HOLLOW(output Y, input A); endmodule
  module TABLED(output Y, input A); short (Y, A); endmodule
  primitive short (y, a); output y; input a; table 0 0 : 1; endtable endprimitive`;

test('a cell that cannot be handled does no harm until it is used', async () => {
  expect(await run(top('input a, output y', 'GOOD u(y, a);'), '0', { library: BROKEN })).toBe('1');
});

test.each([
  ['COUNTER', 'behavioural-verilog', 2],
  ['UNDECLARED', 'undeclared', 3],
  ['HOLLOW', 'empty-cell', 4],
  ['TABLED', 'bad-table', 6],
])('using %s is an error in the library', async (cell, code, line) => {
  expect(await refusal(top('input a, output y', `${cell} u(y, a);`), { library: BROKEN })).toMatchObject({
    code,
    line,
    path: 'cells.v',
  });
});

test("an empty module in the netlist does not hide the library's cell", async () => {
  const text = `module GOOD(output Y, input A); endmodule ${top('input a, output y', 'GOOD u(y, a);')}`;
  expect(await run(text, '0', { library: BROKEN })).toBe('1');
});
