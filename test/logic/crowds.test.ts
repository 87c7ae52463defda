/** What small designs never reach: bundles of changes, loans of the event lists, and outgrowing the room for those. */
import { describe, expect, test, vi } from 'vitest';
import { loadNetlist, simulate } from '../../src/index.js';
import { Executive } from '../../src/kernel/executive.js';
import { MOST_LENT } from '../../src/kernel/loan-terms.js';
import { LogicSimulator } from '../../src/logic/simulator.js';
import { stubbornBench } from '../campaign/campaigns.js';
import { verilog } from '../support/netlists.js';
import { oracleResponses } from '../support/oracle.js';
import { clockPorts, compileDesign, randomDesign, randomRows } from '../support/random-design.js';
import { seededRandom } from '../support/random.js';

test.each([1, 2, 3])(
  'a design of hundreds of gates equals the oracle, with events in flight: seed %i',
  async (seed) => {
    const design = randomDesign(seed, { gates: 400, flipFlops: 30, cells: true, delays: [0.5, 1][seed % 2] });
    const options = { init: '0', period: 4 + 6 * seed };
    const vectors = randomRows(seed, design, 12, { unknowns: 0.01 });
    const { responses } = await simulate(compileDesign(design), { ...options, vectors, clocks: clockPorts(design) });
    expect(responses).toEqual(oracleResponses(design, vectors, options));
  },
);

/** Layers of XORs, so that every change goes on. */
function mesh(width: number, depth: number, delayOf: () => number): string {
  const net = (layer: number, place: number) => (layer < 0 ? `a[${place % 8}]` : `n${layer}_${place % width}`);
  const gates = Array.from({ length: width * depth }, (_, gate) => {
    const [layer, place] = [Math.floor(gate / width), gate % width];
    return `xor #${delayOf()} (${net(layer, place)}, ${net(layer - 1, place)}, ${net(layer - 1, 3 * place + 1)});`;
  });
  return `module top(input [7:0] a, output y); ${gates.join('\n')} assign y = ${net(depth - 1, 0)}; endmodule`;
}

describe('lent lists give what the executive alone does', () => {
  const { below } = seededRandom(7);

  /** All values and the counts of events, at moments that mostly find changes in flight. */
  function history(circuit, shared: Executive | undefined, period: number, steps: number) {
    const simulator = new LogicSimulator(circuit, shared, { initial: 0 });
    const random = seededRandom(1);
    const scheduled = vi.spyOn(simulator.executive, 'schedule');
    const moments = Array.from({ length: steps }, () => {
      circuit.inputs.forEach((_, input) => simulator.setInput(input, random.below(2)));
      simulator.runBefore(simulator.executive.now + 1 + random.below(period));
      return `${simulator.values.join('')} ${JSON.stringify(simulator.executive.counts)}`;
    });
    return { moments, scheduled: scheduled.mock.calls.length, executive: simulator.executive };
  }

  test.each([
    ['one delay', () => 1, 12],
    ['a few delays', () => 1 + below(4), 40],
    ['scattered delays', () => 20 + below(400), 4000],
    ['delays on both sides of the threshold', () => [3, 700, 5000, 90_000][below(4)] + below(9), 200_000],
  ])('%s', async (_, delayOf, period) => {
    const { circuit } = await verilog(mesh(40, 8, delayOf));
    const [lent, alone] = [history(circuit, undefined, period, 60), history(circuit, new Executive(), period, 60)];
    expect(lent.moments).toEqual(alone.moments);
    expect(lent.scheduled).toBeLessThan(alone.scheduled);
  });

  test('with more events pending than there is room to lend', async () => {
    const { circuit } = await verilog(mesh(MOST_LENT + 2000, 1, () => 1 + below(50)));
    const [lent, alone] = [history(circuit, undefined, 40, 6), history(circuit, new Executive(), 40, 6)];
    expect(lent.executive.pool.time.length).toBeGreaterThan(MOST_LENT);
    expect(lent.moments).toEqual(alone.moments);
  });

  test('after they have run empty many times', async () => {
    const { circuit } = await verilog(mesh(2, 1, () => 3000));
    expect(history(circuit, undefined, 1e7, 600).moments).toEqual(history(circuit, new Executive(), 1e7, 600).moments);
  });
});

test('changes in bundles give what single ones do, and each is counted', async () => {
  const netlist = await loadNetlist({ path: 'crowd.bench', text: stubbornBench(3000) }, { delay: 'unit' });
  const options = { random: 30, init: 0, period: 8 } as const;
  const [bundled, single] = [
    await simulate(netlist, options),
    await simulate(netlist, { ...options, statistics: true }),
  ];
  expect(bundled.responses).toEqual(single.responses);
  expect(new Set(single.responses).size).toBeGreaterThan(20);
  const { executed, kinds } = single.statistics!;
  expect(kinds.reduce((sum, { count }) => sum + count, 0)).toBe(executed);
});

test('a swallowed pulse counts as a cancelled event', async () => {
  const netlist = await verilog('module top(input a, output y); buf #4 (y, a); endmodule');
  const { statistics } = await simulate(netlist, { vectors: [...'0001000'], period: 2, statistics: true });
  expect(statistics!.kinds).toEqual([
    { kind: 'cancelled', count: 1 },
    { kind: 'line change', count: 1 },
  ]);
});

test('there is room for a design in which every gate is a group of its own', async () => {
  const gates = Array.from({ length: 15_000 }, (_, gate) => `or (n${gate + 1}, n${gate}, n${gate + 1});`);
  const netlist = await verilog(`module top(input n0, output n15000); ${gates.join('\n')} endmodule`);
  expect((await simulate(netlist, { vectors: ['0', '1', '0'] })).responses).toEqual(['X', '1', '1']);
});
