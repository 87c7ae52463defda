import { counted, grouped } from '../../diagnostics/wording.js';
import type { EventStatistics, Explanation, SimulationResult, Waveform } from '../../logic/simulation-result.js';
import type { UnknownCause } from '../../logic/unknown-tracer.js';
import { columns, place, type Paint } from './layout.js';
import { formatSimulatedLoop, loopAdvice } from './loops.js';

const SHOWN_FINDINGS = 10;
const SHOWN_MOMENTS = 32;

const CAUSES: Record<UnknownCause, string> = {
  'never-set': 'is storage that was never reset or loaded; reset it, or pass --init',
  'unknown-input': 'is an input that the stimulus leaves at X',
  floating: 'floats: nothing drives it',
  contention: 'has contention: its drivers disagree',
  constant: 'is tied to X, or comes from a black box',
  loop: 'was set to X in a loop',
  'timing-violation': 'was set to X by a timing violation',
  feedback: 'is in feedback that nothing has forced to a known value',
  'undefined-inputs': 'has known inputs for which its cell defines no value',
  'in-flight': 'has a known value on the way, still within its delay',
};

function more(total: number): string[] {
  return total > SHOWN_FINDINGS ? [`  … and ${grouped(total - SHOWN_FINDINGS)} more`] : [];
}

/** A row for each moment of change. A dot stands for a value that has not changed. */
function formatWaveform({ times, signals, truncated }: Waveform): string[] {
  const rows = times
    .slice(0, SHOWN_MOMENTS)
    .map((time, moment) => [
      time,
      ...signals.map(({ values }) => (values[moment] === values[moment - 1] ? '·' : values[moment])),
    ]);
  const rest = truncated || times.length > SHOWN_MOMENTS ? ['  … --vcd has the rest'] : [];
  return [...columns([['time', ...signals.map(({ name }) => name)], ...rows], 'r'.repeat(signals.length + 1)), ...rest];
}

function formatExplanation({ net, time, value, causes }: Explanation, paint: Paint): string[] {
  const lines = [
    paint('bold', `${net} is ${value} at ${time}${causes.length === 0 ? ', so there is nothing to explain' : ''}.`),
  ];
  for (const { cause, path } of causes) {
    const rows = path.map((step, index) => [
      index === 0 ? step.net : `← ${step.net}`,
      step.instance ? `${step.instance} (${step.type})` : '',
      step.time ? `since ${step.time}` : '',
      place(step.position),
    ]);
    lines.push(`Because ${path.at(-1)!.net} ${CAUSES[cause]}:`, ...columns(rows));
  }
  return lines;
}

function formatStatistics({ executed, timePoints, scheduled, peakScheduled, kinds }: EventStatistics): string[] {
  const rows: [string, number][] = [
    ['events executed (E)', executed],
    ['time points with events (M)', timePoints],
    ['still scheduled (e)', scheduled],
    ['most scheduled at once', peakScheduled],
    ...kinds.map(({ kind, count }): [string, number] => [`'${kind}' events`, count]),
  ];
  return columns(
    rows.map(([name, count]) => [name, grouped(count)]),
    'lr',
  );
}

export function formatSimulation(result: SimulationResult, paint: Paint): string[] {
  const { design, mismatches, mismatchCount, violations, violationCount, loops, stopped } = result;
  const sections: string[][] = [];
  if (result.waveform) sections.push(formatWaveform(result.waveform));
  sections.push(...loops.map((loop) => formatSimulatedLoop(loop, paint)));
  if (stopped) sections.push([loopAdvice(loops[0])]);
  if (mismatchCount > 0) {
    const rows = mismatches
      .slice(0, SHOWN_FINDINGS)
      .map(({ vector, point, expected, actual }) => [String(vector), point, expected, actual]);
    sections.push([...columns([['vector', 'output', 'expected', 'actual'], ...rows], 'r'), ...more(mismatchCount)]);
  }
  if (violationCount > 0) {
    const rows = violations
      .slice(0, SHOWN_FINDINGS)
      .map(({ time, instance, check, reference, data, limit, slack }) => [
        time,
        instance,
        check,
        data ? `${data}, ${reference}` : reference,
        limit,
        slack,
      ]);
    sections.push([
      ...columns([['time', 'instance', 'check', 'pins', 'limit', 'slack'], ...rows], 'rlllrr'),
      ...more(violationCount),
    ]);
  }
  if (result.explanation) sections.push(formatExplanation(result.explanation, paint));
  if (result.statistics) sections.push(formatStatistics(result.statistics));

  return [...sections.flatMap((section) => [...section, '']), `${design}: ${describeOutcome(result, paint)}`];
}

export function describeOutcome(result: SimulationResult, paint: Paint): string {
  const { vectors, compared, mismatchCount, violationCount, loops, stopped } = result;
  const facts = [stopped ? paint('red', `stopped after ${counted(vectors, 'vector')}`) : counted(vectors, 'vector')];
  if (!stopped && loops.length > 0) facts.push(paint('yellow', `${counted(loops.length, 'loop')} set to X`));
  if (mismatchCount > 0)
    facts.push(
      paint('red', `${counted(mismatchCount, 'mismatch', 'mismatches')} in ${counted(compared, 'expected value')}`),
    );
  else if (compared > 0) facts.push(paint('green', `all ${counted(compared, 'expected value')} met`));
  if (violationCount > 0) facts.push(paint('red', counted(violationCount, 'timing violation')));
  return facts.join(', ');
}
