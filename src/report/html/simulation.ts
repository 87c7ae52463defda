import { counted, grouped } from '../../diagnostics/wording.js';
import type { SimulationResult } from '../../logic/simulation-result.js';
import { PLAIN } from '../text/layout.js';
import { describeOutcome } from '../text/simulation.js';
import { simulatedLoopSection } from './loops.js';
import { markup, page, section, table } from './markup.js';
import { wavePicture } from './waves.js';

export async function simulationPage(result: SimulationResult): Promise<string> {
  const { design, loops, waveform, mismatches, mismatchCount, violations, violationCount } = result;
  const heading = (count: number, shown: number, singular: string, plural?: string): string =>
    counted(count, singular, plural) + (count > shown ? `, the first ${grouped(shown)} shown` : '');
  return page(
    design,
    describeOutcome(result, PLAIN),
    await Promise.all(loops.map(simulatedLoopSection)),
    waveform &&
      section(
        'Waveforms',
        markup`<p class="faint">A column for each moment of change${waveform.truncated && `; the first ${waveform.times.length} are shown, and --vcd has all`}.</p>`,
        wavePicture(waveform),
      ),
    mismatchCount > 0 &&
      section(
        heading(mismatchCount, mismatches.length, 'mismatch', 'mismatches'),
        table(
          ['#Vector', 'Output', 'Expected', 'Actual'],
          mismatches.map(({ vector, point, expected, actual }) => [vector, point, expected, actual]),
        ),
      ),
    violationCount > 0 &&
      section(
        heading(violationCount, violations.length, 'timing violation'),
        table(
          ['#Time', 'Instance', 'Check', 'Data', 'Reference', '#Limit', '#Slack'],
          violations.map(({ time, instance, check, data, reference, limit, slack }) => [
            time,
            instance,
            check,
            data,
            reference,
            limit,
            slack,
          ]),
        ),
      ),
  );
}
