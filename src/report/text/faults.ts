import { counted, grouped, listed } from '../../diagnostics/wording.js';
import { coverageByModule, coverageByVector, idleVectors } from '../../fault/analysis.js';
import type { Candidate } from '../../fault/diagnosis.js';
import { siteName } from '../../fault/notation.js';
import type { FaultResult, FaultStatus } from '../../fault/result.js';
import { describeReasons, describeScope, REASON_WORDS, remarksOn, warningsOn } from '../fault-wording.js';
import { columns, percent, type Paint } from './layout.js';
import { formatSimulatedLoop } from './loops.js';

const SHOWN_ROWS = 20;

export function formatFaults(result: FaultResult, paint: Paint): string[] {
  const { design, summary, loops = [] } = result;
  const row = (status: FaultStatus): string[] => [status, grouped(summary[status]), grouped(summary.collapsed[status])];
  const rows = [
    ['', 'faults', 'collapsed'],
    row('detected'),
    row('possible'),
    [...row('undetected'), describeReasons(summary, 'undetected')],
    [...row('untestable'), describeReasons(summary, 'untestable')],
    ['all', grouped(summary.faults), grouped(summary.collapsed.faults)],
  ];
  return [
    ...loops.flatMap((loop) => [...formatSimulatedLoop(loop, paint), '']),
    `${paint('bold', design)}: ${describeScope(result)}`,
    '',
    ...columns(rows, 'lrr'),
    '',
    `  fault coverage  ${paint('bold', percent(summary.faultCoverage))}`,
    `  test coverage   ${paint('bold', percent(summary.testCoverage))}`,
    '',
    ...remarksOn(result),
    ...warningsOn(result).map((warning) => paint('yellow', warning)),
  ];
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
