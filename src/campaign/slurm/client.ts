/** Slurm's commands. They get their arguments one by one, never through a shell. */
import { execFile } from 'node:child_process';
import { fail } from '../../diagnostics/diagnostic.js';
import { systemErrorCode } from '../../formats/text/system-error.js';

export interface QueuedTask {
  /** Such as `1234_7`. */
  readonly id: string;
  readonly index: number;
  readonly state: string;
  /** It is waiting, running or being cleaned up. */
  readonly isActive: boolean;
}

/** A job array is known by its name, so nothing that was submitted can be lost track of. */
export interface Scheduler {
  /** Gives the job's number. */
  submit(name: string, indices: readonly number[], script: string, options: readonly string[]): Promise<string>;
  /** This user's tasks of that name, with those that ended lately. */
  tasks(name: string): Promise<QueuedTask[]>;
  cancel(name: string): Promise<void>;
}

const ENDED = [
  'BOOT_FAIL',
  'CANCELLED',
  'COMPLETED',
  'DEADLINE',
  'FAILED',
  'NODE_FAIL',
  'OUT_OF_MEMORY',
  'PREEMPTED',
  'TIMEOUT',
];
const PATIENCE_MILLISECONDS = 120_000;

function call(command: string, words: readonly string[]): Promise<string> {
  // A user's defaults for these two are filters, which would hide tasks.
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(SQUEUE|SCANCEL)_|^SBATCH_WAIT$/.test(name)),
  );
  return new Promise<[Error | null, string, string]>((resolve) => {
    execFile(command, words, { env, timeout: PATIENCE_MILLISECONDS, maxBuffer: 1 << 28 }, (...answer) =>
      resolve(answer),
    );
  }).then(([error, output, errors]) => {
    if (systemErrorCode(error) === 'ENOENT')
      fail(
        'no-slurm',
        `there is no ${command} here`,
        undefined,
        'run this on a host that submits to Slurm, or use --shard and merge',
      );
    return error ? fail('slurm', `${command} failed: ${errors.trim() || 'it gave no answer'}`) : output;
  });
}

/** `1-3,7` for 1, 2, 3 and 7. */
function rangesOf(indices: readonly number[]): string {
  return indices
    .map((index, place) => {
      const [follows, leads] = [indices[place - 1] === index - 1, indices[place + 1] === index + 1];
      return follows ? (leads ? '' : `-${index}`) : `,${index}`;
    })
    .join('')
    .slice(1);
}

const user = (): string => `--user=${process.getuid?.()}`;

export const SLURM: Scheduler = {
  async submit(name, indices, script, options) {
    // The script keeps its own log, as sbatch would act on a % or \ in a path.
    const own = [
      '--parsable',
      '--no-requeue',
      '--output=/dev/null',
      `--job-name=${name}`,
      `--array=${rangesOf(indices)}`,
    ];
    return (await call('sbatch', [...options, ...own, script])).trim().split(';')[0];
  },

  async tasks(name) {
    const words = ['--noheader', '--all', '--array', '--states=all', user(), `--name=${name}`, '--format=%F %K %T'];
    return Array.from((await call('squeue', words)).matchAll(/^(\d+) (\d+) (\w+)/gm), ([, job, index, state]) => ({
      id: `${job}_${index}`,
      index: Number(index),
      state,
      isActive: !ENDED.includes(state),
    }));
  },

  async cancel(name) {
    await call('scancel', [user(), `--name=${name}`]);
  },
};
