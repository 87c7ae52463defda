import { expect, test } from 'vitest';
import { clockPortsOf } from '../../src/formats/stimulus/wiring.js';
import { verilog } from '../formats/stimulus/play.js';

const flipFlop = (clock: string, name = 'f') =>
  `DFF ${name} (.D(d), .CLK(${clock}), .Q(q${name === 'f' ? '' : name}));`;

test.each([
  ['through buffers and inverters', 'a', `buf (n, a); not (m, n); ${flipFlop('m')}`, ['a']],
  ['two clocks', 'a, b', flipFlop('a') + flipFlop('b', 'g'), ['a', 'b']],
  ['not the enable of a clock gate', 'a, b', `CLKGATE g (.CLK(a), .EN(b), .GCLK(n)); ${flipFlop('n')}`, ['a']],
  ['not the enable of a bare gate', 'a, b', `and (n, a, b); ${flipFlop('n')} ${flipFlop('a', 'g')}`, ['a']],
  ['by name, when always gated', 'clk, clk_en', `and (n, clk, clk_en); ${flipFlop('n')}`, ['clk']],
  [
    'not the select of a multiplexer',
    'clk1, clk2, s',
    `MUX2 m (.A(clk1), .B(clk2), .S(s), .Y(n)); ${flipFlop('n')}`,
    ['clk1', 'clk2'],
  ],
  ['neither of two that look alike', 'a, b', `and (n, a, b); ${flipFlop('n')}`, []],
  ['the only one that it can be', 'a', `and (n, a, d); ${flipFlop('n')}`, ['a']],
  ['not an enable, when the clock is data too', 'clk, b', `and (n, clk, b); DFF f (.D(clk), .CLK(n), .Q(q));`, []],
  ['not a reset', 'a, r', 'DFFR f (.D(d), .CLK(a), .RN(r), .Q(q));', ['a']],
  ['not an unused input', 'a, b', flipFlop('a'), ['a']],
])('%s', async (_, inputs, body, clocks) => {
  const netlist = await verilog(`module top (input d, ${inputs}, output q); ${body} endmodule`);
  expect(clockPortsOf(netlist).map((input) => netlist.inputs[input].name)).toEqual(clocks);
});
