/** From what the kernel saw its nodes do, and the clocks did, to `Verdicts.activity`. */
import { X } from '../../netlist/values.js';
import { SEEN_FALL, SEEN_ONE, SEEN_RISE, SEEN_ZERO } from '../engine.js';
import type { ClockLines } from './clock-lines.js';
import type { Kernel } from './kernel.js';
import type { Network } from './layout.js';

const SEEN = SEEN_ZERO | SEEN_ONE | SEEN_RISE | SEEN_FALL;

/** The activity of a literal, from that of what it repeats. */
function ofLiteral(activity: Uint8Array, literal: number): number {
  const seen = activity[literal >> 1] & SEEN;
  return literal & 1 ? ((seen & (SEEN_ZERO | SEEN_RISE)) << 1) | ((seen & (SEEN_ONE | SEEN_FALL)) >> 1) : seen;
}

/** What the clock inputs do, which needs no frames. */
export class ClockActivity {
  /** By place in `circuit.inputs`. */
  readonly seen: Uint8Array;
  private readonly before: Uint8Array;

  constructor(
    inputCount: number,
    private readonly clocks: readonly number[],
    private readonly transition: boolean,
  ) {
    this.seen = new Uint8Array(inputCount);
    this.before = new Uint8Array(inputCount).fill(X);
  }

  beginFreshCycle(): void {
    this.before.fill(X);
  }

  note(inputs: Uint8Array): void {
    const { seen, before } = this;
    for (const clock of this.clocks) {
      const value = inputs[clock];
      if (value < X) seen[clock] |= SEEN_ZERO << value;
      if (value < X && this.transition && before[clock] === (value ^ 1)) seen[clock] |= SEEN_FALL >> value;
      before[clock] = value;
    }
  }
}

/** One of the kernel's records of activity. */
export class NodeActivity {
  readonly record: number;

  constructor(
    private readonly kernel: Kernel,
    private readonly network: Network,
  ) {
    this.record = kernel.call.allocateActivity() >>> 0;
  }

  /** A view of a byte for each node. */
  get bytes(): Uint8Array {
    const { kernel } = this;
    return kernel.view(new Uint32Array(kernel.bytes.buffer, this.record, 1)[0], this.network.firstSink);
  }
}

/** What a run has seen: by node at the ends of cycles, by node at waits too if clocks feed logic, and by input. */
export interface SeenActivity {
  readonly atCycleEnds: Uint8Array;
  readonly atWaits: Uint8Array | undefined;
  readonly clocks: Uint8Array;
}

export function reportActivity(
  { lineLiterals }: Network,
  { lines }: ClockLines,
  { atCycleEnds, atWaits, clocks }: SeenActivity,
  activity: Uint8Array,
): void {
  for (let line = 0; line < activity.length; line++) activity[line] = ofLiteral(atCycleEnds, lineLiterals[line]);
  for (const [line, repeated] of lines)
    activity[line] = repeated < 0 ? ofLiteral(atWaits!, lineLiterals[line]) : ofLiteral(clocks, repeated);
}
