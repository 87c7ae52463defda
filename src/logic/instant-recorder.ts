import type { LogicSimulator } from './simulator.js';

/** After the timing checks, which may still change lines. */
const RECORD_PRIORITY = 20;

/** Takes the time, all values, and the lines that may have changed, as the first `count` of `changed`. */
export type InstantListener = (time: number, values: Uint8Array, changed: Int32Array, count: number) => void;

/** Tells a listener, in the privileged slot of each instant, which of some lines have moved. It starts with all. */
export class InstantRecorder {
  private readonly changed: Int32Array;
  private readonly marked: Uint8Array;
  private count = 0;

  constructor(
    private readonly simulator: LogicSimulator,
    lines: Iterable<number>,
    private readonly listener: InstantListener,
  ) {
    const { executive, values } = simulator;
    const code = executive.table.define('record', () => this.flush());
    this.changed = new Int32Array(values.length);
    this.marked = new Uint8Array(values.length);
    const mark = (line: number): void => {
      if (this.marked[line] === 1) return;
      if (this.count === 0) executive.scheduleControl(executive.now, RECORD_PRIORITY, code);
      this.marked[line] = 1;
      this.changed[this.count++] = line;
    };
    for (const line of new Set(lines)) {
      simulator.watch(line, mark);
      mark(line);
    }
  }

  /** Also for a run that is cut short within an instant. */
  flush(): void {
    if (this.count === 0) return;
    this.listener(this.simulator.executive.now, this.simulator.values, this.changed, this.count);
    while (this.count > 0) this.marked[this.changed[--this.count]] = 0;
  }
}
