import { writeStil } from '../../../src/formats/stil/writer.js';
import type { Netlist } from '../../../src/netlist/netlist.js';
import { findScanChains } from '../../../src/netlist/scan-search.js';
import type { VectorStimulus } from '../../../src/netlist/stimulus.js';
import { seededRandom } from '../../support/random.js';
import { collector, plan, run, verilog } from '../stimulus/play.js';

/** Random logic around two chains of unequal length, with inversions, buffered controls, a clock gate and a lock-up latch. */
export async function randomScanDesign(seed: number) {
  const { below, pick, chance } = seededRandom(seed);
  const lengths = [4 + below(5), 1 + below(5)];
  const nets = [
    'a',
    'b',
    ...lengths.flatMap((length, chain) => Array.from({ length }, (_, cell) => `q${chain}${cell}`)),
  ];
  const lines = [
    'BUF c1 (.A(clk), .Y(clk1)); INV c2 (.A(clk1), .Y(clk2)); INV c3 (.A(clk2), .Y(clk3));',
    'OR2 c4 (.A(a), .B(se1), .Y(open)); CLKGATE c5 (.CLK(clk), .EN(open), .GCLK(gated));',
    'AND2 s1 (.A(scan_enable), .B(test_mode), .Y(se1)); BUF s2 (.A(se1), .Y(se2)); INV r1 (.A(reset), .Y(rn));',
  ];
  for (let gate = 0; gate < 10; gate++) {
    lines.push(`${pick(['NAND2', 'NOR2', 'XOR2'])} g${gate} (.A(${pick(nets)}), .B(${pick(nets)}), .Y(n${gate}));`);
    nets.push(`n${gate}`);
  }
  const chains = lengths.map((length, chain) => {
    let [previous, inversion] = [`si${chain}`, 0];
    const cells = Array.from({ length }, (_, cell) => {
      const name = `${chain}${cell}`;
      const between = pick(['', '', 'BUF', 'INV', 'LATCHN']);
      if (between === 'LATCHN') lines.push(`LATCHN l${name} (.D(${previous}), .EN(clk1), .Q(p${name}));`);
      else if (between) lines.push(`${between} l${name} (.A(${previous}), .Y(p${name}));`);
      const held = (inversion ^= +(between === 'INV'));
      const controls = `.SE(${pick(['se1', 'se2'])}), .CLK(${pick(['clk', 'clk1', 'clk3', 'gated'])}), .RN(rn)`;
      lines.push(
        `SDFFR f${name} (.D(${pick(nets)}), .SI(${between ? `p${name}` : previous}), ${controls}, .Q(q${name}), .QN(m${name}));`,
      );
      const inverts = chance(0.3);
      previous = `${inverts ? 'm' : 'q'}${name}`;
      inversion ^= +inverts;
      return held;
    });
    lines.push(`BUF o${chain} (.A(${previous}), .Y(so${chain}));`);
    return { cells, inversion };
  });
  const ports = 'input clk, reset, scan_enable, test_mode, si0, si1, a, b, output so0, so1, y';
  return {
    chains,
    netlist: await verilog(`module top (${ports});\n${lines.join('\n')}\nBUF o (.A(n9), .Y(y));\nendmodule`),
  };
}

/** Random patterns as STIL, with the responses that a run under scan gives. */
export async function randomStil(netlist: Netlist, count: number, launch: boolean, chainTest = false) {
  const options = { random: count, scan: true, clocks: ['clk'], hold: { reset: '0' } };
  const { responses } = await run(netlist, options, launch);
  const stimulus = (await plan(netlist, options, launch)).stimulus as VectorStimulus;
  const sink = collector();
  writeStil(
    netlist,
    findScanChains(netlist, stimulus.clocks),
    stimulus,
    sink,
    (vector) => responses[vector],
    chainTest,
  );
  return { responses, stil: { path: 'random.stil', text: sink.text } };
}
