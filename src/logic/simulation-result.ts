import type { Position } from '../diagnostics/source.js';
import type { TimingCheck } from '../netlist/design.js';
import type { SimulatedLoop } from './loop-report.js';
import type { UnknownCause } from './unknown-tracer.js';

/** Of mismatches and of timing violations, so many are listed; the rest are counted. */
export const LISTED_FINDINGS = 1000;

export interface Mismatch {
  /** Counted from 1. */
  readonly vector: number;
  /** An output bit or, under scan, a flip-flop. */
  readonly point: string;
  readonly expected: string;
  readonly actual: string;
}

export interface Violation {
  readonly check: TimingCheck['kind'];
  readonly instance: string;
  /** Such as `rise CLK`. */
  readonly reference: string;
  readonly data?: string;
  readonly time: string;
  readonly limit: string;
  readonly slack: string;
}

export interface Explanation {
  readonly net: string;
  readonly time: string;
  readonly value: string;
  /** Empty if the value is known. Each path leads from the net back to its cause. */
  readonly causes: readonly {
    readonly cause: UnknownCause;
    readonly path: readonly {
      readonly net: string;
      readonly instance?: string;
      readonly type?: string;
      /** When this storage took the X, or a loop or a violation made it. */
      readonly time?: string;
      readonly position?: Position;
    }[];
  }[];
}

export interface Waveform {
  /** The moments at which some signal changes. */
  readonly times: readonly string[];
  /** A bus's value is its bits from left to right. */
  readonly signals: readonly { readonly name: string; readonly values: readonly string[] }[];
  /** The run had more moments than were kept. */
  readonly truncated: boolean;
}

export interface EventStatistics {
  /** E, M and e of the scheduler, the last at the end of the run. */
  readonly executed: number;
  readonly timePoints: number;
  readonly scheduled: number;
  readonly peakScheduled: number;
  /** The executed events by kind. */
  readonly kinds: readonly { readonly kind: string; readonly count: number }[];
}

export interface SimulationResult {
  readonly format: 'gatewheel-simulation';
  readonly version: 1;
  readonly design: string;
  /** The vectors that were completed. */
  readonly vectors: number;
  /** A loop stopped the run. */
  readonly stopped: boolean;
  readonly loops: readonly SimulatedLoop[];
  /** The values that had a known expected value. */
  readonly compared: number;
  readonly mismatchCount: number;
  readonly mismatches: readonly Mismatch[];
  readonly violationCount: number;
  readonly violations: readonly Violation[];
  /** A line a vector, unless they went to `onResponse`. */
  readonly responses?: readonly string[];
  readonly explanation?: Explanation;
  readonly waveform?: Waveform;
  readonly statistics?: EventStatistics;
}
