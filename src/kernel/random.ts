import {
  randomBeta,
  randomBinomial,
  randomExponential,
  randomGamma,
  randomGeometric,
  randomNormal,
  randomPareto,
  randomPoisson,
  randomWeibull,
} from 'd3-random';
import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64';
import { uniformInt } from 'pure-rand/distribution/uniformInt';
import { xoroshiro128plusFromState } from 'pure-rand/generator/xoroshiro128plus';
import type { RandomGenerator } from 'pure-rand/types/RandomGenerator';
import { refuse, requireFinite, requireFraction, requirePositive, requireWhole } from './errors.js';

/** Hashes a text to a generator's 128 bits of state, so that streams start far apart in its period. */
function stateFor(text: string): number[] {
  return [0x243f6a88, 0x13198a2e, 0x299f31d0, 0x452821e6].map((word) => {
    for (let index = 0; index < text.length; index++) {
      word = Math.imul(word ^ text.charCodeAt(index), 0x85ebca6b);
      word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
      word ^= word >>> 16;
    }
    return word;
  });
}

/** Random numbers that depend only on the seed and the stream's name, and not on what other streams draw. */
export class RandomStream {
  private readonly generator: RandomGenerator;
  private readonly source = (): number => uniformFloat64(this.generator);
  private readonly standardExponential = randomExponential.source(this.source)(1);
  private readonly standardNormal = randomNormal.source(this.source)(0, 1);

  constructor(
    seed: number,
    readonly name: string,
  ) {
    this.generator = xoroshiro128plusFromState(stateFor(`${requireWhole('seed', seed, 0)}:${name}`));
  }

  /** From `low` up to, but not including, `high`. */
  uniform(low = 0, high = 1): number {
    if (!(requireFinite('high', high) >= requireFinite('low', low))) refuse('high', `${low} or more`, high);
    return low + (high - low) * this.source();
  }

  /** From `low` to `high`, both included. */
  integer(low: number, high: number): number {
    return uniformInt(
      this.generator,
      requireWhole('low', low, -Number.MAX_SAFE_INTEGER),
      requireWhole('high', high, low),
    );
  }

  chance(probability: number): boolean {
    return this.source() < requireFraction('probability', probability);
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.integer(0, requireWhole('the number of items', items.length, 1) - 1)];
  }

  exponential(mean: number): number {
    return requirePositive('mean', mean) * this.standardExponential();
  }

  normal(mean: number, deviation: number): number {
    return requireFinite('mean', mean) + requirePositive('deviation', deviation) * this.standardNormal();
  }

  /** The parameters are those of the logarithm. */
  logNormal(mean: number, deviation: number): number {
    return Math.exp(this.normal(mean, deviation));
  }

  /** A whole shape gives the Erlang distribution. */
  gamma(shape: number, scale: number): number {
    return randomGamma.source(this.source)(requirePositive('shape', shape), requirePositive('scale', scale))();
  }

  beta(alpha: number, beta: number): number {
    return randomBeta.source(this.source)(requirePositive('alpha', alpha), requirePositive('beta', beta))();
  }

  weibull(shape: number, scale: number): number {
    return randomWeibull.source(this.source)(requirePositive('shape', shape), 0, requirePositive('scale', scale))();
  }

  pareto(shape: number, least: number): number {
    return requirePositive('least', least) * randomPareto.source(this.source)(requirePositive('shape', shape))();
  }

  poisson(mean: number): number {
    return randomPoisson.source(this.source)(requirePositive('mean', mean))();
  }

  binomial(trials: number, probability: number): number {
    const draw = randomBinomial.source(this.source);
    return draw(requireWhole('trials', trials, 0), requireFraction('probability', probability))();
  }

  /** The number of trials up to and including the first success. */
  geometric(probability: number): number {
    return randomGeometric.source(this.source)(requireFraction('probability', probability))();
  }
}
