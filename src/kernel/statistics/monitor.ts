import type { Driver } from '../driver.js';
import { misuse, refuse, requireOneOf, requirePositive, requireWhole } from '../errors.js';
import type { QueueMonitors } from '../wait-queue.js';
import { BatchMeans, FEWEST_BATCHES, requireConfidence, type ConfidenceInterval } from './batch-means.js';
import { Histogram, type Bin, type HistogramOptions } from './histogram.js';

const WEIGHTINGS = ['time', 'sample'] as const;
export type Weighting = (typeof WEIGHTINGS)[number];

export interface MonitorOptions {
  /** By `time`, a value counts for as long as it holds. By `sample`, each counts once. */
  readonly weighting?: Weighting;
  /** Keeps a histogram too; `{}` for the defaults. */
  readonly histogram?: HistogramOptions;
}

export interface StoppingRule {
  /** The half-width of the confidence interval that is wanted, as a fraction of the mean. */
  readonly precision: number;
  /** 0.95 by default. */
  readonly confidence?: number;
  /** The fewest values to record before stopping. 1,000 by default. */
  readonly minimumCount?: number;
}

/** Batches that are more alike than this are taken to be too short to trust. */
const MOST_CORRELATION = 0.2;

/** Running totals, by West's weighted form of Welford's method. */
class Totals {
  count = 0;
  weight = 0;
  mean = 0;
  squares = 0;
  minimum = Infinity;
  maximum = -Infinity;

  constructor(readonly batches: BatchMeans) {}

  add(value: number, weight: number): void {
    const deviation = value - this.mean;
    this.weight += weight;
    this.mean += deviation * (weight / this.weight);
    this.squares += weight * deviation * (value - this.mean);
    if (value < this.minimum) this.minimum = value;
    if (value > this.maximum) this.maximum = value;
    this.batches.add(value, weight);
  }
}

/**
 * The statistics of one quantity. Weighted by time, every reading takes in the present value up to the present time,
 * so there is nothing to finalise, and a value that holds for no time counts for nothing.
 */
export class Monitor {
  private totals: Totals;
  private readonly histogram: Histogram | undefined;
  /** For weighting by time: the value that holds, the time up to which it is counted, and whether any of it is. */
  private current = NaN;
  private countedTo = NaN;
  private continued = false;

  /** @internal */
  constructor(
    private readonly driver: Driver,
    readonly name: string,
    readonly weighting: Weighting,
    histogram: HistogramOptions | undefined,
  ) {
    this.totals = this.freshTotals();
    this.histogram = histogram && new Histogram(histogram);
  }

  /** The values recorded. */
  get count(): number {
    return this.totals.count;
  }

  /** The time observed, or the number of samples. */
  get weight(): number {
    return this.upToNow().weight;
  }

  /** While there is no weight: the present value, or NaN if there is none. So too the minimum and maximum. */
  get mean(): number {
    return this.weight > 0 ? this.totals.mean : this.current;
  }

  get minimum(): number {
    return this.weight > 0 ? this.totals.minimum : this.current;
  }

  get maximum(): number {
    return this.weight > 0 ? this.totals.maximum : this.current;
  }

  /** By sample, the unbiased estimate. */
  get variance(): number {
    const divisor = this.weighting === 'time' ? this.weight : this.weight - 1;
    return divisor > 0 ? this.totals.squares / divisor : NaN;
  }

  get standardDeviation(): number {
    return Math.sqrt(this.variance);
  }

  record(value: number): void {
    if (!Number.isFinite(value)) refuse(`a value of monitor '${this.name}'`, 'a finite number', value);
    this.totals.count++;
    if (this.weighting === 'sample') this.add(value, 1);
    else if (value !== this.current) {
      // During a paced run's sleep, this brings the clock up to date.
      this.driver.endSleep?.();
      this.upToNow();
      this.current = value;
      this.countedTo = this.driver.now;
      this.continued = false;
    }
  }

  /** Forgets the past, as after a warm-up. A value weighted by time goes on holding. */
  reset(): void {
    this.upToNow();
    this.totals = this.freshTotals();
    this.histogram?.reset();
    this.continued = false;
  }

  /** The histogram, from its first occupied bin to its last. */
  bins(): Bin[] {
    return this.requireHistogram().bins();
  }

  /** The value below which that fraction of the weight lies. Needs a histogram. */
  quantile(fraction: number): number {
    return this.requireHistogram().quantile(fraction, this.minimum, this.maximum);
  }

  /** For the mean in the steady state, by batch means. */
  confidenceInterval(confidence = 0.95): ConfidenceInterval {
    return this.upToNow().batches.interval(this.mean, requireConfidence(confidence));
  }

  /** A test for `stopWhen`: whether the mean is known that precisely, from batches that look independent. */
  stoppingRule({ precision, confidence = 0.95, minimumCount = 1000 }: StoppingRule): () => boolean {
    requirePositive('precision', precision);
    requireConfidence(confidence);
    requireWhole('minimumCount', minimumCount, 0);
    let judged: { batches: BatchMeans; completed: number; met: boolean } | undefined;
    return () => {
      const { batches, count } = this.totals;
      if (count < minimumCount) return false;
      if (judged?.batches !== batches || judged.completed !== batches.completed) {
        const found = this.confidenceInterval(confidence);
        const trusted = found.batches >= FEWEST_BATCHES && found.correlation <= MOST_CORRELATION;
        const met = trusted && found.halfWidth <= precision * Math.abs(found.mean);
        judged = { batches, completed: batches.completed, met };
      }
      return judged.met;
    };
  }

  private freshTotals(): Totals {
    return new Totals(new BatchMeans(this.weighting === 'sample' ? 1 : 0));
  }

  private add(value: number, weight: number): void {
    this.totals.add(value, weight);
    this.histogram?.add(value, weight, this.continued);
  }

  private upToNow(): Totals {
    const { now, timeBase } = this.driver;
    if (now > this.countedTo) {
      this.add(this.current, timeBase.toTime(now - this.countedTo));
      this.countedTo = now;
      this.continued = true;
    }
    return this.totals;
  }

  private requireHistogram(): Histogram {
    this.upToNow();
    return this.histogram ?? misuse(`monitor '${this.name}' keeps no histogram; make it with { histogram: {} }`);
  }
}

/** Makes a simulation's monitors, and keeps them so that all can be reset. */
export class Monitors {
  private readonly all: Monitor[] = [];

  constructor(readonly driver: Driver) {}

  make(name: string, weighting: Weighting, histogram: HistogramOptions | undefined): Monitor {
    const monitor = new Monitor(this.driver, name, requireOneOf('weighting', weighting, WEIGHTINGS), histogram);
    this.all.push(monitor);
    return monitor;
  }

  makeForQueue(name: string, histogram: HistogramOptions | undefined): QueueMonitors {
    return {
      queueLength: this.make(`${name} queue length`, 'time', histogram),
      queueTime: this.make(`${name} queue time`, 'sample', histogram),
    };
  }

  reset(): void {
    for (const monitor of this.all) monitor.reset();
  }
}
