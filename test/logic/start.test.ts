import { expect, test } from 'vitest';
import { gradeFaults, simulate } from '../../src/index.js';
import { verilog } from '../support/netlists.js';

const LATCH_TABLE = `primitive latch(q, d, g); output q; reg q; input d, g;
  table 0 1 : ? : 0;  1 1 : ? : 1;  ? 0 : ? : -; endtable endprimitive`;

test.each([
  ['a register', 'module top(input d, g, output reg q); always @* if (g) q = d; endmodule'],
  ['a table', `${LATCH_TABLE} module top(input d, g, output q); latch (q, d, g); endmodule`],
])('the initial state of a latch made of %s outlasts an unknown enable, but not unknown data', async (_, text) => {
  const netlist = await verilog(text);
  const first = async (vector: string) => (await simulate(netlist, { vectors: [vector], init: 0 })).responses![0];
  expect(await Promise.all(['X1', 'Z1', 'X0', '1X', '11'].map(first))).toEqual(['X', 'X', '0', '0', '1']);
  expect((await gradeFaults(netlist, { vectors: ['X1'], init: 0 })).summary.detected).toBe(0);
});

test.each([
  ['a clock gated by OR', 'or (tick, clock, other);'],
  ['a ripple clock', 'buf (tick, other);'],
  ['a late ripple clock', 'buf #2 (tick, other);'],
])('a scan load is not undone by the edge that it makes on %s', async (_, clocking) => {
  const netlist = await verilog(`module top(input clock, d, output reg q); reg other; ${clocking}
    always @(posedge clock) other <= other;
    always @(posedge tick) q <= d; endmodule`);
  // d, other, q. Each load that raises `other` puts 1 into q, whose data is 0.
  const options = { vectors: ['000', '011', '000', '011'], scan: true, clocks: ['clock'] };
  expect((await simulate(netlist, options)).responses).toEqual(['000', '111', '000', '111']);
  const { faults } = await gradeFaults(netlist, options);
  expect(faults.find(({ pin, type }) => pin === 'output' && type === 'sa0')!.vector).toBe(2);
});
