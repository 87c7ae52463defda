import { describe, expect, test } from 'vitest';
import { Simulation } from '../../../src/kernel/index.js';
import { studentFactor } from '../../../src/kernel/statistics/batch-means.js';

/** 4 until time 1, then 0, then 2 from time 3; and 100 for no time at all. */
function steps() {
  const simulation = new Simulation();
  const level = simulation.variable('level', 4);
  const byTime = level.monitor({ histogram: { samples: 3 } });
  const bySample = level.monitor({ weighting: 'sample' });
  [1, 1, 3, 3].forEach((time, index) => simulation.scheduleAt(time, () => (level.value = [100, 0, 2, 2][index])));
  return { simulation, byTime, bySample };
}

test('weighted by time, the first and last values count for as long as they held', () => {
  const { simulation, byTime, bySample } = steps();
  expect([byTime.mean, byTime.weight, bySample.mean]).toEqual([4, 0, NaN]);
  simulation.run({ until: 8 });
  expect([byTime.mean, byTime.minimum, byTime.maximum, byTime.weight]).toEqual([14 / 8, 0, 4, 8]);
  expect(byTime.variance).toBeCloseTo(36 / 8 - (14 / 8) ** 2, 12);
  expect([bySample.count, bySample.mean, bySample.maximum]).toEqual([4, 26, 100]);
  expect(bySample.variance).toBeCloseTo((74 ** 2 + 26 ** 2 + 2 * 24 ** 2) / 3, 9);
});

test('reading between runs changes nothing', () => {
  const [whole, pieces] = [steps(), steps()];
  whole.simulation.run({ until: 8 });
  for (let until = 0.25; until <= 8; until += 0.25) {
    pieces.simulation.run({ until });
    expect(pieces.byTime.weight).toBe(until);
  }
  const figures = ({ mean, variance, count }) => [mean.toFixed(12), variance.toFixed(12), count];
  expect(figures(pieces.byTime)).toEqual(figures(whole.byTime));
  expect(pieces.byTime.bins()).toEqual(whole.byTime.bins());
  expect(pieces.byTime.confidenceInterval().halfWidth).toBeCloseTo(whole.byTime.confidenceInterval().halfWidth, 12);
});

test('a reset forgets the warm-up, and keeps the value that holds', () => {
  const { simulation, byTime, bySample } = steps();
  simulation.run({ until: 2 });
  simulation.resetStatistics();
  simulation.run({ until: 6 });
  expect([byTime.mean, byTime.maximum, byTime.weight, bySample.count]).toEqual([1.5, 2, 4, 2]);
  expect(byTime.bins().map(({ weight }) => weight)).toEqual([1, 0, 3]);
});

test('a large offset does not spoil the variance, and what is no number is refused', () => {
  const monitor = new Simulation().monitor('m');
  for (const value of [1, 2, 3]) monitor.record(1e12 + value);
  expect(monitor.standardDeviation).toBe(1);
  expect(() => monitor.record(NaN)).toThrow("a value of monitor 'm' must be a finite number");
  expect(() => monitor.bins()).toThrow('keeps no histogram');
});

describe('a histogram', () => {
  test('keeps samples first, then fixes its bins and counts what falls outside', () => {
    const monitor = new Simulation().monitor('m', { histogram: { samples: 4, bins: 2 } });
    expect(monitor.bins()).toEqual([]);
    for (const value of [10, 13, 11, 10]) monitor.record(value);
    expect([0, 0.5, 0.75, 1].map((fraction) => monitor.quantile(fraction))).toEqual([10, 10, 11, 13]);
    for (const value of [12, 3, 99, 14]) monitor.record(value);
    expect(monitor.bins()).toEqual([
      { from: -Infinity, to: 10, weight: 1 },
      { from: 10, to: 12, weight: 3 },
      { from: 12, to: 14, weight: 2 },
      { from: 14, to: Infinity, weight: 2 },
    ]);
    expect([monitor.quantile(0), monitor.quantile(1)]).toEqual([3, 99]);
  });

  test('gives the quantiles of theory from its bins', () => {
    const simulation = new Simulation();
    const monitor = simulation.monitor('m', { histogram: { bins: 50 } });
    for (let draw = 0; draw < 50_000; draw++) monitor.record(simulation.random('r').exponential(1));
    for (const fraction of [0.1, 0.5, 0.9]) expect(monitor.quantile(fraction)).toBeCloseTo(-Math.log(1 - fraction), 1);
  });
});

describe('batch means', () => {
  test.each([
    [0.95, 1, 12.706],
    [0.95, 2, 4.303],
    [0.9, 5, 2.015],
    [0.99, 30, 2.75],
    [0.95, 60, 2.0],
  ])("Student's t for %d and %d degrees is the tables' %d", (confidence, degrees, published) => {
    expect(studentFactor(confidence, degrees)).toBeCloseTo(published, 3);
  });

  /** An autoregressive series about 10, whose neighbours are much alike. */
  function wandering(seed: number, weighting: 'time' | 'sample') {
    const simulation = new Simulation({ seed });
    const random = simulation.random('noise');
    const monitor = simulation.monitor('m', { weighting });
    simulation.fork('source', function* () {
      for (let deviation = 0; ; yield random.uniform(0, 2)) {
        monitor.record(10 + (deviation = 0.9 * deviation + random.normal(0, 1)));
      }
    });
    return { simulation, monitor };
  }

  test.each(['time', 'sample'] as const)(
    'by %s, intervals cover the true mean about as often as they claim',
    (weighting) => {
      let covered = 0;
      for (let seed = 0; seed < 150; seed++) {
        const { simulation, monitor } = wandering(seed, weighting);
        simulation.run({ until: 4500 });
        const { low, high } = monitor.confidenceInterval(0.9);
        covered += Number(low < 10 && 10 < high);
      }
      expect(covered).toBeGreaterThan(120);
      expect(covered).toBeLessThan(146);
    },
  );

  test('the stopping rule runs about as long as theory asks for its precision', () => {
    const { simulation, monitor } = wandering(1, 'sample');
    expect(simulation.run({ stopWhen: monitor.stoppingRule({ precision: 0.01 }) })).toBe('condition');
    expect(monitor.confidenceInterval().halfWidth).toBeLessThanOrEqual(0.01 * monitor.mean);
    // The variance of the mean is 100 / n, so n is near (2 * 10 / 0.1)^2.
    expect(Math.abs(Math.log2(monitor.count / 40_000))).toBeLessThan(1);
  });

  test('the stopping rule is not met by a value that still drifts', () => {
    const monitor = new Simulation().monitor('m');
    const met = monitor.stoppingRule({ precision: 0.1 });
    for (let index = 0; index < 5000; index++) monitor.record(1e6 + index);
    expect(met()).toBe(false);
  });
});
