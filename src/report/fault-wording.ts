/** What the text and the HTML report both say of a fault result. */
import { counted, grouped } from '../diagnostics/wording.js';
import { coverageInterval } from '../fault/analysis.js';
import { percentage, type FaultReason, type FaultResult, type FaultSummary } from '../fault/result.js';
import { percent } from './text/layout.js';

export const REASON_WORDS: Record<FaultReason, string> = {
  unexcited: 'never excited',
  unobserved: 'never observed',
  aborted: 'aborted',
  tied: 'tied',
  unused: 'unused',
  blocked: 'blocked',
  redundant: 'redundant',
};

const REASONS_OF = {
  undetected: ['unexcited', 'unobserved', 'aborted'],
  untestable: ['tied', 'unused', 'blocked', 'redundant'],
} as const;

export function describeReasons({ reasons }: FaultSummary, status: keyof typeof REASONS_OF): string {
  return REASONS_OF[status]
    .flatMap((name) => (reasons[name] ? [`${grouped(reasons[name])} ${REASON_WORDS[name]}`] : []))
    .join(', ');
}

export function describeScope({ model, vectors, tests, conditions, shard }: FaultResult): string {
  return [
    `${model} faults`,
    counted(vectors, 'vector') + (tests ? ` in ${counted(tests.length, 'test')}` : ''),
    ...(conditions.scan ? ['full scan'] : []),
    ...(shard ? [`shard ${shard.index} of ${shard.count}`] : []),
  ].join(', ');
}

export function remarksOn(result: FaultResult): string[] {
  const { sample, summary, engines } = result;
  const remarks: string[] = [];
  if (sample) {
    const [low, high] = coverageInterval(result).map(percent);
    remarks.push(
      `A sample of ${grouped(sample.population)} faults: with 95% confidence the fault coverage is ${low} to ${high}.`,
    );
  }
  if (summary.credited > 0)
    remarks.push(`Of the detected, ${grouped(summary.credited)} are credited to scan shifting, not simulated.`);
  if (summary.nDetect) {
    const { n, faults } = summary.nDetect;
    remarks.push(
      `Detected by at least ${counted(n, 'vector')}: ${grouped(faults)} (${percent(percentage(faults, summary.faults))}).`,
    );
  }
  if (summary.looped > 0)
    remarks.push(`With ${counted(summary.looped, 'fault')} the circuit looped, and had the loop set to X.`);
  for (const { engine, faults, reason } of engines)
    remarks.push(`The ${engine} engine took ${counted(faults, 'class', 'classes')}: ${reason}.`);
  return remarks;
}

/** Why the figures may mislead. */
export function warningsOn({ mismatchCount, partial }: FaultResult): string[] {
  return [
    ...(mismatchCount
      ? [`The good circuit misses ${counted(mismatchCount, 'expected value')} of the stimulus; sim shows where.`]
      : []),
    ...(partial ? ['Partial: the run did not reach the end of the stimulus, so the coverage is a lower bound.'] : []),
  ];
}
