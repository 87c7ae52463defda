/** What can be read from a result alone, so from a stored or merged one too. */
import { percentage, type FaultCounts, type FaultRecord, type FaultResult } from './result.js';

export interface ModuleCoverage extends FaultCounts {
  /** The instance path; empty for the top. A module counts only its own instances, not those of the modules in it. */
  readonly module: string;
  readonly faultCoverage: number;
}

/** Read from the instance's name, which serves flattened netlists too. */
export function moduleOf({ instance }: FaultRecord): string {
  return instance?.slice(0, Math.max(instance.lastIndexOf('.'), instance.lastIndexOf('/'), 0)) ?? '';
}

/** The worst first. */
export function coverageByModule({ faults }: Pick<FaultResult, 'faults'>): ModuleCoverage[] {
  const byModule = new Map<string, Record<keyof FaultCounts, number>>();
  for (const fault of faults) {
    const module = moduleOf(fault);
    let counts = byModule.get(module);
    if (!counts) byModule.set(module, (counts = { faults: 0, detected: 0, possible: 0, undetected: 0, untestable: 0 }));
    counts.faults++;
    counts[fault.status]++;
  }
  return [...byModule]
    .map(([module, counts]) => ({ module, ...counts, faultCoverage: percentage(counts.detected, counts.faults) }))
    .sort((first, second) => first.faultCoverage - second.faultCoverage || second.faults - first.faults);
}

export interface VectorCoverage {
  readonly vector: number;
  /** The faults that it is the first to detect. */
  readonly added: number;
  /** The coverage after it, with the credited faults counted from the start. */
  readonly faultCoverage: number;
}

/** Only the vectors that add something. */
export function coverageByVector({ faults, summary }: Pick<FaultResult, 'faults' | 'summary'>): VectorCoverage[] {
  const added = new Map<number, number>();
  for (const { vector } of faults) if (vector !== null) added.set(vector, (added.get(vector) ?? 0) + 1);
  let detected = summary.credited;
  return [...added]
    .sort(([first], [second]) => first - second)
    .map(([vector, count]) => ({
      vector,
      added: count,
      faultCoverage: percentage((detected += count), summary.faults),
    }));
}

/** The runs of vectors that are the first to detect nothing, as first and last. */
export function idleVectors(result: Pick<FaultResult, 'faults' | 'summary' | 'vectors'>): [number, number][] {
  const runs: [number, number][] = [];
  let previous = 0;
  for (const vector of [...coverageByVector(result).map(({ vector }) => vector), result.vectors + 1]) {
    if (vector > previous + 1) runs.push([previous + 1, vector - 1]);
    previous = vector;
  }
  return runs;
}

const NORMAL_975 = 1.959964;

/** For a sampled result, Wilson's 95% interval for the fault coverage, narrowed for drawing without replacement. */
export function coverageInterval({ sample, summary }: Pick<FaultResult, 'sample' | 'summary'>): [number, number] {
  const { faults, detected, faultCoverage } = summary;
  if (!sample || faults >= sample.population) return [faultCoverage, faultCoverage];
  const share = detected / faults;
  const spread = (NORMAL_975 ** 2 * (sample.population - faults)) / (sample.population - 1) / faults;
  const centre = share + spread / 2;
  const half = Math.sqrt(spread * share * (1 - share) + spread ** 2 / 4);
  return [Math.max(0, (100 * (centre - half)) / (1 + spread)), Math.min(100, (100 * (centre + half)) / (1 + spread))];
}
