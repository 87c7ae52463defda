/** Two threads against one, on campaigns so long that loading and writing count for little. */
import { grouped } from '../src/diagnostics/wording.js';
import { commandOf, nameOf, WORKLOADS, type Workload } from './campaign.js';
import { measureInTurn, pathFrom, printTable, ratio, seconds } from './measure.js';

/** So many times the vectors of the short campaigns. */
const LONGER = 5;

function longRow(workload: Workload, corpus: string): string[] {
  const vectors = LONGER * workload.vectors;
  const command = [...commandOf({ ...workload, vectors }, corpus), '--json', '-', '--jobs'];
  const [alone, twoThreads] = measureInTurn(['1', '2'].map((jobs) => ({ command: [...command, jobs] })));
  if (alone.stdout !== twoThreads.stdout) throw new Error(`the results for ${workload.name} differ`);
  const speeds = [seconds(alone.wall), seconds(twoThreads.wall), ratio(alone.wall / twoThreads.wall)];
  return [nameOf(workload), grouped(vectors), ...speeds];
}

export async function run(): Promise<void> {
  const corpus = pathFrom('GATEWHEEL_CORPUS', 'the benchmark of threads');
  if (corpus === undefined) return;
  const rows = WORKLOADS.map((workload) => longRow(workload, corpus));
  printTable(
    'Threads on long campaigns, wall-clock time',
    ['Work', 'Vectors', '1 thread', '2 threads', 'Speed-up'],
    rows,
  );
}
