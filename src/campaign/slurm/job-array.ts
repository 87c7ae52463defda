/** Sees a job array through. All its state is in the folder and in the queue, so another run can take over at any time. */
import { readdirSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { diagnostic, fail, GatewheelError, type Diagnostic } from '../../diagnostics/diagnostic.js';
import { counted } from '../../diagnostics/wording.js';
import { failUnreadable } from '../../formats/text/read.js';
import { peekProgress } from '../checkpoint.js';
import { Forecast, type Progress } from '../progress.js';
import type { QueuedTask, Scheduler } from './client.js';
import { shardFile } from './job-script.js';

export interface JobArray {
  readonly name: string;
  readonly folder: string;
  readonly script: string;
  readonly count: number;
  /** For sbatch. */
  readonly options: readonly string[];
  readonly retries: number;
  readonly signal: AbortSignal;
  onProgress(progress: Progress, tasks: { done: number; running: number }): void;
  onDiagnostic(diagnostic: Diagnostic): void;
}

/** In milliseconds. The controller serves everyone, so it is asked less often as time goes on. */
const POLL = { least: 500, most: 20_000, shareOfElapsed: 0.05 };
const MOST_UNANSWERED_POLLS = 10;
const LOG_LINES = 5;

class Supervisor {
  private readonly indices: number[];
  /** By shard, counting a task that an earlier run left in the queue. */
  private readonly attempts = new Map<number, number>();
  private readonly lastTasks = new Map<number, string>();
  private readonly finalProgress = new Map<number, Progress | undefined>();
  private readonly forecast = new Forecast();
  private unanswered = 0;
  private hasPolled = false;

  constructor(
    private readonly array: JobArray,
    private readonly scheduler: Scheduler,
  ) {
    this.indices = Array.from({ length: array.count }, (_, place) => place + 1);
  }

  /** True when every shard has its result. */
  async poll(): Promise<boolean> {
    const tasks = await this.queue();
    // After the queue: a task that had ended by then has left its result by now.
    const done = this.finishedShards();
    if (done.size === this.indices.length) return true;
    if (tasks === undefined || this.array.signal.aborted) return false;
    const active = tasks.filter(({ isActive }) => isActive);
    if (!this.hasPolled && active.length + done.size > 0)
      this.note(
        'reattached',
        `going on with ${this.array.folder}: ${counted(done.size, 'shard')} done, ${active.length} in the queue`,
      );
    this.hasPolled = true;
    for (const { index, id } of active) {
      this.lastTasks.set(index, id);
      if (!this.attempts.has(index)) this.attempts.set(index, 1);
    }
    const queued = new Set(active.map(({ index }) => index));
    const idle = this.indices.filter((index) => !done.has(index) && !queued.has(index));
    if (idle.length > 0) await this.submit(idle, new Map(tasks.map(({ id, state }) => [id, state])));
    const running = active.filter(({ state }) => state === 'RUNNING').length;
    this.array.onProgress(this.progress(done), { done: done.size, running });
    return false;
  }

  /** Undefined while a controller that has answered before does not. */
  private async queue(): Promise<QueuedTask[] | undefined> {
    try {
      const tasks = await this.scheduler.tasks(this.array.name);
      this.unanswered = 0;
      return tasks;
    } catch (error) {
      if (this.array.signal.aborted || (this.hasPolled && ++this.unanswered < MOST_UNANSWERED_POLLS)) return undefined;
      if (!this.hasPolled || !(error instanceof GatewheelError)) throw error;
      throw new GatewheelError([
        { ...error.diagnostics[0], hint: 'the tasks are left as they are; the same command reattaches' },
      ]);
    }
  }

  /** Listing the folder also refreshes what a network file system remembers of it. */
  private finishedShards(): Set<number> {
    const { folder } = this.array;
    try {
      const names = new Set(readdirSync(folder));
      return new Set(this.indices.filter((index) => names.has(basename(shardFile(folder, index, 'json')))));
    } catch (error) {
      return failUnreadable(folder, error);
    }
  }

  private async submit(indices: readonly number[], states: ReadonlyMap<string, string>): Promise<void> {
    const { name, script, options, retries, count } = this.array;
    for (const index of indices) {
      const attempts = this.attempts.get(index) ?? 0;
      const ending = `shard ${index} of ${count} ended without a result (${states.get(this.lastTasks.get(index) ?? '') ?? 'gone from the queue'})`;
      if (attempts > retries) {
        await this.scheduler.cancel(name);
        const hint = 'the other tasks are cancelled; the same command goes on from the checkpoints';
        fail('slurm-task', `${ending}, after ${counted(attempts, 'attempt')}${this.endOfLog(index)}`, undefined, hint);
      }
      if (attempts > 0)
        this.array.onDiagnostic(
          diagnostic(
            'warning',
            'resubmitted',
            `${ending}; it is submitted again, ${attempts} of ${counted(retries, 'time')}`,
          ),
        );
      this.attempts.set(index, attempts + 1);
    }
    const job = await this.scheduler.submit(name, indices, script, options);
    for (const index of indices) this.lastTasks.set(index, `${job}_${index}`);
    this.note('submitted', `submitted Slurm job ${job} with ${counted(indices.length, 'task')}`);
  }

  private endOfLog(index: number): string {
    const path = shardFile(this.array.folder, index, 'log');
    try {
      const lines = readFileSync(path, 'utf8').split('\n').filter(Boolean).slice(-LOG_LINES);
      return lines.length > 0 ? [`; ${path} ends:`, ...lines].join('\n    ') : '';
    } catch {
      return `; it left no log, so check that the nodes can write to ${this.array.folder}`;
    }
  }

  /** Shards that have not started are taken to be the size of those that have. */
  private progress(done: ReadonlySet<number>): Progress {
    const { folder, count } = this.array;
    const known = this.indices.flatMap((index) => {
      const progress = this.finalProgress.get(index) ?? peekProgress(shardFile(folder, index, 'checkpoint'));
      if (done.has(index)) this.finalProgress.set(index, progress);
      return progress ?? [];
    });
    const sum = (field: 'vectorsDone' | 'detected' | 'faults'): number =>
      known.reduce((total, each) => total + each[field], 0);
    const vectors = known[0]?.vectors ?? 0;
    const vectorsDone = Math.floor(sum('vectorsDone') / count);
    const faults = Math.round((sum('faults') * count) / (known.length || 1));
    const secondsLeft = known.length > 0 ? this.forecast.secondsLeft(vectorsDone, vectors) : undefined;
    return { vectorsDone, vectors, detected: sum('detected'), faults, secondsLeft, ended: false };
  }

  private note(code: string, message: string): void {
    this.array.onDiagnostic(diagnostic('note', code, message));
  }
}

/** True when every shard has its result; false if it was aborted, which cancels the tasks. */
export async function runJobArray(array: JobArray, scheduler: Scheduler, pace = POLL): Promise<boolean> {
  const { signal, name } = array;
  const supervisor = new Supervisor(array, scheduler);
  const start = performance.now();
  while (!signal.aborted) {
    try {
      if (await supervisor.poll()) return true;
    } catch (error) {
      // Ctrl-C reaches sbatch too, and its failure may be heard of first.
      await sleep(pace.least / 10);
      if (!signal.aborted) throw error;
    }
    const rest = Math.min(pace.most, Math.max(pace.least, (performance.now() - start) * pace.shareOfElapsed));
    await sleep(rest, undefined, { signal }).catch(() => {});
  }
  await scheduler.cancel(name);
  return false;
}
