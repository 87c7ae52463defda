import { expect, test } from 'vitest';
import { findScanChains } from '../../src/netlist/scan-search.js';
import { formatValues } from '../../src/netlist/values.js';
import { randomScanDesign } from '../formats/stil/scan-designs.js';
import { verilog } from '../formats/stimulus/play.js';

test('finds the chains that were built, and only the inputs that shifting needs', async () => {
  for (let seed = 1; seed <= 15; seed++) {
    const { netlist, chains } = await randomScanDesign(seed);
    const found = findScanChains(netlist, [0]);
    expect(formatValues(found.mode.atRest)).toBe('0011XXXX');
    expect(
      found.chains.map(({ cells, inversion }) => ({ cells: cells.map((cell) => cell.inversion), inversion })),
    ).toEqual(chains);
    expect(found.chains.flatMap(({ cells }) => cells.map(({ flipFlop }) => flipFlop))).toEqual([
      ...netlist.circuit.flipFlops.keys(),
    ]);
  }
});

const twoCells = (first: string, second: string) =>
  verilog(`module top (input clk, scan_en, si, d, output so);
    MUX2 m0 (.A(si), .B(d), .S(scan_en), .Y(d0)); ${first} f0 (.D(d0), .CLK(clk), .Q(q0));
    MUX2 m1 (.A(q0), .B(d), .S(scan_en), .Y(d1)); ${second} f1 (.D(d1), .CLK(clk), .Q(so)); endmodule`);

test('finds a chain of multiplexers and plain flip-flops, with an enable that is active low', async () => {
  expect(findScanChains(await twoCells('DFF', 'DFF'), [0])).toMatchObject({
    chains: [{ input: 2, output: 0 }],
    unscanned: [],
  });
});

test('takes a falling-edge cell before a rising-edge one, but not after it', async () => {
  expect(findScanChains(await twoCells('DFFN', 'DFF'), [0]).unscanned).toEqual([]);
  expect(findScanChains(await twoCells('DFF', 'DFFN'), [0]).unscanned).toContain(0);
});
