/** What particular tools, and people, write. */
import { describe, expect, test } from 'vitest';
import { loadNetlist } from '../../../src/api/load.js';
import { fuzzReader } from '../../support/fuzz.js';
import { run as play } from '../responses.js';
import { load, refusal, responses, run, top } from './helpers.js';

const INITIAL = top(
  'input c, d, output [2:0] y',
  `(* keep *) (* init = 3'b1x0 *) wire [2:0] state;
  wire [2:0] q;
  assign state = q, y = q;
  \\$_DFF_P_ high (.C(c), .D(d), .Q(q[2])), middle (.C(c), .D(d), .Q(q[1])), low (.C(c), .D(d), .Q(q[0]));`,
);
const TABLES = top(
  'input a, b, output [2:0] y',
  `assign y[2] = 4'h4 >> {a, b};
  \\$lut #(.LUT(4'h4), .WIDTH(2)) table (.A({a, b}), .Y(y[1]));
  \\$sop #(.DEPTH(2), .TABLE(8'b1111_1001), .WIDTH(2)) sum (.A({a, b}), .Y(y[0]));`,
);
const DELAYED = `module pass(input a, output y); buf (y, a); endmodule
${top('input a, b, output y, z', 'wand #(2, 3) n; pass u(a, n); assign n = b; assign y = n; wire #1 z; pass v(n, z);')}`;
const SWITCHES = `module dff(clock, q, d); input clock, d; output q; trireg first, second;
  not (low, clock); nmos (first, d, low); not (between, first); nmos (second, between, clock); not (q, second);
endmodule`;
const SYSTEM = `module stage #(parameter int N = 1) (input logic c, d, output logic q);
  logic next, spare = 1; assign next = d & spare; always_ff @(posedge c) q <= next;
endmodule : stage
${top('input wire logic c, d, output q', 'stage u(.c, .d, .q(q));')}`;

describe('Yosys', () => {
  test('an init attribute sets the registers that drive the wire, under any name', async () => {
    expect(await run(INITIAL, '01 11')).toBe('1x0 111');
  });

  test('tables are read in all three spellings, exact in X', async () => {
    expect(await run(TABLES, '00 01 10 11 x1 x0')).toBe('000 000 111 000 000 xxx');
  });

  test('a word-level cell is named as one', async () => {
    const text = top('input a, output y', '\\$add #(.A_WIDTH(1)) u (.A(a), .B(a), .Y(y));');
    expect(await refusal(text)).toMatchObject({ code: 'not-gate-level', line: 2 });
  });

  test('the constants that its BLIF may leave undefined are known', async () => {
    const text = '.inputs a\n.outputs y z\n.names a $true y\n11 1\n.conn $false z';
    expect(responses(await loadNetlist({ path: 'a.blif', text }), '1')).toBe('10');
  });
});

test('the delay of a net comes after all its drivers are combined', async () => {
  const { changes } = await play(await load(DELAYED, { delay: 'annotated' }), ['11', '01'], { period: '10ns' });
  expect(changes).toEqual(['13000000 0 0', '14000000 1 0', '2000000 0 1', '3000000 1 1']);
});

test("the switch-level flip-flop of ISCAS'89 is a flip-flop, and nothing that differs from it is", async () => {
  const netlist = await load(SWITCHES);
  expect(netlist.circuit.flipFlops).toHaveLength(1);
  expect(responses(netlist, '01 11 10 00 10')).toBe('x 1 1 1 0');
  for (const [from, to] of [
    ['not (q', 'buf (q'],
    ['not (low, clock', 'not (low, d'],
    ['first, second;', 'first;'],
  ]) {
    expect((await refusal(SWITCHES.replace(from, to))).code).toBe('unsupported-verilog');
  }
});

test("SystemVerilog's logic, short connections and labels", async () => {
  expect(await run(SYSTEM, '01 11 00 10')).toBe('x 1 1 0');
});

test('ports may be listed as bits and concatenations', async () => {
  const text = top('a[0], a[1], {y, z}', 'input [1:0] a; output y, z; assign {y, z} = a;');
  expect(await run(text, '01 10')).toBe('10 01');
});

test('a testbench is recognised, and does no harm once the top is named', async () => {
  const text = `${top('input a, output y', 'not (y, a);')} module bench; reg a; top u(a); initial #5 a = 0; endmodule`;
  expect((await refusal(text)).hint).toContain('--top');
  expect(await run(text, '0', { top: 'top' })).toBe('1');
  expect((await refusal(text, { top: 'bench' })).code).toBe('behavioural-verilog');
  const rtl = `module inner(input a, output y); assign y = a + 1; endmodule ${top('input a, output y', 'inner u(a, y);')}`;
  expect((await refusal(rtl, { top: 'top' })).code).toBe('behavioural-verilog');
});

test.each([
  ['initial $sdf_annotate("top.sdf"); not (y, a);', 'sdf-annotate'],
  ['not (a, b); assign y = a;', 'driven-input'],
  ['INVERT u(a, y);', 'positional-liberty'],
  ['pullup (a); INVERT u(.A(a), .Y(y));', undefined],
])('warns of %s', async (body, code) => {
  const text =
    'library (a) { cell (INVERT) { pin (A) { direction: input; } pin (Y) { direction: output; function: "!A"; } } }';
  const { diagnostics } = await load(top('input a, b, output y', body), { libraries: [{ path: 'a.lib', text }] });
  expect(diagnostics.map((each) => each.code)).toEqual(code ? [code] : []);
});

test('a gate in capitals, and a file under the wrong flag, get a hint', async () => {
  expect((await refusal(top('input a, output y', 'NAND g(y, a, a);'))).hint).toContain("the gate 'nand'");
  await expect(loadNetlist({ path: 'top.sdf', text: '' })).rejects.toThrow('--sdf');
});

test('survives mutation', () => fuzzReader([INITIAL, TABLES, DELAYED, SWITCHES, SYSTEM], (text) => load(text), 400));
