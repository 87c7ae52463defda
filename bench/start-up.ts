/** Grading the smallest circuit, against Node doing nothing. */
import { join } from 'node:path';
import { GATEWHEEL, measureOnce, median, pathFrom, printTable, ratio } from './measure.js';

const PAIRS = 21;

export async function run(): Promise<void> {
  const corpus = pathFrom('GATEWHEEL_CORPUS', 'start-up');
  if (!corpus) return;
  const commands = [
    [process.execPath, '-e', '0'],
    [...GATEWHEEL, 'faults', join(corpus, 'iscas85/c17.bench'), '--random', '100'],
  ];
  const pairs = Array.from({ length: PAIRS }, () => commands.map((command) => measureOnce(command)));
  const rows = (['cpu', 'wall'] as const).map((clock) => {
    const [idle, own] = [0, 1].map((side) => median(pairs.map((pair) => pair[side][clock])));
    return [
      clock === 'cpu' ? 'CPU' : 'Wall clock',
      ...[idle, own].map((time) => `${(1000 * time).toFixed(0)} ms`),
      ratio(own / idle),
    ];
  });
  printTable('Start-up', ['Time', '`node -e 0`', 'Grading c17', 'Ratio'], rows);
}
