import { expect, test } from 'vitest';
import { Delays } from '../../src/logic/delays.js';
import { verilog } from '../support/netlists.js';

test('the longest ripple takes the slowest branch, and each loop on it once round', async () => {
  const { circuit } = await verilog(`module top(input a, output y, z);
    buf #(1, 2) (n, a); nand #3 (q, n, r); not #4 (r, q); buf #5 (y, q); buf #6 (z, n); endmodule`);
  expect(new Delays(circuit, circuit.timeUnit).longestRipple).toBe(2 + 3 + 4 + 5);
});
