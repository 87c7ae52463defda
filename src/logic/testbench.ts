import { listed } from '../diagnostics/wording.js';
import { misuse, refuse, requireOneOf, requireWhole, SimulationError } from '../kernel/errors.js';
import { Simulation, type SimulationOptions } from '../kernel/simulation.js';
import { requireTime, type TimeBase } from '../kernel/time-base.js';
import { findLines, lineName, netName, netsByNameOf } from '../netlist/names.js';
import type { Netlist } from '../netlist/netlist.js';
import { formatTime, parseTime } from '../netlist/time.js';
import { parseValue } from '../netlist/values.js';
import { Bus, Line, type LineContext } from './line-handles.js';
import type { CaughtLoop } from './loop-guard.js';
import { describeLoop } from './loop-report.js';
import { LogicSimulator } from './simulator.js';

export type { Bit, Bus, Line, LineActivity } from './line-handles.js';

/** A number of the netlist's unit, or a text such as `20ns`. */
export type TestbenchTime = number | string;

export interface TestbenchOptions extends SimulationOptions {
  /** The state of all storage at the start. X by default. */
  readonly init?: 0 | 1 | 'X';
  /** Either way the nets of a zero-time loop are set to X. With `stop`, the default, the run then throws. */
  readonly onLoop?: 'stop' | 'x';
}

export interface ClockOptions {
  /** The input port. Without one, the implicit clock of a `.bench` file. */
  readonly port?: string;
  /** Stops after this many. It never does by default. */
  readonly cycles?: number;
}

/** Times are rounded to a thousandth of the netlist's unit, or to its precision if that is finer. */
function tickOf({ circuit }: Netlist): number {
  return Math.max(1, Math.min(circuit.precision, circuit.timeUnit / 1000));
}

function timeBaseOf(netlist: Netlist): TimeBase {
  const { timeUnit } = netlist.circuit;
  const tick = tickOf(netlist);
  const ticksInUnit = timeUnit / tick;
  return {
    whole: true,
    toTicks: (time) =>
      Math.round(typeof time === 'string' ? parseTime(time, timeUnit) / tick : requireTime(time) * ticksInUnit),
    toTime: (ticks) => ticks / ticksInUnit,
    format: (ticks) => formatTime(ticks, tick),
  };
}

/** A simulation that holds a circuit too. Its conditions and edges are judged only once the gates have settled. */
export class Testbench extends Simulation<TestbenchTime> {
  private readonly context: LineContext;
  private readonly inputOfNet: Map<number, number>;
  private readonly lineOfNet = new Map<number, Line>();

  constructor(
    readonly netlist: Netlist,
    { init, onLoop = 'stop', ...options }: TestbenchOptions = {},
  ) {
    super(options, timeBaseOf(netlist));
    requireOneOf('onLoop', onLoop, ['stop', 'x']);
    const simulator = new LogicSimulator(netlist.circuit, this.driver.executive, {
      tick: tickOf(netlist),
      initial: init === undefined ? undefined : parseValue(requireOneOf('init', String(init), ['0', '1', 'X'])),
      onLoop: 'x',
      onLoopSetToX: onLoop === 'stop' ? (loop) => this.stopAt(loop) : undefined,
    });
    this.context = { simulator, monitors: this.monitors, changed: new Set() };
    this.inputOfNet = new Map(netlist.inputs.map(({ net }, input) => [net, input]));
    this.driver.share(() => this.settle());
  }

  /** A net by its full name, such as `ready`, `sum[3]` or `cpu.alu.carry`. */
  line(name: string): Line {
    const { lines } = this.bus(name);
    return lines.length === 1 ? lines[0] : misuse(`'${name}' has ${lines.length} lines; use bus, or name one of them`);
  }

  bus(name: string): Bus {
    const { netlist, lineOfNet } = this;
    const lines = findLines(netlist, name);
    const handles = netsByNameOf(netlist)
      .get(name)!
      .map((net, index) => {
        if (!lineOfNet.has(net)) {
          lineOfNet.set(net, new Line(this.context, netName(netlist, net), lines[index], this.inputOfNet.get(net)));
        }
        return lineOfNet.get(net)!;
      });
    return new Bus(name, handles);
  }

  /** Drives a clock: 0 now, rising half a period later. */
  clock(period: TestbenchTime, { port, cycles }: ClockOptions = {}): Line {
    const { driver } = this;
    const ticks = driver.timeBase.toTicks(period);
    if (ticks < 2) refuse('a period', `at least ${driver.timeBase.format(2)}`, period);
    const edges = cycles === undefined ? Infinity : 2 * requireWhole('cycles', cycles, 0);
    const line = port === undefined ? this.implicitClock() : this.line(port);
    let edge = 0;
    const name = `clock ${line.name}`;
    const toggle = (): void => {
      const level = edge++ % 2 === 0 ? 0 : 1;
      line.value = level;
      if (edge <= edges) driver.schedule(driver.now + Math.floor((ticks + level) / 2), toggle, name);
    };
    toggle();
    return line;
  }

  private implicitClock(): Line {
    const { inputs, implicitClock } = this.netlist.circuit;
    if (implicitClock < 0) misuse(`'${this.netlist.name}' has no implicit clock; name the port, as in { port: 'clk' }`);
    const line = inputs[implicitClock];
    return new Line(this.context, lineName(this.netlist, line), line, implicitClock);
  }

  private settle(): boolean {
    const { executive } = this.driver;
    const { simulator, changed } = this.context;
    if (executive.now > 0) simulator.endStartUp();
    if (executive.unsettled) return false;
    if (changed.size > 0) {
      for (const line of changed) line.settle();
      changed.clear();
    }
    return true;
  }

  private stopAt({ lines, time }: CaughtLoop): void {
    const names = describeLoop(this.netlist, lines).nets;
    const when = this.driver.timeBase.format(time);
    const message = `zero-time loop at time ${when}: these nets keep changing: ${listed(names)}`;
    this.driver.abort(new SimulationError('zero-time-loop', message, { time: this.now, names }));
  }
}
