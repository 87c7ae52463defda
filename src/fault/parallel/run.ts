import type { FaultSetup } from '../engine.js';
import type { SeenActivity } from './activity.js';
import type { FaultTable } from './fault-table.js';
import type { Kernel } from './kernel.js';
import type { Schedule } from './schedule.js';

/** What a run works with. */
export interface RunContext {
  readonly setup: FaultSetup;
  readonly schedule: Schedule;
  readonly kernel: Kernel;
  readonly faults: FaultTable;
  /** The vectors to skip, and those after which to stop. */
  readonly start: number;
  readonly end: number;
}

/** One of the two ways to take faults through a stimulus. */
export interface Run {
  readonly vectorsDone: number;
  readonly activity: SeenActivity;
  /** Views of all that it needs, beside the fault table, to go on from here. */
  readonly memories: readonly Uint8Array[];
  /** Grades a block of vectors. False when there are no more, or no faults left. */
  step(): boolean;
  close(): void;
}
