/** What has been proved of a loop without simulating it. */
import type { Loop } from './loop-report.js';

export interface NetValue {
  readonly net: string;
  /** `0`, `1`, `X` or `Z`. */
  readonly value: string;
}

/** Values under which a loop behaves as is claimed. Inputs and states that cannot reach the loop are left out. */
export interface LoopWitness {
  readonly inputs: readonly NetValue[];
  /** Flip-flops, latches and other feedback. */
  readonly states: readonly NetValue[];
  /** What those put on the nets that enter the loop's gates from outside. */
  readonly entering: readonly NetValue[];
}

export interface MemoryWitness extends LoopWitness {
  /** Two ways in which the loop's nets can rest. */
  readonly stable: readonly [readonly NetValue[], readonly NetValue[]];
}

/** The first that applies: at times no stable state; at times two; always exactly one. */
export type LoopVerdict = 'oscillates' | 'holds-state' | 'false' | 'undecided';

export interface ProvedLoop extends Loop {
  readonly verdict: LoopVerdict;
  /** Leaves it no stable state. */
  readonly oscillation?: LoopWitness;
  /** With that: for each of `nets`, its value at each round of one period, up to 64 rounds. */
  readonly waveform?: readonly string[];
  /** Leaves it two. A loop that oscillates or is undecided may have this too. */
  readonly memory?: MemoryWitness;
  /** A delay or a cut on each of these nets leaves nothing of the loop. */
  readonly cuts: readonly string[];
  /** No smaller set does that. Else it is only the smallest that was found. */
  readonly fewestCuts: boolean;
}
