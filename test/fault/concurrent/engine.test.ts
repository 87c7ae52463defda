import { deserialize, serialize } from 'node:v8';
import { describe, expect, test } from 'vitest';
import { createConcurrentEngine } from '../../../src/fault/concurrent/engine.js';
import { faultUniverse } from '../../../src/fault/universe.js';
import { describeCorpus } from '../../support/corpus.js';
import { checkAgainstOracle, finish, setupFor } from '../../support/engine-checks.js';
import { checkExpectedRun, expectedRuns } from '../../support/expected-runs.js';
import { clockPorts, compileDesign, randomDesign, randomRows } from '../../support/random-design.js';

const grade = (setup, task) => finish(createConcurrentEngine(setup, task));
const seeds = Array.from({ length: Number(process.env.GATEWHEEL_SEEDS ?? 6) }, (_, index) => index + 1);
const everything = { flipFlops: 4, cells: true, wildClocks: true, latches: true, tristates: true, feedback: true };

describe('equals the serial oracle', () => {
  test.each([
    ['combinational', {}, {}],
    ['sequential', { flipFlops: 3 }, {}],
    ['scan', { flipFlops: 3, cells: true, resets: true }, { scan: true }],
    ['launch on capture', { flipFlops: 3, cells: true, resets: true }, { scan: true, transition: true }],
    ['zero-delay feedback', { feedback: true, latches: true, gates: 20 }, {}],
    ['delays, waiting for quiet', { flipFlops: 3, cells: true, delays: 0.7, feedback: true }, {}],
    ['everything, at zero delay', everything, {}],
    ['everything, read with events in flight', { ...everything, delays: 0.6 }, { period: 10 }],
    ['everything, with transition faults', { ...everything, delays: 0.4 }, { period: 16, transition: true }],
    ['everything, under scan', { ...everything, delays: 0.3 }, { period: 12, scan: true }],
  ])('%s', async (_, features, options) => {
    let [detected, missed] = [0, 0];
    for (const seed of seeds) {
      const design = randomDesign(seed, features);
      const rows = randomRows(seed, design, options.transition ? 14 : 8, {
        unknowns: seed % 2 ? 0 : 0.08,
        scan: options.scan,
      });
      const tally = await checkAgainstOracle(design, rows, { ...options, init: 'X01'[seed % 3] }, grade).catch(
        (error) => {
          throw Object.assign(error, { message: `seed ${seed}: ${error.message}` });
        },
      );
      detected += tally.detected;
      missed += tally.possible + tally.undetected;
    }
    expect(Math.min(detected, missed)).toBeGreaterThan(10 * seeds.length);
  });
});

test('goes on from a snapshot at any vector', async () => {
  for (const seed of seeds) {
    const design = randomDesign(seed, { ...everything, delays: 0.5 });
    const netlist = compileDesign(design);
    const stimulus = { vectors: randomRows(seed, design, 12), clocks: clockPorts(design), period: 10 };
    const setup = {
      ...(await setupFor(netlist, stimulus, { init: '0', transition: seed % 2 === 0 })),
      detectionLimit: 2,
    };
    const task = { faults: faultUniverse(netlist, setup.model).representatives };
    let engine = createConcurrentEngine(setup, task);
    for (let vector = 0; vector < 14; vector++) {
      engine.step();
      engine = createConcurrentEngine(setup, task, deserialize(serialize(engine.snapshot())));
    }
    expect(finish(engine)).toEqual(grade(setup, task));
  }
});

describeCorpus("equals HOPE's results", () => {
  const runs = expectedRuns().filter(
    ({ collapsedFaults }) => process.env.GATEWHEEL_ALL_RUNS || collapsedFaults < 12_000,
  );
  test.each(runs)('$circuit $run', (run) => checkExpectedRun(run, grade));
});
