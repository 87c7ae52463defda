import { refuse } from '../errors.js';

export interface ConfidenceInterval {
  readonly mean: number;
  /** Infinity until there are two batches. */
  readonly halfWidth: number;
  readonly low: number;
  readonly high: number;
  readonly batches: number;
  /** Between neighbouring batches. Unless it is near 0 the batches are too short, and the interval too narrow. */
  readonly correlation: number;
}

export const FEWEST_BATCHES = 32;

/** P(|T| <= sqrt(degrees) tan(angle)) for Student's t, by the finite series for whole degrees of freedom. */
function centralProbability(angle: number, degrees: number): number {
  const odd = degrees % 2;
  const cosine = Math.cos(angle);
  let sum = 0;
  for (let power = odd, term = odd ? cosine : 1; power <= degrees - 2; power += 2) {
    sum += term;
    term *= (cosine * cosine * (power + 1)) / (power + 2);
  }
  return odd ? (2 / Math.PI) * (angle + Math.sin(angle) * sum) : Math.sin(angle) * sum;
}

/** The t for which P(|T| <= t) is the confidence. */
export function studentFactor(confidence: number, degrees: number): number {
  let angle = 0;
  for (let step = Math.PI / 4; step > 1e-14; step /= 2) {
    if (centralProbability(angle + step, degrees) < confidence) angle += step;
  }
  return Math.sqrt(degrees) * Math.tan(angle);
}

export function requireConfidence(confidence: number): number {
  return confidence > 0 && confidence < 1 ? confidence : refuse('confidence', 'between 0 and 1', confidence);
}

/** Cuts a run into 32 to 63 batches of equal weight, in fixed space: when there are 64, neighbours are joined. */
export class BatchMeans {
  /** Batches completed, the joined ones too: it changes whenever the interval does. */
  completed = 0;
  private readonly means: number[] = [];
  private sum = 0;
  private filled = 0;

  /** A `size` of 0 is chosen from the first weight. It is a power of two, so the choice leaves no trace for long. */
  constructor(private size: number) {}

  add(value: number, weight: number): void {
    this.size ||= Math.max(2 ** Math.floor(Math.log2(weight / (2 * FEWEST_BATCHES))), Number.MIN_VALUE);
    while (this.filled + weight >= this.size) {
      const part = this.size - this.filled;
      this.close((this.sum + value * part) / this.size);
      weight -= part;
    }
    this.sum += value * weight;
    this.filled += weight;
  }

  interval(mean: number, confidence: number): ConfidenceInterval {
    const batches = this.means.length;
    const centre = this.means.reduce((sum, own) => sum + own, 0) / batches;
    const deviations = this.means.map((own) => own - centre);
    const squares = deviations.reduce((sum, own) => sum + own * own, 0);
    const lagged = deviations.reduce((sum, own, index) => sum + own * (deviations[index - 1] ?? 0), 0);
    const error = Math.sqrt(squares / (batches - 1) / batches);
    const halfWidth = batches < 2 ? Infinity : studentFactor(confidence, batches - 1) * error;
    const correlation = squares > 0 ? lagged / squares : 0;
    return { mean, halfWidth, low: mean - halfWidth, high: mean + halfWidth, batches, correlation };
  }

  private close(mean: number): void {
    const { means } = this;
    this.sum = this.filled = 0;
    this.completed++;
    if (means.push(mean) < 2 * FEWEST_BATCHES) return;
    for (let index = 0; index < FEWEST_BATCHES; index++) means[index] = (means[2 * index] + means[2 * index + 1]) / 2;
    means.length = FEWEST_BATCHES;
    this.size *= 2;
  }
}
