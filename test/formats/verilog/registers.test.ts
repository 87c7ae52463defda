import { expect, test } from 'vitest';
import { load, refusal, run, top } from './helpers.js';

const register = (body: string) => top('input c, d, r, s, output reg q', body);

// Each row is c, d, r and s.
test.each([
  ['always @(posedge c) q <= d;', '0100 1100 1000 0000 1000', 'x 1 1 1 0'],
  ['always @(negedge c) begin : block q = ~d; end', '1100 0100 0000', 'x 0 0'],
  ["initial q = 1'b1; always_ff @(posedge c) q <= d;", '0000 1000', '1 0'],
  ['always @(posedge c) if (r) q <= 0; else if (s) q <= d;', '0110 1110 0100 1100 0101 1101', 'x 0 0 0 0 1'],
  ['always @(posedge c) begin q <= d; if (!r) q <= 0; end', '0100 1100 0110 1110', 'x 0 0 1'],
  ["always @(posedge c or posedge r) if (r) q <= 1'b0; else q <= d;", '0110 1110 0100 1100 1110', '0 0 0 1 0'],
  ["always @(negedge r, posedge c) if (r == 1'b0) q <= 1; else q <= d;", '0000 0010 1010', '1 1 0'],
  ['always @(posedge c, posedge r, negedge s) if (r) q <= 0; else if (~s) q <= 1; else q <= d;', '0000 0010', '1 0'],
  ['always @(posedge c, posedge r, negedge s) if (!s) q <= 1; else if (r) q <= 0; else q <= d;', '0011 0010', '0 1'],
  [
    'always @(posedge c, posedge r, posedge s) if (r) q <= 0; else if (s) q <= 0; else q <= d;',
    '0100 1100 1101',
    'x 1 0',
  ],
  [
    'reg p; always @(posedge c, posedge r) if (r) p <= 0; else begin p <= d; q <= d; end',
    '0100 1100 0010 1010',
    'x 1 1 1',
  ],
  ['always @* if (c) q = d;', '1100 1000 0000 0100', '1 0 0 0'],
  ['always_latch if (r) q = 0; else if (!c) q = d;', '0100 1000 1010', '1 1 0'],
  ['always @(c or d) if (c) q <= d;', '1100 0100 0000', '1 1 1'],
])('%s', async (body, rows, expected) => expect(await run(register(body), rows)).toBe(expected));

test('a bus shifts one place a clock, from its declared value', async () => {
  const text = top(
    'input c, d, output [2:0] y',
    "reg [2:0] q = 3'b001; always @(posedge c) q <= {q[1:0], d}; assign y = q;",
  );
  expect(await run(text, '00 10 01 11')).toBe('001 010 010 101');
});

test('flip-flops keep the order of the file, and their delay', async () => {
  const { design, circuit } = await load(register('reg p; always @(posedge c) q <= #2 p; always @(posedge c) p <= d;'));
  expect(design.top.elements).toMatchObject([{ name: 'q', delay: [2e6] }, { name: 'p' }]);
  expect(circuit.flipFlops).toHaveLength(2);
});

test.each([
  'always @(posedge c or r) q <= d;',
  'always @(posedge c, posedge r) q <= d;',
  'always @(posedge c, posedge r) if (!r) q <= 0; else q <= d;',
  'always @(posedge c, posedge r) if (r) q <= s; else q <= d;',
  'reg p; always @(posedge c) begin p = d; q <= p; end',
  'always @(posedge c) q <= d; always @(negedge c) q <= s;',
  'always @(c) if (c) q = d;',
  'always #5 q = ~q;',
  'initial #5 q = 1;',
  'initial q = d;',
])('refuses %s', async (body) => {
  expect(await refusal(register(body))).toMatchObject({ code: 'behavioural-verilog', line: 2 });
});
