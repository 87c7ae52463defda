/** Campaigns: two threads against one, what checkpoints cost, and the speed-up over shards. */
import { rmSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { grouped } from '../src/diagnostics/wording.js';
import { readResult } from '../src/index.js';
import {
  GATEWHEEL,
  inScratchFolder,
  measureInTurn,
  measureOnce,
  pathFrom,
  printTable,
  ratio,
  seconds,
  type Measurement,
} from './measure.js';

export interface Workload {
  readonly name: string;
  readonly circuit: string;
  readonly vectors: number;
  readonly flags: readonly string[];
}

export const WORKLOADS: readonly Workload[] = [
  { name: 'parallel patterns', circuit: 'itc99/b17', vectors: 3e6, flags: ['--scan'] },
  { name: 'parallel faults', circuit: 'itc99/b17', vectors: 20_000, flags: ['--init', '0'] },
  { name: 'concurrent', circuit: 'iscas89/s38417', vectors: 2_000, flags: ['--init', '0', '--engine', 'concurrent'] },
];
const SHARD_COUNTS = [2, 4, 8];
const FARM = { faults: 10_000_000, nodes: 100 };

interface Timings {
  readonly name: string;
  readonly vectors: number;
  readonly faults: number;
  readonly alone: Measurement;
  readonly twoThreads: Measurement;
  readonly saving: Measurement;
  /** The slowest shard's seconds, for each of SHARD_COUNTS. */
  readonly slowest: readonly number[];
}

export function commandOf({ circuit, vectors, flags }: Workload, corpus: string): string[] {
  return [...GATEWHEEL, 'faults', join(corpus, `${circuit}.bench`), '--random', String(vectors), ...flags];
}

export function nameOf({ name, circuit }: Workload): string {
  return `${name}, ${circuit.split('/')[1]}`;
}

function time(workload: Workload, corpus: string, folder: string): Timings {
  const { name, vectors } = workload;
  const command = commandOf(workload, corpus);
  const checkpoint = join(folder, 'checkpoint');
  const [alone, twoThreads, saving] = measureInTurn(
    [['1'], ['2'], ['1', '--checkpoint', checkpoint]].map((words) => ({
      command: [...command, '--json', '-', '--jobs', ...words],
    })),
    () => rmSync(checkpoint, { force: true }),
  );
  const results = [twoThreads.stdout, saving.stdout];
  const slowest = SHARD_COUNTS.map((count) => {
    const paths = Array.from({ length: count }, (_, place) => join(folder, `${place + 1}.json`));
    const shards = paths.map((path, place) =>
      measureOnce([...command, '--jobs', '1', '--shard', `${place + 1}/${count}`, '--json', path]),
    );
    results.push(measureOnce([...GATEWHEEL, 'merge', ...paths, '--json', '-']).stdout);
    return Math.max(...shards.map(({ wall }) => wall));
  });
  if (results.some((result) => result !== alone.stdout)) throw new Error(`the results for ${name} differ`);
  const { faults } = readResult({ path: name, text: alone.stdout }).summary;
  return { name: nameOf(workload), vectors, faults, alone, twoThreads, saving, slowest };
}

/** The least-squares fit of `fixed + divisible / shards` to the times. */
function fit({ alone, slowest }: Timings): { fixed: number; divisible: number } {
  const mean = (values: readonly number[]): number => values.reduce((sum, value) => sum + value) / values.length;
  const [shares, times] = [[1, ...SHARD_COUNTS].map((count) => 1 / count), [alone.wall, ...slowest]];
  const spread = shares.map((share) => share - mean(shares));
  const divisible = mean(spread.map((each, place) => each * times[place])) / mean(spread.map((each) => each * each));
  return { fixed: mean(times) - divisible * mean(shares), divisible };
}

/** See "Ten million faults on a hundred nodes" in docs/campaigns.md. */
function farmRow(timings: Timings): string[] {
  const { fixed, divisible } = fit(timings);
  const scale = FARM.faults / timings.faults;
  const task = scale * (fixed + divisible / FARM.nodes);
  const single = scale * (fixed + divisible);
  const hours = ((task * FARM.nodes) / 3600).toFixed(1);
  return [
    timings.name,
    seconds(fixed),
    seconds(divisible),
    seconds(single),
    seconds(task),
    ratio(single / task),
    hours,
  ];
}

export async function run(): Promise<void> {
  const corpus = pathFrom('GATEWHEEL_CORPUS', 'the benchmark of campaigns');
  if (corpus === undefined) return;
  if (availableParallelism() < 2) console.log('This machine has one core, so two threads cannot gain.');
  const all = WORKLOADS.map((workload) => inScratchFolder((folder) => time(workload, corpus, folder)));
  printTable(
    'Threads and checkpoints on short campaigns, wall-clock time',
    ['Work', 'Vectors', '1 thread', '2 threads', 'Speed-up', '1 thread, saving', 'Cost'],
    all.map(({ name, vectors, alone, twoThreads, saving }) => [
      name,
      grouped(vectors),
      seconds(alone.wall),
      seconds(twoThreads.wall),
      ratio(alone.wall / twoThreads.wall),
      seconds(saving.wall),
      `${(100 * (saving.wall / alone.wall - 1)).toFixed(1)}%`,
    ]),
  );
  printTable(
    'Speed-up over shards, by the slowest shard',
    ['Work', 'Faults', 'Unsplit', ...SHARD_COUNTS.map((count) => `${count} shards`)],
    all.map(({ name, faults, alone, slowest }) => [
      name,
      grouped(faults),
      seconds(alone.wall),
      ...slowest.map((wall) => ratio(alone.wall / wall)),
    ]),
  );
  printTable(
    'Ten million faults on a hundred nodes, extrapolated',
    ['Work', 'Fixed', 'Divisible', 'One core', 'Each task', 'Speed-up', 'Core hours'],
    all.map(farmRow),
  );
}
