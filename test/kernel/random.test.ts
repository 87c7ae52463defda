import { expect, test } from 'vitest';
import { Simulation, type RandomStream } from '../../src/kernel/index.js';

const draws = (random: RandomStream, count: number) => Array.from({ length: count }, () => random.uniform());

test('a stream depends on the seed and its name, and on nothing else', () => {
  const [first, second] = [new Simulation({ seed: 7 }), new Simulation({ seed: 7 })];
  draws(second.random('other'), 9);
  expect(draws(first.random('a'), 5)).toEqual(draws(second.random('a'), 5));
  expect(first.random('a')).toBe(first.random('a'));
});

test('streams of neighbouring seeds and names are uncorrelated', () => {
  const streams = [1, 2, 3].flatMap((seed) =>
    ['a', 'b', 'c'].map((name) => draws(new Simulation({ seed }).random(name), 4000)),
  );
  streams.forEach((first, index) => {
    for (const second of streams.slice(0, index)) {
      const correlation = first.reduce((sum, value, at) => sum + 12 * (value - 0.5) * (second[at] - 0.5), 0) / 4000;
      expect(Math.abs(correlation)).toBeLessThan(4 / Math.sqrt(4000));
    }
  });
});

test.each<[string, unknown[], number, number]>([
  ['uniform', [2, 8], 5, 3],
  ['integer', [1, 6], 3.5, 35 / 12],
  ['chance', [0.2], 0.2, 0.16],
  ['pick', [[0, 10]], 5, 25],
  ['exponential', [4], 4, 16],
  ['normal', [-3, 2], -3, 4],
  ['logNormal', [0, 0.25], Math.exp(1 / 32), (Math.exp(1 / 16) - 1) * Math.exp(1 / 16)],
  ['gamma', [3, 2], 6, 12],
  ['beta', [2, 3], 0.4, 0.04],
  ['weibull', [2, 3], 1.5 * Math.sqrt(Math.PI), 9 * (1 - Math.PI / 4)],
  ['pareto', [12, 11], 12, 1.2],
  ['poisson', [7], 7, 7],
  ['binomial', [40, 0.25], 10, 7.5],
  ['geometric', [0.25], 4, 12],
])('%s%j has the mean and variance of theory', (name, parameters, mean, variance) => {
  const simulation = new Simulation();
  const monitor = simulation.monitor(name);
  const random = simulation.random(name);
  for (let draw = 0; draw < 20_000; draw++) monitor.record(Number(random[name](...parameters)));
  expect(Math.abs(monitor.mean - mean)).toBeLessThan(4 * Math.sqrt(variance / 20_000));
  expect(Math.abs(monitor.variance / variance - 1)).toBeLessThan(0.1);
  expect(() => random[name](NaN, NaN)).toThrow('must be');
});
