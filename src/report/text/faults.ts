import { counted, grouped, listed } from '../../diagnostics/wording.js';
import { coverageByModule, coverageByVector, coverageInterval, idleVectors } from '../../fault/analysis.js';
import type { Candidate } from '../../fault/diagnosis.js';
import { siteName } from '../../fault/notation.js';
import { percentage, type FaultReason, type FaultResult, type FaultStatus } from '../../fault/result.js';
import { columns, percent, type Paint } from './layout.js';
import { formatSimulatedLoop } from './loops.js';

const SHOWN_ROWS = 20;

export const REASON_WORDS: Record<FaultReason, string> = {
  unexcited: 'never excited',
  unobserved: 'never observed',
  aborted: 'aborted',
  tied: 'tied',
  unused: 'unused',
  blocked: 'blocked',
  redundant: 'redundant',
};

export function formatFaults(result: FaultResult, paint: Paint): string[] {
  const { design, model, vectors, summary, engines, sample, shard, tests, partial, mismatchCount } = result;
  const reasons = (...names: FaultReason[]): string =>
    names
      .flatMap((name) => (summary.reasons[name] ? [`${grouped(summary.reasons[name])} ${REASON_WORDS[name]}`] : []))
      .join(', ');
  const row = (status: FaultStatus, remark = ''): string[] => [
    status,
    grouped(summary[status]),
    grouped(summary.collapsed[status]),
    remark,
  ];
  const scope = [
    `${model} faults`,
    counted(vectors, 'vector') + (tests ? ` in ${counted(tests.length, 'test')}` : ''),
    ...(result.conditions.scan ? ['full scan'] : []),
    ...(shard ? [`shard ${shard.index} of ${shard.count}`] : []),
  ];
  const lines = [
    ...(result.loops ?? []).flatMap((loop) => [...formatSimulatedLoop(loop, paint), '']),
    `${paint('bold', design)}: ${scope.join(', ')}`,
    '',
    ...columns(
      [
        ['', 'faults', 'collapsed'],
        row(
          'detected',
          summary.credited > 0 ? `${grouped(summary.credited)} credited to scan shifting, not simulated` : '',
        ),
        row('possible'),
        row('undetected', reasons('unexcited', 'unobserved', 'aborted')),
        row('untestable', reasons('tied', 'unused', 'blocked', 'redundant')),
        ['all', grouped(summary.faults), grouped(summary.collapsed.faults)],
      ],
      'lrr',
    ),
    '',
    `  fault coverage  ${paint('bold', percent(summary.faultCoverage))}`,
    `  test coverage   ${paint('bold', percent(summary.testCoverage))}`,
    '',
  ];
  if (sample) {
    const [low, high] = coverageInterval(result);
    lines.push(
      `A sample of ${grouped(sample.population)} faults: with 95% confidence the fault coverage is ${percent(low)} to ${percent(high)}.`,
    );
  }
  if (summary.nDetect) {
    const { n, faults } = summary.nDetect;
    lines.push(
      `Detected by at least ${counted(n, 'vector')}: ${grouped(faults)} (${percent(percentage(faults, summary.faults))}).`,
    );
  }
  if (summary.looped > 0)
    lines.push(`With ${counted(summary.looped, 'fault')} the circuit looped, and had the loop set to X.`);
  for (const { engine, faults, reason } of engines)
    lines.push(paint('dim', `The ${engine} engine took ${counted(faults, 'class', 'classes')}: ${reason}.`));
  if (mismatchCount) {
    lines.push(
      paint(
        'red',
        `The good circuit misses ${counted(mismatchCount, 'expected value')} of the stimulus; sim shows where.`,
      ),
    );
  }
  if (partial)
    lines.push(
      paint('yellow', 'Partial: the run did not reach the end of the stimulus, so the coverage is a lower bound.'),
    );
  return lines;
}

function abridged(header: string[], rows: string[][], alignment: string): string[] {
  const rest = rows.length > SHOWN_ROWS ? [`  … and ${grouped(rows.length - SHOWN_ROWS)} more`] : [];
  return [...columns([header, ...rows.slice(0, SHOWN_ROWS)], alignment), ...rest];
}

export function formatFaultDetails(result: FaultResult, paint: Paint): string[] {
  const modules = coverageByModule(result).map(({ module, faults, detected, faultCoverage }) => [
    module || '(top)',
    grouped(faults),
    grouped(detected),
    percent(faultCoverage),
  ]);
  const curve = coverageByVector(result);
  const stride = Math.ceil(curve.length / (SHOWN_ROWS - 1));
  const points = curve.filter((_, index) => index % stride === 0 || index === curve.length - 1);
  const idle = idleVectors(result);
  const idleCount = idle.reduce((count, [first, last]) => count + last - first + 1, 0);
  const left = result.faults.filter(({ status }) => status === 'undetected' || status === 'possible');
  const leftRows = left.map((fault) => [
    siteName(fault),
    fault.type,
    fault.net,
    fault.reason ? REASON_WORDS[fault.reason] : 'possibly detected',
  ]);
  return [
    paint('bold', 'By module, the worst first'),
    ...abridged(['module', 'faults', 'detected', 'coverage'], modules, 'lrrr'),
    '',
    paint('bold', 'By vector'),
    ...columns(
      [
        ['vector', 'adds', 'coverage'],
        ...points.map(({ vector, added, faultCoverage }) => [grouped(vector), grouped(added), percent(faultCoverage)]),
      ],
      'rrr',
    ),
    ...(idle.length > 0
      ? [
          `  ${counted(idleCount, 'vector adds', 'vectors add')} nothing: ${listed(
            idle.map(([first, last]) => (first === last ? `${first}` : `${first}-${last}`)),
            12,
          )}`,
        ]
      : []),
    ...(left.length > 0 ? ['', paint('bold', 'Left'), ...abridged(['site', 'fault', 'net', 'why'], leftRows, '')] : []),
  ];
}

export function formatDiagnosis(
  { design, failures, candidates }: { design: string; failures: number; candidates: readonly Candidate[] },
  paint: Paint,
): string[] {
  const title = `${paint('bold', design)}: ${counted(failures, 'failure')}, ${counted(candidates.length, 'candidate')}`;
  if (candidates.length === 0) return [title];
  const rows = candidates.map(({ rank, score, matched, unexplained, unseen, faults }) => [
    String(rank),
    percent(score),
    ...[matched, unexplained, unseen].map(grouped),
    listed(
      faults.map((fault) => `${siteName(fault)} ${fault.type}`),
      4,
    ),
  ]);
  return [
    title,
    '',
    ...abridged(['rank', 'score', 'matched', 'unexplained', 'unseen', 'equivalent faults'], rows, 'rrrrr'),
  ];
}
