/** Answers "why is this X?". Storage forgets how it came by its state, so that is noted while the simulation runs. */
import { inputsOf, logicOf } from '../netlist/circuit.js';
import { evaluatorOf } from '../netlist/evaluate.js';
import { ONE, X, Z, ZERO } from '../netlist/values.js';
import type { LogicSimulator } from './simulator.js';

export type UnknownCause =
  | 'never-set'
  | 'unknown-input'
  | 'floating'
  | 'contention'
  | 'constant'
  | 'loop'
  | 'timing-violation'
  | 'feedback'
  | 'undefined-inputs'
  | 'in-flight';

export interface TraceStep {
  readonly line: number;
  /** When storage took the X, or a loop or violation made it; in ticks. */
  readonly time?: number;
}

/** From the line asked about back to the cause, which is at the last step. */
export interface Trace {
  readonly cause: UnknownCause;
  readonly steps: readonly TraceStep[];
}

/** Of a longer way back, the two ends are kept. */
const KEPT_STEPS = 200;
const TRIED_UNKNOWNS = 8;

export class UnknownTracer {
  private readonly origins = new Map<number, Trace>();

  constructor(private readonly simulator: LogicSimulator) {
    const { circuit, network } = simulator;
    for (const gate of network.plan.storage) {
      const rule = network.plan.rules[circuit.behaviour[gate]]!;
      inputsOf(circuit, gate).forEach((line, pin) => {
        if (((rule.triggerPins >> pin) & 1) === 0) return;
        simulator.watch(line, (_, from) => this.noteStorage(gate, pin, from));
      });
    }
  }

  /** Some lines have just been set to X from outside the logic. */
  blame(lines: Iterable<number>, cause: UnknownCause): void {
    const { simulator } = this;
    for (const line of lines) {
      this.origins.set(line, { cause, steps: [{ line, time: simulator.executive.now }] });
      const stop = simulator.watch(line, (_line, _from, to) => {
        if (to >= X) return;
        this.origins.delete(line);
        stop();
      });
    }
  }

  /** The nearest causes of the unknown values on these lines, each by its shortest way. */
  trace(lines: readonly number[], most: number): Trace[] {
    const reachedFrom = new Map(lines.filter((line) => this.simulator.values[line] >= X).map((line) => [line, -1]));
    const wayTo = (end: number): TraceStep[] => {
      const steps: TraceStep[] = [];
      for (let line = reachedFrom.get(end)!; line >= 0; line = reachedFrom.get(line)!) steps.push({ line });
      return steps.reverse();
    };
    const traces = new Map<number, Trace>();
    let last = -1;
    for (last of reachedFrom.keys()) {
      const culprits = this.origins.get(last) ?? this.culpritsOf(last);
      if (Array.isArray(culprits)) {
        for (const culprit of culprits) if (!reachedFrom.has(culprit)) reachedFrom.set(culprit, last);
        continue;
      }
      const { cause, steps } = typeof culprits === 'string' ? { cause: culprits, steps: [{ line: last }] } : culprits;
      if (!traces.has(steps.at(-1)!.line)) traces.set(steps.at(-1)!.line, { cause, steps: [...wayTo(last), ...steps] });
      if (traces.size === most) break;
    }
    return traces.size > 0 || last < 0
      ? [...traces.values()]
      : [{ cause: 'feedback', steps: [...wayTo(last), { line: last }] }];
  }

  /** A pin that can move a storage gate has just changed. */
  private noteStorage(gate: number, pin: number, from: number): void {
    const { circuit, network, values, executive } = this.simulator;
    const rule = network.plan.rules[circuit.behaviour[gate]]!;
    const lines = [...inputsOf(circuit, gate)];
    const word = lines.reduce((packed, line, index) => packed | (values[line] << (2 * index)), 0);
    const before = (word & ~(3 << (2 * pin))) | (from << (2 * pin));
    const makesUnknown = (state: number): boolean => rule.next(state, before, word, false) === X;
    const state = network.stateOf(gate);
    const written = state < X ? makesUnknown(state) : makesUnknown(ZERO) && makesUnknown(ONE);
    // At time 0 the other pins may simply not have been driven yet.
    if (!written || executive.now === 0) return;
    const controls = lines.filter((line, index) => (rule.triggerPins >> index) & 1 && values[line] >= X);
    const [trace] = this.trace(controls.length > 0 ? controls : lines, 1);
    const here = { line: gate, time: executive.now };
    if (trace?.steps.some(({ line }) => line === gate)) return;
    const steps = [here, ...(trace?.steps ?? [])];
    steps.splice(KEPT_STEPS / 2, steps.length - KEPT_STEPS);
    this.origins.set(gate, { cause: trace?.cause ?? 'undefined-inputs', steps });
  }

  /** The unknown inputs that a gate's output hangs on, or the cause if the gate is one. */
  private culpritsOf(gate: number): number[] | UnknownCause {
    const { circuit, values, network } = this.simulator;
    const logic = logicOf(circuit, gate);
    const lines = [...inputsOf(circuit, gate)];
    if (logic.kind === 'input') return values[gate] === Z ? 'floating' : 'unknown-input';
    if (logic.kind === 'constant') return logic.value === Z ? 'floating' : 'constant';
    if (network.stateOf(gate) < X) return 'in-flight';
    if (network.plan.rules[circuit.behaviour[gate]]) return 'never-set';
    const inputs = Uint8Array.from(lines, (line) => values[line]);
    if (logic.kind === 'resolve') {
      if (inputs.includes(X)) return lines.filter((line) => values[line] === X);
      return values[gate] === Z ? 'floating' : 'contention';
    }
    const unknown = [...inputs.keys()].filter((pin) => inputs[pin] >= X);
    const evaluate = evaluatorOf(circuit.behaviours[circuit.behaviour[gate]]);
    const resultOf = (filling: number): number => {
      unknown.forEach((pin, index) => (inputs[pin] = (filling >> index) & 1));
      return evaluate(inputs);
    };
    const results =
      unknown.length > TRIED_UNKNOWNS
        ? undefined
        : Array.from({ length: 2 ** unknown.length }, (_, filling) => resultOf(filling));
    if (results?.every((result) => result >= X)) return values[gate] === Z ? 'floating' : 'undefined-inputs';
    const deciding = unknown.filter((_, index) =>
      results?.some((result, filling) => result !== results[filling ^ (1 << index)]),
    );
    return (deciding.length > 0 ? deciding : unknown).map((pin) => lines[pin]);
  }
}
