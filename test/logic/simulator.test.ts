import { describe, expect, test } from 'vitest';
import { loadNetlist, simulate } from '../../src/index.js';
import { describeCorpus } from '../support/corpus.js';
import { expectedRuns } from '../support/expected-runs.js';
import { bench, verilog } from '../support/netlists.js';
import { oracleResponses, Unsettled } from '../support/oracle.js';
import { clockPorts, compileDesign, randomDesign, randomRows } from '../support/random-design.js';

/** Each change of a net, as `time=value`. */
async function changes(netlist, net: string, options) {
  const { times, signals } = (await simulate(netlist, { ...options, waveform: [net] })).waveform!;
  return times.map((time, moment) => `${time}=${signals[0].values[moment]}`).join(' ');
}

// Without feedback, the logic of timed cells is folded into their path gates.
test.each([true, false])('equals the oracle on random designs that mix everything (feedback: %s)', async (feedback) => {
  const features = { flipFlops: 4, cells: true, wildClocks: true, latches: true, tristates: true, feedback };
  let compared = 0;
  for (let seed = 1; seed <= 100; seed++) {
    const design = randomDesign(seed, { ...features, gates: 24, delays: [0, 0.5, 1][seed % 3] });
    const options = {
      init: 'X01'[(seed >> 1) % 3],
      period: [undefined, 6, 20, undefined][seed % 4],
      scan: seed % 5 === 0,
    };
    const vectors = randomRows(seed, design, 20, { unknowns: 0.03, scan: options.scan });
    const { responses } = await simulate(compileDesign(design), {
      ...options,
      vectors,
      clocks: clockPorts(design),
      onLoop: 'x',
    });
    try {
      expect(responses, `seed ${seed}`).toEqual(oracleResponses(design, vectors, options));
      compared++;
    } catch (error) {
      if (!(error instanceof Unsettled)) throw error;
    }
  }
  expect(compared).toBeGreaterThan(80);
});

describe('delays', () => {
  const buffer = (delay: string) => verilog(`module top(input a, output y); buf #${delay} (y, a); endmodule`);

  test('rise, fall, and the smaller for X', async () => {
    expect(await changes(await buffer('(3, 5)'), 'y', { vectors: ['1', '0', 'X'], period: 10 })).toBe(
      '0ns=X 3ns=1 15ns=0 23ns=X',
    );
  });

  test('swallow a shorter pulse, and pass one of just their length', async () => {
    const vectors = [...'0001000110000'];
    expect(await changes(await buffer('4'), 'y', { vectors, period: 2 })).toBe('0ns=X 4ns=0 18ns=1 22ns=0');
  });

  test('an evaluation that gives the pending value does not put it off', async () => {
    const netlist = await verilog('module top(input a, b, output y); or #5 (y, a, b); endmodule');
    expect(await changes(netlist, 'y', { vectors: ['10', '11', '01', '01'], period: 2 })).toBe('0ns=X 5ns=1');
  });

  test('a change due at the moment of a read is not seen', async () => {
    const { responses } = await simulate(await buffer('10'), { vectors: ['1', '1'], period: 10 });
    expect(responses).toEqual(['X', '1']);
  });

  test('half of an odd period is exact', async () => {
    const netlist = await bench('INPUT(d)\nOUTPUT(q)\nq = DFF(d)');
    expect(await changes(netlist, 'q', { vectors: ['1'], period: '3001ps' })).toBe('0ns=X 1500500fs=1');
  });

  test('a hazard shows with unit delays, and not with none', async () => {
    const text = 'INPUT(a)\nOUTPUT(y)\nn = NOT(a)\ny = AND(a, n)';
    const options = { vectors: ['0', '1'], period: 10 };
    expect(await changes(await bench(text, { delay: 'unit' }), 'y', options)).toBe('0ns=X 1ns=0 11ns=1 12ns=0');
    expect(await changes(await bench(text), 'y', options)).toBe('0ns=0');
  });
});

describe('storage', () => {
  const register = 'module dff(input d, c, output reg q); always @(posedge c) q <= d; endmodule\n';

  test('a deep zero-delay clock tree causes no race', async () => {
    const netlist = await verilog(`${register} module top(input d, c, output q);
      buf (c1, c), (c2, c1), (c3, c2); dff first(d, c, middle), second(middle, c3, q); endmodule`);
    expect((await simulate(netlist, { vectors: [...'1000'], clocks: ['c'], init: 0 })).responses).toEqual([...'0010']);
  });

  test('data that changes with the edge is too late', async () => {
    const { responses } = await simulate(await verilog(register), { vectors: ['00', '11', '10', '01'] });
    expect(responses).toEqual([...'X001']);
  });

  test('the initial state outlasts the X that start-up leaves on a delayed reset and clock', async () => {
    const netlist = await verilog(`module top(input d, c, r, output reg q);
      not #2 (cn, c); buf #2 (late, r); always @(posedge cn or posedge late) if (late) q <= 0; else q <= d; endmodule`);
    expect((await simulate(netlist, { vectors: ['00', '00'], clocks: ['c'], init: 1 })).responses).toEqual(['1', '0']);
  });
});

test('a chain of 100,000 gates, written backwards, needs no stack', async () => {
  const gates = Array.from({ length: 100_000 }, (_, index) => `n${index} = NOT(n${index + 1})`);
  for (const delay of ['zero', 'unit']) {
    const netlist = await bench(`INPUT(n100000)\nOUTPUT(n0)\n${gates.join('\n')}`, { delay });
    const { responses, loops } = await simulate(netlist, { vectors: ['0', '1'], statistics: true });
    expect([responses, loops]).toEqual([['0', '1'], []]);
  }
});

describeCorpus("gives HOPE's responses", () => {
  test.each(expectedRuns())('$circuit $run', async ({ path, vectors, init, responses }) => {
    const netlist = await loadNetlist(path);
    // Counting events keeps the run on the event simulator.
    for (const statistics of [true, false])
      expect((await simulate(netlist, { vectors, init, statistics })).responses).toEqual(responses());
  });
});
