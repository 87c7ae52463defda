/** The interface behind which the fault engines stand. All give the verdict of simulating each fault alone. */
import type { Circuit } from '../netlist/circuit.js';
import type { PinWiring } from '../netlist/netlist.js';
import type { Stimulus } from '../netlist/stimulus.js';
import type { Value } from '../netlist/values.js';
import type { FaultModel } from './universe.js';

export type EngineName = 'concurrent' | 'parallel';

/** What is the same for every fault of a campaign. All but `stimulus` is plain data that threads can share. */
export interface FaultSetup {
  readonly circuit: Circuit;
  readonly pins: PinWiring;
  readonly stimulus: Stimulus;
  readonly model: FaultModel;
  /** The state of all storage at the start. Without it each has its declared state, or X. */
  readonly initial: Value | undefined;
  /**
   * Stop after this many vectors, because the good circuit loops in the next. Only for circuits with feedback.
   * Any loop that an engine does meet is set to X.
   */
  readonly vectorLimit?: number;
  /**
   * The lines that `readOutputs` observes: some or all of `circuit.outputs`, and any others. Observation point i is
   * `observed[i]`; the points after those are the flip-flops that `readStates` observes.
   */
  readonly observed: Int32Array;
  /** A fault is dropped once this many vectors have detected it. Infinity drops none. */
  readonly detectionLimit: number;
  /** Whether to record every detection. */
  readonly dictionary: boolean;
}

/** Some faults, for one engine. */
export interface FaultTask {
  readonly faults: Int32Array;
  /**
   * Only the vectors from `start` to `end - 1`, counted from 0. Allowed only when the plan says that the vectors
   * are independent.
   */
  readonly vectors?: { readonly start: number; readonly end: number };
}

/** In `Verdicts.marks`: before any detection, an observed point was X or Z against a known good value. */
export const POSSIBLE = 1;
/** In `Verdicts.marks`: before it was dropped, the faulty circuit had a loop set to X. */
export const LOOPED = 2;

/**
 * In `Verdicts.activity`: what the good circuit's line was at the ends of cycles, and, in a transition run, did between
 * two in a row, the second not fresh. A line that a clock reaches through gates alone counts at every wait too, so it
 * is seen to move.
 */
export const SEEN_ZERO = 1;
export const SEEN_ONE = 2;
export const SEEN_RISE = 4;
export const SEEN_FALL = 8;

/** What is known so far. The columns run parallel to the task's faults. */
export interface Verdicts {
  /** The first detecting vector, counted from 1; 0 for none. */
  readonly firstVector: Float64Array;
  /** The vectors that detected it, up to the limit. */
  readonly detections: Int32Array;
  /** POSSIBLE matters only for a fault that is never detected. */
  readonly marks: Uint8Array;
  /** By line, not by fault. It need only be complete while some fault of the task is undetected. */
  readonly activity: Uint8Array;
  /** With `dictionary`, triples of place in the task, vector from 1, and observation point, in any order. */
  readonly dictionary: ArrayLike<number>;
}

export function emptyVerdicts(faultCount: number, lineCount: number): Verdicts {
  return {
    firstVector: new Float64Array(faultCount),
    detections: new Int32Array(faultCount),
    marks: new Uint8Array(faultCount),
    activity: new Uint8Array(lineCount),
    dictionary: [],
  };
}

/** All that an engine needs to go on from where it was: plain data and typed arrays. */
export interface EngineSnapshot {
  /** Names the layout of `state`. An engine given another starts again from the first vector. */
  readonly layout: string;
  readonly vectorsDone: number;
  readonly verdicts: Verdicts;
  readonly state: unknown;
  /** If `state` is that of a larger task, the places in it of this task's faults. */
  readonly part?: Int32Array;
  /**
   * By place, the share of the work that goes to the faults before it, in an order in which neighbours are cheap
   * together. It says where the task is best split.
   */
  readonly positions?: Float64Array;
}

/** From a place in the larger task to the place in `part`, or undefined if it is not there. */
export function renumbering(part: Int32Array): (place: number) => number | undefined {
  const places = new Int32Array(part.reduce((most, place) => Math.max(most, place), 0) + 1).fill(-1);
  part.forEach((larger, place) => (places[larger] = place));
  return (larger) => (places[larger] >= 0 ? places[larger] : undefined);
}

export interface FaultEngine {
  /** The vectors behind it, counted from the start of the stimulus. It may stop early once all faults are dropped. */
  readonly vectorsDone: number;
  /** Up to date whenever `advance` has returned. */
  readonly verdicts: Verdicts;
  /** Does a little more, typically well under a second. False when the task is finished. */
  advance(): boolean;
  /** Between two calls of `advance`. It shares nothing that the engine will change. */
  snapshot(): EngineSnapshot;
  /** Releases the stimulus. */
  close(): void;
}

/** Whether, and how far, the parallel engine is exact for a setup. */
export type ParallelPlan =
  | { readonly exact: false; readonly reason: string }
  | {
      readonly exact: true;
      /** Why it applies, such as "the circuit is combinational". */
      readonly reason: string;
      /** No vector depends on those before it, so a task may take a range of them. */
      readonly independentVectors: boolean;
      /** Why this fault needs the concurrent engine; undefined if it does not. */
      objection(fault: number): string | undefined;
    };
