import { fanoutOf, isStorage, logicOf } from '../../netlist/circuit.js';
import { X } from '../../netlist/values.js';
import { SEEN_FALL, SEEN_ONE, SEEN_RISE, SEEN_ZERO, type FaultSetup } from '../engine.js';

/** Records what the good circuit's lines do, which tells a fault that was never excited from one never observed. */
export class ActivityRecorder {
  /** The values at the last end of a cycle and, on the clock lines, at the last wait. */
  readonly before: Uint8Array;
  private readonly clockLines: Int32Array;
  private readonly transition: boolean;
  /** The lines that have yet to do all that can be recorded. */
  private readonly unfinished: Int32Array;
  private unfinishedCount: number;

  constructor(
    { circuit, stimulus, model }: FaultSetup,
    private readonly activity: Uint8Array,
  ) {
    this.before = new Uint8Array(circuit.gateCount).fill(X);
    this.unfinished = new Int32Array((this.unfinishedCount = circuit.gateCount)).map((_, line) => line);
    this.transition = model === 'transition';
    const { start, targets } = fanoutOf(circuit);
    const reached = new Set(stimulus.clocks.map((input) => circuit.inputs[input]));
    for (const line of reached) {
      for (const gate of targets.subarray(start[line], start[line + 1]))
        if (!isStorage(logicOf(circuit, gate))) reached.add(gate);
    }
    this.clockLines = Int32Array.from(reached);
  }

  beginFreshCycle(): void {
    if (this.transition) this.before.fill(X);
  }

  afterWait(values: Uint8Array): void {
    for (let index = 0; index < this.clockLines.length; index++) this.note(this.clockLines[index], values);
  }

  endCycle(values: Uint8Array): void {
    const { activity, unfinished } = this;
    const all = SEEN_ZERO | SEEN_ONE | (this.transition ? SEEN_RISE | SEEN_FALL : 0);
    let kept = 0;
    for (let index = 0; index < this.unfinishedCount; index++) {
      const line = unfinished[index];
      this.note(line, values);
      if (activity[line] !== all) unfinished[kept++] = line;
    }
    this.unfinishedCount = kept;
  }

  private note(line: number, values: Uint8Array): void {
    const value = values[line];
    this.activity[line] |= (1 << value) & 3;
    if (!this.transition) return;
    if (value < X && this.before[line] === (value ^ 1)) this.activity[line] |= value === 1 ? SEEN_RISE : SEEN_FALL;
    this.before[line] = value;
  }
}
