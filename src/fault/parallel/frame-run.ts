/**
 * Parallel faults: the good circuit goes ahead by a block of frames, and the groups of faults follow.
 *
 * A circuit that stays partly unknown has many faults that only turn an X into 0 or 1. They differ for ever, and never
 * show, since no gate can spoil a known value when its inputs become better known. So a scout first takes the good
 * circuit through the whole stimulus, and only the faults that it wakes are simulated.
 */
import { X } from '../../netlist/values.js';
import { NodeActivity, type SeenActivity } from './activity.js';
import { FrameFeed } from './frame-feed.js';
import { END_CYCLE, WAIT } from './framer.js';
import type { Run, RunContext } from './run.js';

/** Scouting stops paying when no more than this share of the faults is dormant. */
const DORMANT_SHARE = 1 / 32;

export class FrameRun implements Run {
  private readonly feed: FrameFeed;
  private scout: FrameFeed | undefined;
  private dormantCount = 0;
  private readonly atCycleEnds: NodeActivity;
  private readonly atWaits: NodeActivity | undefined;

  constructor(private readonly context: RunContext) {
    const { setup, schedule, kernel, start } = context;
    kernel.call.allocateFrames();
    this.atCycleEnds = new NodeActivity(kernel, schedule.network);
    this.atWaits = schedule.framing.everyWait ? new NodeActivity(kernel, schedule.network) : undefined;
    this.feed = new FrameFeed(context, (frameCount) => this.gradeBlock(frameCount));
    if (start > 0 || setup.stimulus.scan || !schedule.initialStates.includes(X)) return;
    kernel.call.setDormant(true);
    this.scout = new FrameFeed(context, () => (this.dormantCount = kernel.call.wakeFaults()));
  }

  get vectorsDone(): number {
    return this.feed.vectorsDone;
  }

  get activity(): SeenActivity {
    return { atCycleEnds: this.atCycleEnds.bytes, atWaits: this.atWaits?.bytes, clocks: this.feed.framer.clocks.seen };
  }

  get memories(): Uint8Array[] {
    return [this.feed.stepper.states, this.atCycleEnds.bytes, ...(this.atWaits ? [this.atWaits.bytes] : [])];
  }

  step(): boolean {
    if (this.scout === undefined) return this.feed.step() && this.context.faults.hasUndropped();
    this.stepScout(this.scout);
    return true;
  }

  close(): void {
    this.feed.close();
    this.scout?.close();
  }

  private stepScout(scout: FrameFeed): void {
    const { kernel, faults } = this.context;
    if (!scout.step()) faults.leaveOutDormant();
    else if (this.dormantCount > faults.count * DORMANT_SHARE && scout.stepper.states.includes(X)) return;
    else kernel.call.setDormant(false);
    scout.close();
    this.scout = undefined;
  }

  private gradeBlock(frameCount: number): void {
    const { call } = this.context.kernel;
    call.noteFrames(this.atCycleEnds.record, frameCount, END_CYCLE);
    if (this.atWaits) call.noteFrames(this.atWaits.record, frameCount, END_CYCLE | WAIT);
    call.gradeFrames(frameCount);
  }
}
