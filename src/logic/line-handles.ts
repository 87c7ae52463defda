/** What a testbench holds of a circuit: lines as state variables, and buses of them. */
import type { Driver } from '../kernel/driver.js';
import { misuse, refuse } from '../kernel/errors.js';
import type { Process } from '../kernel/process.js';
import { StateVariable } from '../kernel/state.js';
import type { Monitor, Monitors } from '../kernel/statistics/monitor.js';
import type { Waitable } from '../kernel/waitable.js';
import { parseValue, type Value } from '../netlist/values.js';
import type { LogicSimulator } from './simulator.js';

export type Bit = 0 | 1 | 'X' | 'Z';

const BITS: readonly Bit[] = [0, 1, 'X', 'Z'];
const WIDEST_NUMBER = 53;

/** Counted from the call of `activity`, or the last `resetStatistics`. */
export interface LineActivity {
  /** Rises and falls. */
  readonly toggles: number;
  readonly timeAtOne: number;
}

/** What the lines of one testbench share. */
export interface LineContext {
  readonly simulator: LogicSimulator;
  readonly monitors: Monitors;
  /** The lines that have changed since the circuit last settled. */
  readonly changed: Set<Line>;
}

class Edge implements Waitable {
  private readonly waiters = new Set<Process>();

  constructor(
    readonly driver: Driver,
    private readonly description: string,
  ) {}

  join(process: Process): void {
    this.waiters.add(process);
  }

  leave(process: Process): void {
    this.waiters.delete(process);
  }

  describe(): string {
    return this.description;
  }

  occur(): void {
    if (this.waiters.size === 0) return;
    for (const process of this.waiters) this.driver.wake(process, undefined);
    this.waiters.clear();
  }
}

/** One net. Assigning `value` drives an input port. A monitor takes 1 for 1, and 0 for anything else. */
export class Line extends StateVariable<Bit> {
  private readonly rise: Edge;
  private readonly fall: Edge;
  private readonly change: Edge;
  private readonly toggleMonitors: Monitor[] = [];
  private settled: Bit;
  private lastKnown: Bit;
  private changedAt = NaN;
  private beforeChange: Bit;

  /** @internal `input` is the place in `circuit.inputs`, if it has one. */
  constructor(
    private readonly context: LineContext,
    name: string,
    private readonly line: number,
    private readonly input: number | undefined,
  ) {
    super(context.monitors, name, BITS[context.simulator.values[line]]);
    const { driver } = context.monitors;
    this.rise = new Edge(driver, `a rise of '${name}'`);
    this.fall = new Edge(driver, `a fall of '${name}'`);
    this.change = new Edge(driver, `a change of '${name}'`);
    this.settled = this.lastKnown = this.beforeChange = this.value;
    context.simulator.watch(line, (_, from, to) => {
      if (this.changedAt !== driver.now) this.beforeChange = BITS[from];
      this.changedAt = driver.now;
      context.changed.add(this);
      this.update(BITS[to]);
    });
  }

  /** The value just before the present time: at a clock edge, what a flip-flop takes. */
  get sampled(): Bit {
    return this.changedAt === this.monitors.driver.now ? this.beforeChange : this.value;
  }

  /** To be yielded: waits until the line settles at 1, its last known value having been 0. */
  rises(): Waitable {
    return this.rise;
  }

  falls(): Waitable {
    return this.fall;
  }

  /** To be yielded: waits until the line settles at any other value. */
  changes(): Waitable {
    return this.change;
  }

  /** Holds any line at a value, whatever drives it, until `release`. */
  force(value: Bit): void {
    this.simulatorToChange().force(this.line, this.encode(value));
  }

  release(): void {
    this.simulatorToChange().force(this.line, undefined);
  }

  /** Starts to count. The result stays up to date. */
  activity(): LineActivity {
    const { timeBase } = this.monitors.driver;
    const level = this.monitor();
    const toggles = this.monitors.make(`${this.name} toggles`, 'sample', undefined);
    this.toggleMonitors.push(toggles);
    return {
      get toggles() {
        return toggles.count;
      },
      get timeAtOne() {
        return timeBase.toTime(timeBase.toTicks(Math.max(level.mean * level.weight, 0)));
      },
    };
  }

  /** @internal The circuit has settled, so what is left of the line's changes is no flicker. */
  settle(): void {
    const { value, settled, lastKnown } = this;
    if (value === settled) return;
    this.settled = value;
    this.change.occur();
    if (typeof value !== 'number') return;
    this.lastKnown = value;
    if (lastKnown !== 1 - value) return;
    (value === 1 ? this.rise : this.fall).occur();
    for (const monitor of this.toggleMonitors) monitor.record(value);
  }

  protected override assign(value: Bit): void {
    if (this.input === undefined) misuse(`'${this.name}' is no input port; to override what drives it, use force`);
    this.simulatorToChange().setInput(this.input, this.encode(value));
  }

  protected override measure(value: Bit): number {
    return Number(value === 1);
  }

  private simulatorToChange(): LogicSimulator {
    this.monitors.driver.notice();
    return this.context.simulator;
  }

  private encode(value: Bit): Value {
    const encoded = parseValue(String(value));
    return encoded >= 0 ? encoded : refuse(`a value of '${this.name}'`, `0, 1, 'X' or 'Z'`, value);
  }
}

/** Lines read and driven together. */
export class Bus {
  /** @internal */
  constructor(
    readonly name: string,
    /** Left to right: the most significant first. */
    readonly lines: readonly Line[],
  ) {}

  /** A character a line, left to right, such as `01XZ`. */
  get bits(): string {
    return this.lines.map((line) => line.value).join('');
  }

  set bits(bits: string) {
    if (typeof bits !== 'string' || bits.length !== this.lines.length || !/^[01XZ]*$/i.test(bits)) {
      refuse(`the bits of '${this.name}'`, `${this.lines.length} of 0, 1, X and Z`, bits);
    }
    this.lines.forEach((line, index) => (line.value = BITS[parseValue(bits[index])]));
  }

  /** Unsigned; NaN if any line is X or Z. A bus of more than 53 lines is read through `bits`. */
  get value(): number {
    return this.toNumber(this.bits);
  }

  set value(value: number | bigint) {
    const width = this.lines.length;
    const whole = typeof value === 'bigint' || Number.isSafeInteger(value);
    if (!whole || value < 0 || BigInt(value) >> BigInt(width) !== 0n) {
      refuse(`a value of '${this.name}'`, `a whole number, 0 or more, that fits ${width} bits`, value);
    }
    this.bits = value.toString(2).padStart(width, '0');
  }

  /** The value just before the present time. */
  get sampled(): number {
    return this.toNumber(this.lines.map((line) => line.sampled).join(''));
  }

  private toNumber(bits: string): number {
    if (bits.length > WIDEST_NUMBER) misuse(`'${this.name}' is too wide for a number; read its bits`);
    return Number(`0b${bits}`);
  }
}
