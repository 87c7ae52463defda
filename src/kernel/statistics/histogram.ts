import { requireFraction, requireWhole } from '../errors.js';

export interface HistogramOptions {
  /** How many samples are kept, and then set the bins' offset and width. 1,000 by default. */
  readonly samples?: number;
  /** The most bins, besides one at either end for what falls outside. 20 by default. */
  readonly bins?: number;
}

/** The values from `from` up to, but not including, `to`. */
export interface Bin {
  readonly from: number;
  readonly to: number;
  /** A number of samples, or an amount of time. */
  readonly weight: number;
}

interface Sample {
  readonly value: number;
  weight: number;
}

/** Bins of equal width. `weights` has one more at either end. */
class Grid {
  readonly weights: Float64Array;
  readonly whole: boolean;
  private readonly offset: number;
  private readonly width: number;

  constructor(samples: readonly Sample[], mostBins: number) {
    const low = samples.reduce((least, { value }) => Math.min(least, value), Infinity);
    const span = samples.reduce((most, { value }) => Math.max(most, value), -Infinity) - low;
    this.whole = samples.every(({ value }) => Number.isInteger(value));
    this.offset = low;
    // A little wider than the span needs, so that the largest sample lies inside the last bin.
    this.width = this.whole ? Math.ceil((span + 1) / mostBins) : ((span || 1) * (1 + 1e-9)) / mostBins;
    this.weights = new Float64Array(mostBins + 2);
    for (const { value, weight } of samples) this.add(value, weight);
  }

  add(value: number, weight: number): void {
    const index = Math.floor((value - this.offset) / this.width) + 1;
    this.weights[Math.max(0, Math.min(index, this.weights.length - 1))] += weight;
  }

  bins(): Bin[] {
    const { weights, offset, width } = this;
    const bins = Array.from(weights, (weight, index) => ({
      from: index === 0 ? -Infinity : offset + (index - 1) * width,
      to: index === weights.length - 1 ? Infinity : offset + index * width,
      weight,
    }));
    const occupied = ({ weight }: Bin): boolean => weight > 0;
    return bins.slice(bins.findIndex(occupied), bins.findLastIndex(occupied) + 1);
  }
}

/** Keeps every sample until it has enough to choose its bins, and from then on only counts. */
export class Histogram {
  private readonly mostSamples: number;
  private readonly mostBins: number;
  private samples: Sample[] = [];
  private grid: Grid | undefined = undefined;

  constructor({ samples = 1000, bins = 20 }: HistogramOptions) {
    this.mostSamples = requireWhole('samples', samples, 1);
    this.mostBins = requireWhole('bins', bins, 1, 1_000_000);
  }

  /** With `continued`, the weight is more of the last sample's. */
  add(value: number, weight: number, continued: boolean): void {
    if (this.grid !== undefined) this.grid.add(value, weight);
    else if (continued) this.samples[this.samples.length - 1].weight += weight;
    else if (this.samples.push({ value, weight }) > this.mostSamples) {
      this.grid = new Grid(this.samples, this.mostBins);
      this.samples = [];
    }
  }

  reset(): void {
    this.samples = [];
    this.grid = undefined;
  }

  bins(): Bin[] {
    if (this.grid === undefined && this.samples.length === 0) return [];
    return (this.grid ?? new Grid(this.samples, this.mostBins)).bins();
  }

  /** Exact while the samples are kept; later, interpolated within a bin, between the least and greatest value seen. */
  quantile(fraction: number, least: number, greatest: number): number {
    const bins =
      this.grid?.bins() ??
      this.samples.map(({ value, weight }) => ({ from: value, to: value, weight })).sort((a, b) => a.from - b.from);
    let left = requireFraction('a quantile', fraction) * bins.reduce((sum, { weight }) => sum + weight, 0);
    for (const { from, to, weight } of bins) {
      if (weight > 0 && left <= weight) {
        const low = Math.max(from, least);
        const high = Math.min(this.grid?.whole ? to - 1 : to, greatest);
        return low + ((high - low) * left) / weight;
      }
      left -= weight;
    }
    return greatest;
  }
}
