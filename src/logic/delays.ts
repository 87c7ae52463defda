/** Which delay a change takes, in ticks. */
import { type Circuit, type GatePath } from '../netlist/circuit.js';
import { unpack } from '../netlist/evaluate.js';
import { evaluateExpression } from '../netlist/expression.js';
import { delayRange, feedbackOf, longestRippleOf } from '../netlist/feedback.js';
import { ONE, ZERO, type Value } from '../netlist/values.js';

export class Delays {
  /** `circuit.delayTables`, in ticks. */
  readonly tables: Float64Array;
  /** By behaviour, both bits of each pin that starts a path. */
  readonly sourceBits: Int32Array;
  /** After this long, a pin's last change no longer bears on any delay. */
  readonly longestPath: number;
  /** See `longestRippleOf`. Infinity with no feedback, where every change dies out. */
  readonly longestRipple: number;
  /**
   * From `pinsStart[gate]`, for each pin of a path gate, the fall and the rise of its path if it has just one, with no
   * edge or condition; else -1. They lie close together, since a large SDF's whole tables do not fit the cache.
   */
  readonly fallsAndRises: Int32Array;
  readonly pinsStart: Int32Array;
  private readonly paths: (readonly GatePath[])[];
  private readonly pinValues = new Uint8Array(15);
  private readonly unit: number;

  constructor(
    private readonly circuit: Circuit,
    tick: number,
  ) {
    const tables = (this.tables = circuit.delayTables.slice());
    for (let index = 0; index < tables.length; index++) tables[index] /= tick;
    this.unit = circuit.timeUnit / tick;
    this.paths = circuit.behaviours.map(({ logic }) => (logic.kind === 'paths' ? logic.paths : []));
    this.sourceBits = Int32Array.from(this.paths, (paths) =>
      paths.reduce((bits, { pin }) => bits | (3 << (2 * pin)), 0),
    );
    const onlyPaths = this.paths.map((paths, behaviour) =>
      Array.from({ length: paths.length && circuit.behaviours[behaviour].inputCount - 1 }, (_, index) => {
        const own = paths.filter(({ pin }) => pin === index + 1);
        return own.length === 1 && !own[0].edge && !own[0].condition ? paths.indexOf(own[0]) : -1;
      }),
    );
    this.pinsStart = new Int32Array(circuit.gateCount);
    // Pin 0 starts no path, so its place overlaps the gate before.
    const fallsAndRises = [-1, -1];
    const fitted = (delay: number): number => (delay === (delay | 0) ? delay : -1);
    let longestPath = 0;
    for (let gate = 0; gate < circuit.gateCount; gate++) {
      const behaviour = circuit.behaviour[gate];
      if (this.sourceBits[behaviour] === 0) continue;
      longestPath = Math.max(longestPath, delayRange(circuit, gate)[1] / tick);
      this.pinsStart[gate] = fallsAndRises.length - 2;
      for (const path of onlyPaths[behaviour]) {
        const table = 16 * (circuit.delay[gate] + path);
        if (path < 0) fallsAndRises.push(-1, -1);
        else fallsAndRises.push(fitted(this.tables[table + 4 * ONE]), fitted(this.tables[table + ONE]));
      }
    }
    this.fallsAndRises = Int32Array.from(fallsAndRises);
    this.longestPath = longestPath;
    this.longestRipple = feedbackOf(circuit).length === 0 ? Infinity : longestRippleOf(circuit) / tick;
  }

  /**
   * As IEEE 1364 has it: of the paths from the pins that changed last, the shortest whose edge and condition hold;
   * an unknown condition holds. It counts from that change, `elapsed` ticks ago. With no such path there is no delay.
   * Until a pin changes after time 0, all count as having changed then, as in other simulators.
   */
  ofPaths(
    gate: number,
    word: number,
    changedBits: number,
    elapsed: number,
    from: Value,
    to: Value,
    now: number,
  ): number {
    const paths = this.paths[this.circuit.behaviour[gate]];
    const first = this.circuit.delay[gate] * 16 + from * 4 + to;
    let shortest = Infinity;
    let fallback = Infinity;
    for (let index = 0; index < paths.length; index++) {
      const { pin, edge, condition } = paths[index];
      if (elapsed < now) {
        if (((changedBits >> (2 * pin)) & 3) === 0) continue;
        if (edge !== undefined && ((word >> (2 * pin)) & 3) === (edge === 'rise' ? ZERO : ONE)) continue;
      }
      const delay = this.tables[first + index * 16];
      if (condition === 'ifnone') fallback = Math.min(fallback, delay);
      else if (condition === undefined || evaluateExpression(condition, unpack(word, this.pinValues)) !== ZERO) {
        shortest = Math.min(shortest, delay);
      }
    }
    if (shortest === Infinity) shortest = fallback;
    return shortest === Infinity ? 0 : Math.max(0, shortest - elapsed);
  }

  /** When the next step comes, if the circuit got quiet at `now`: a whole unit of time, with no path still counting. */
  nextStep(now: number): number {
    return (Math.floor((now + this.longestPath) / this.unit) + 1) * this.unit;
  }
}
