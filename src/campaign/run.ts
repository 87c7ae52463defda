/** Runs the engines over some faults: on the main thread at first, and on worker threads if that turns out long. */
import { availableParallelism, totalmem } from 'node:os';
import type { FaultSetup, Verdicts } from '../fault/engine.js';
import type { EngineShare } from '../fault/result.js';
import type { StimulusRecipe } from '../formats/stimulus/recipe.js';
import type { Checkpoint } from './checkpoint.js';
import { hashOf, type Identity } from './fingerprint.js';
import type { Progress } from './progress.js';
import { Session, type Runner } from './session.js';
import { joinShares, shareFaults, type EngineChoice } from './shares.js';
import { runTask } from './task.js';
import { startingWork, Worklist } from './worklist.js';

export interface CampaignOptions {
  /** `auto`, the default, gives each fault to the fastest engine that is exact for it. */
  readonly engine?: EngineChoice;
  /** The most threads to use; by default one a core, as far as memory allows. A short campaign starts none. */
  readonly jobs?: number;
  /** A file that is saved as the campaign goes, and from which the same call goes on. */
  readonly checkpoint?: string;
  /** Seconds between saves. By default a few, and more if saving is slow. */
  readonly checkpointInterval?: number;
  /** Called as the faults' simulation starts, a few times a second, and as it ends. */
  readonly onProgress?: (progress: Progress) => void;
  /** Stops the campaign, which saves its checkpoint and gives a `partial` result. */
  readonly signal?: AbortSignal;
}

/** What turns detected classes into a coverage. */
export interface Weights {
  /** For each of the campaign's faults, the faults that its detection adds. */
  readonly members: Int32Array;
  readonly detectedBefore: number;
  readonly faults: number;
}

export interface Campaign {
  readonly setup: FaultSetup;
  /** What `setup.stimulus` was made from. */
  readonly recipe: StimulusRecipe;
  readonly vectors: number;
  readonly faults: Int32Array;
  /** These take time, so they are called only when they are needed. */
  identity(): Identity;
  weights(): Weights;
}

export interface CampaignOutcome {
  /** Parallel to the campaign's faults. */
  readonly verdicts: Verdicts;
  /** The one with the most faults first. */
  readonly engines: readonly EngineShare[];
  /** It was stopped before its end. */
  readonly partial: boolean;
}

/** How the work is cut up, which changes no verdict. */
export interface Tuning {
  /** The most faults in one pass of the concurrent engine, whose memory grows with them. */
  readonly mostConcurrent: number;
  /** About what it costs to start a thread, beside laying the circuit out in it. */
  readonly threadSeconds: number;
  /** A range of vectors should take this long at least, to repay setting it up. */
  readonly rangeSeconds: number;
  /** A running portion is split for an idle thread only if it has more than this to go. */
  readonly splitSeconds: number;
}

const TUNING: Tuning = { mostConcurrent: 100_000, threadSeconds: 0.25, rangeSeconds: 0.15, splitSeconds: 0.5 };
/** Threads are started when the time left is this many times what that costs. */
const THREAD_PAYBACK = 4;

const seconds = (): number => performance.now() / 1000;

export async function runCampaign(
  campaign: Campaign,
  options: CampaignOptions,
  tuning = TUNING,
): Promise<CampaignOutcome> {
  const { setup, faults, vectors } = campaign;
  const start = seconds();
  const shares = await shareFaults(setup, faults, options.engine ?? 'auto');
  const threadSeconds = tuning.threadSeconds + Math.min(seconds() - start, 20 * tuning.threadSeconds);
  const engines = joinShares(shares.map(({ engine, places, reason }) => ({ engine, faults: places.length, reason })));

  let checkpoint: Checkpoint | undefined;
  if (options.checkpoint !== undefined) {
    const work = hashOf(
      [faults, ...shares.map(({ places }) => places)],
      shares.map(({ engine }) => engine),
    );
    checkpoint = new (await import('./checkpoint.js')).Checkpoint(options.checkpoint, { ...campaign.identity(), work });
  }
  const saved = checkpoint?.load() ?? startingWork(setup, shares, vectors, tuning.mostConcurrent);
  const work = new Worklist(setup.detectionLimit, vectors, saved);
  const session = new Session(campaign, options, work, checkpoint);
  checkpoint?.tidy();
  session.tell(false);
  session.save();

  const threads = await runHere(setup, options, work, session, threadSeconds);
  if (threads > 1 && !options.signal?.aborted) {
    work.spread(threads);
    await (await import('./crew.js')).runOnThreads(campaign, options.signal, work, session, threads, tuning);
  }
  session.save();
  session.tell(true);
  const partial = !work.isFinished;
  work.abandon();
  return { verdicts: work.verdicts, engines, partial };
}

/** A thread needs no more memory than this process has needed so far. */
function defaultJobs(): number {
  const memory = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  return Math.min(availableParallelism(), Math.floor(memory / process.memoryUsage.rss()) - 1);
}

/** Works until the end, or a stop, or until threads would pay. Gives the number of those. */
async function runHere(
  setup: FaultSetup,
  { jobs, signal }: CampaignOptions,
  work: Worklist,
  session: Session,
  threadSeconds: number,
): Promise<number> {
  const start = seconds();
  let threads = 1;
  const wantsStop = (): boolean => {
    const { secondsLeft = 0 } = session;
    if (threads <= 1 && seconds() - start >= threadSeconds && secondsLeft > THREAD_PAYBACK * threadSeconds)
      threads = work.threadsUsable(
        Math.max(1, Math.min(jobs ?? defaultJobs(), Math.floor(secondsLeft / threadSeconds))),
      );
    return threads > 1 || signal?.aborted === true;
  };
  const runner: Runner = (assignment, hear) => runTask(setup, assignment, { hear, wantsStop });
  while (!wantsStop()) {
    const portion = work.take(() => Infinity);
    if (portion === undefined) break;
    await session.run(portion, runner);
  }
  return threads;
}
