import { fail } from '../diagnostics/diagnostic.js';
import { listed } from '../diagnostics/wording.js';
import { SimulatorDriver } from '../logic/driver.js';
import { InstantRecorder } from '../logic/instant-recorder.js';
import { LoopStop, type CaughtLoop } from '../logic/loop-guard.js';
import { byFirstNet, describeCaughtLoop, type SimulatedLoop } from '../logic/loop-report.js';
import { countEvents, describeViolation, explain, recordWaveform } from '../logic/probes.js';
import type { LineChange } from '../logic/repeat-watch.js';
import type { ResponseCollector } from '../logic/responses.js';
import {
  LISTED_FINDINGS,
  type Explanation,
  type SimulationResult,
  type Violation,
} from '../logic/simulation-result.js';
import { LogicSimulator, type InjectedFault } from '../logic/simulator.js';
import { TimingChecker } from '../logic/timing-checks.js';
import { UnknownTracer } from '../logic/unknown-tracer.js';
import { VcdWriter } from '../formats/vcd/writer.js';
import { feedbackOf } from '../netlist/feedback.js';
import { variablesOf } from '../netlist/expression.js';
import { findLines, lineNetsOf } from '../netlist/names.js';
import type { Netlist } from '../netlist/netlist.js';
import type { Stimulus } from '../netlist/stimulus.js';
import { formatTime, parseTime } from '../netlist/time.js';
import { X } from '../netlist/values.js';
import { openStimulus, tickOf } from '../netlist/vector-player.js';
import { initialValue } from './options.js';
import type { SimulationOptions } from './simulate.js';

/** The lines inside timed cells that no net names and no timing check reads. Undefined if no cell has paths. */
function hiddenLines(netlist: Netlist): Uint8Array | undefined {
  const { circuit, checks } = netlist;
  // A loop is proved and reported from all the lines on it.
  if (!circuit.behaviours.some(({ logic }) => logic.kind === 'paths') || feedbackOf(circuit).length > 0)
    return undefined;
  const hidden = Uint8Array.from(lineNetsOf(netlist), (net) => +(net < 0));
  for (const { line, condition } of checks.flatMap(({ reference, data }) => (data ? [reference, data] : [reference]))) {
    hidden[line] = 0;
    if (condition) for (const each of variablesOf(condition)) hidden[each] = 0;
  }
  return hidden;
}

/** One run of the event simulator, with the instruments that the options ask for. */
export class EventRun {
  private readonly loops = new Map<string, SimulatedLoop>();
  readonly violations: Violation[] = [];
  violationCount = 0;
  stopped = false;
  readonly simulator: LogicSimulator;
  private readonly tracer: UnknownTracer | undefined;
  private explanation: Explanation | undefined;
  private inputChanges: LineChange[] = [];

  constructor(
    private readonly netlist: Netlist,
    private readonly stimulus: Stimulus,
    private readonly options: SimulationOptions,
    private readonly responses: ResponseCollector,
    fault: InjectedFault | undefined,
  ) {
    const { circuit } = netlist;
    const simulator = (this.simulator = new LogicSimulator(circuit, undefined, {
      tick: tickOf(circuit, stimulus),
      initial: initialValue(options),
      onLoop: options.onLoop,
      onLoopSetToX: (loop) => this.noteLoop(loop),
      fault,
      hidden: options.explain ? undefined : hiddenLines(netlist),
      checkCount: netlist.checks.length,
    }));
    this.tracer = options.explain && new UnknownTracer(simulator);
    if (feedbackOf(circuit).length > 0) this.followInputs();
    new TimingChecker(netlist, simulator, (check, slack, storage) => {
      if (this.violationCount++ < LISTED_FINDINGS)
        this.violations.push(describeViolation(netlist, simulator, check, slack));
      if (options.onViolation !== 'x') return;
      for (const gate of storage) simulator.setState(gate, X);
      this.tracer?.blame(storage, 'timing-violation');
    });
  }

  run(): Pick<SimulationResult, 'explanation' | 'waveform' | 'statistics'> {
    const { netlist, simulator, options } = this;
    const waveform = options.waveform && recordWaveform(netlist, simulator, options.waveform);
    const statistics = options.statistics ? countEvents(simulator) : undefined;
    const vcd = options.vcd && new VcdWriter(netlist, simulator.tick, options.vcd, options.vcdOnly);
    const recorder = vcd && new InstantRecorder(simulator, vcd.lines, vcd.dump.bind(vcd));
    const driver = new SimulatorDriver(simulator, (values, expected, states) => {
      this.responses.read(values, expected, states);
      if (!states && options.explain && options.explain.time === undefined) this.explain();
    });
    const explainAt = this.timeToExplain();
    if (explainAt !== undefined) simulator.beforePassing(explainAt, () => this.explain(explainAt));

    const player = openStimulus(netlist.circuit, this.stimulus);
    try {
      while (player.play(driver)) this.responses.endVector();
    } catch (error) {
      if (!(error instanceof LoopStop)) throw error;
      for (const loop of error.loops) this.noteLoop(loop);
      this.stopped = true;
    } finally {
      player.close();
    }
    if (explainAt === simulator.executive.now) this.explain(explainAt);
    if (explainAt !== undefined && !this.explanation && !this.stopped) {
      const end = formatTime(simulator.executive.now, simulator.tick);
      fail('usage', `the run ends at ${end}, before the time to explain, ${options.explain!.time}`);
    }
    recorder?.flush();
    vcd?.finish(simulator.executive.now);
    return {
      ...(this.explanation && { explanation: this.explanation }),
      ...(waveform && { waveform: waveform() }),
      ...(statistics && { statistics: statistics() }),
    };
  }

  sortedLoops(): SimulatedLoop[] {
    return [...this.loops.values()].sort((first, second) => first.vector - second.vector || byFirstNet(first, second));
  }

  private timeToExplain(): number | undefined {
    const { explain } = this.options;
    if (explain) findLines(this.netlist, explain.net);
    if (explain?.time === undefined) return undefined;
    return Math.floor(parseTime(String(explain.time), this.netlist.circuit.timeUnit) / this.simulator.tick);
  }

  private explain(time = this.simulator.executive.now): void {
    const explanation = explain(this.netlist, this.simulator, this.tracer!, this.options.explain!.net);
    this.explanation = { ...explanation, time: formatTime(time, this.simulator.tick) };
  }

  private followInputs(): void {
    const { executive, circuit } = this.simulator;
    let time = -1;
    for (const input of circuit.inputs) {
      this.simulator.watch(input, (line, from, to) => {
        if (time !== executive.now) this.inputChanges = [];
        time = executive.now;
        this.inputChanges.push({ line, from, to });
      });
    }
  }

  /** Each loop is described once, the first time. */
  private noteLoop(loop: CaughtLoop): void {
    this.tracer?.blame(loop.lines, 'loop');
    const key = loop.lines.toSorted((first, second) => first - second).join();
    if (this.loops.has(key)) return;
    const context = { tick: this.simulator.tick, vector: this.responses.vectors + 1, inputChanges: this.inputChanges };
    const described = describeCaughtLoop(this.netlist, loop, context);
    this.loops.set(key, described);
    if (this.options.onLoop !== 'x') return;
    const message = `a loop is set to X at ${described.time}, and whenever it starts again: ${listed(described.nets)}`;
    this.options.onDiagnostic?.({ severity: 'warning', code: 'loop', message, position: described.gates[0]?.position });
  }
}
