/** `faults --slurm`: each task of a job array runs this same command on one shard. */
import { mkdirSync, realpathSync, rmSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { subjectOf, type FaultOptions } from '../api/faults.js';
import { hashOf } from '../campaign/fingerprint.js';
import { mergeShards } from '../campaign/merge.js';
import { SLURM } from '../campaign/slurm/client.js';
import { runJobArray, type JobArray } from '../campaign/slurm/job-array.js';
import { jobScript, shardFile } from '../campaign/slurm/job-script.js';
import { readResult } from '../campaign/stored-result.js';
import { fail } from '../diagnostics/diagnostic.js';
import type { FaultResult } from '../fault/result.js';
import { describeSystemError } from '../formats/text/system-error.js';
import { writeWhole } from '../formats/text/write.js';
import type { Netlist } from '../netlist/netlist.js';
import type { Flags } from './flags.js';
import { Interruption } from './interruption.js';
import { INPUT_FILE_FLAGS } from './options.js';
import { ProgressDisplay } from './progress.js';
import type { Terminal } from './terminal.js';

export interface SlurmRequest {
  readonly netlist: Netlist;
  readonly options: FaultOptions;
  readonly flags: Flags;
  /** The flags that the tasks get too. */
  readonly passed: readonly string[];
  readonly terminal: Terminal;
  /** Writes the outputs, and gives the exit status. */
  write(result: FaultResult): Promise<number>;
}

const RETRIES = 3;
/** Slurm allows no larger array. */
const MOST_TASKS = 4_000_000;
const SBATCH_OPTIONS = { 'slurm-partition': 'partition', 'slurm-time': 'time', 'slurm-memory': 'mem' };

function taskCommand({ flags, passed, options }: SlurmRequest): string[] {
  for (const path of INPUT_FILE_FLAGS.flatMap((name) => flags.texts(name))) {
    if (!statSync(path).isFile() || /^\/(dev|proc)\/(std|fd\/|self\/)/.test(path))
      fail(
        'usage',
        `the tasks cannot read ${path}, which is not a file`,
        undefined,
        'save it where the nodes can see it',
      );
  }
  const words = passed.flatMap((name) => {
    if (flags.isSet(name)) return [`--${name}`];
    return flags.texts(name).flatMap((text) => (text.startsWith('-') ? [`--${name}=${text}`] : [`--${name}`, text]));
  });
  const program = [process.execPath, ...process.execArgv, realpathSync(process.argv[1])];
  return [...program, 'faults', ...flags.texts('netlist'), ...words, '--jobs', String(options.jobs ?? 1)];
}

function sbatchOptions({ flags, options }: SlurmRequest): string[] {
  const named = Object.entries(SBATCH_OPTIONS).flatMap(([flag, option]) => {
    const value = flags.text(flag);
    return value === undefined ? [] : [`--${option}=${value}`];
  });
  const others = flags.texts('slurm-option').map((option) => `--${option.replace(/^--/, '')}`);
  return [`--cpus-per-task=${options.jobs ?? 1}`, ...named, ...others];
}

/** Named after all that decides the shards' results, so that the same command finds it and no other does. */
async function makeFolder({ netlist, options, flags }: SlurmRequest, count: number): Promise<string> {
  const { identity } = await subjectOf(netlist, options, options.prove === true);
  const key = hashOf([], [identity(), options.engine ?? 'auto', count]).slice(0, 12);
  const folder = resolve(flags.text('slurm-folder') ?? '.', `gatewheel-${key}`);
  try {
    mkdirSync(folder, { recursive: true });
    return realpathSync(folder);
  } catch (error) {
    return fail('unwritable-file', `cannot make ${folder}: ${describeSystemError(error)}`);
  }
}

export async function gradeOnSlurm(request: SlurmRequest): Promise<number> {
  const { flags, terminal } = request;
  const count = flags.wholeNumber('slurm')!;
  if (count > MOST_TASKS) fail('usage', `a Slurm job array cannot have ${count} tasks`);
  const [command, options] = [taskCommand(request), sbatchOptions(request)];
  const retries = flags.wholeNumber('slurm-retries', 0) ?? RETRIES;
  const folder = await makeFolder(request, count);
  const script = join(folder, 'job.sh');
  writeWhole(script, jobScript(command, process.cwd(), folder, count));

  const interruption = new Interruption();
  const display = new ProgressDisplay(terminal.errors);
  const array: JobArray = {
    name: `gatewheel-${hashOf([], folder).slice(0, 12)}`,
    ...{ folder, script, count, options, retries, signal: interruption.signal },
    onProgress: (progress, { done, running }) => display.show(progress, `${done}/${count} shards, ${running} running`),
    onDiagnostic(diagnostic) {
      display.clear();
      terminal.report(diagnostic);
    },
  };
  interruption.listen(true);
  const isComplete = await runJobArray(array, SLURM).finally(() => {
    interruption.listen(false);
    display.clear();
  });
  if (!isComplete) {
    const hint = `the same command goes on from the checkpoints in ${folder}`;
    terminal.report({ severity: 'note', code: 'interrupted', message: 'interrupted; the tasks are cancelled', hint });
    terminal.discard();
    return interruption.status!;
  }
  const paths = Array.from({ length: count }, (_, place) => shardFile(folder, place + 1, 'json'));
  const status = await request.write(
    mergeShards(
      paths.map((name) => ({ name, result: readResult(name) })),
      true,
    ),
  );
  // The shards go only once the outputs are safely in place.
  terminal.commit();
  rmSync(folder, { recursive: true, force: true });
  return status;
}
