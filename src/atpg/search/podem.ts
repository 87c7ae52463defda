/** Goel's PODEM: assigns bits of the test one at a time, each traced back from the next thing that the fault needs. */
import { AND, BUFFER, MUX, OUTPUT, SOURCE, XOR } from '../../fault/parallel/layout.js';
import { literalAt, type Model, type Target } from '../model.js';
import type { Costs } from './costs.js';
import { differs, FAULTY, GOOD, HIGH, LOW, type Implication } from './implication.js';

/** `exhausted` proves that there is no test, if nothing was assigned before and the model has no X. */
export type SearchOutcome = 'found' | 'exhausted' | 'gave-up';

/** In place of a literal to assign. */
const FOUND = -1;
const CONFLICT = -2;

const NEAR_TIE = 1.2;

export class Podem {
  /** The decisions: the literal, the length of the trail before it, and whether it is already the second choice. */
  private readonly literals: Int32Array;
  private readonly marks: Int32Array;
  private readonly flipped: Uint8Array;
  /** The slots by which the path to a sink enters its nodes. */
  private readonly path: Int32Array;
  private readonly visits: Float64Array;
  private visit = 0;
  private noise = 0;

  constructor(
    private readonly model: Model,
    private readonly state: Implication,
    private readonly costs: Costs,
  ) {
    this.literals = new Int32Array(model.bits.size);
    this.marks = new Int32Array(model.bits.size);
    this.flipped = new Uint8Array(model.bits.size);
    this.path = new Int32Array(model.nodeCount);
    this.visits = new Float64Array(model.nodeCount);
  }

  /** For a target that has been injected. What it finds is left assigned, and shows at the state's `lastSink`. */
  search(target: Target, backtracks: number): SearchOutcome {
    const { state, literals, marks, flipped } = this;
    this.noise = target.site + state.trail.length;
    for (let depth = 0; ;) {
      const literal = this.decide(target);
      if (literal === FOUND) return 'found';
      if (literal === CONFLICT) {
        while (depth > 0 && flipped[depth - 1] === 1) depth--;
        if (depth === 0) return 'exhausted';
        if (backtracks-- === 0) return 'gave-up';
        state.undo(marks[depth - 1]);
        flipped[depth - 1] = 1;
        state.assign(literals[depth - 1] ^ 1);
      } else {
        marks[depth] = state.trail.length;
        flipped[depth] = 0;
        state.assign((literals[depth++] = literal));
      }
    }
  }

  private decide({ site, launch }: Target): number {
    const { state, path } = this;
    const { values } = state;
    const exciting = literalAt(this.model, site) ^ (site & 1);
    if ((values[exciting] | values[launch]) & GOOD & LOW) return CONFLICT;
    const length = differs(values[2 * state.lastSink]) ? 0 : this.findPath(site >> 1);
    if (length < 0) return CONFLICT;
    if ((values[exciting] & GOOD) === 0) return this.backtrace(exciting, GOOD);
    if ((values[launch] & GOOD) === 0) return this.backtrace(launch, GOOD);
    for (let step = 0; step < length; step++) if (!differs(values[2 * (path[step] >> 2)])) return this.open(path[step]);
    if (length > 0) state.lastSink = path[length - 1] >> 2;
    return FOUND;
  }

  /** Whether a difference at a slot may yet show at its node. */
  private mayPass(slot: number): boolean {
    const node = slot >> 2;
    const value = this.state.values[2 * node];
    if (value === LOW || value === HIGH) return false;
    const place = slot & 3;
    if (this.model.operations[node] !== MUX || place === 0 || place === OUTPUT) return true;
    return this.state.read(4 * node) !== (place === 1 ? HIGH : LOW);
  }

  /** Depth first, and cheapest first, along what may yet differ. Gives the path's length, or -1 if there is none. */
  private findPath(start: number): number {
    const { path, visits } = this;
    const { readerStart, readerSlots, sinks } = this.model;
    const { observe } = this.costs;
    if (!this.mayPass(start)) return -1;
    const visit = ++this.visit;
    path[0] = start;
    for (let top = 0; top >= 0;) {
      const node = path[top] >> 2;
      if (sinks[node] === 1) return top + 1;
      visits[node] = visit;
      let best = -1;
      for (let index = readerStart[node]; index < readerStart[node + 1]; index++) {
        const slot = readerSlots[index];
        if ((best < 0 || observe[slot] < observe[best]) && visits[slot >> 2] !== visit && this.mayPass(slot))
          best = slot;
      }
      this.state.work += readerStart[node + 1] - readerStart[node];
      if (best < 0) top--;
      else path[++top] = best;
    }
    return -1;
  }

  /** A step towards letting the difference at a slot through its node. */
  private open(slot: number): number {
    const { state } = this;
    const { operations, operands } = this.model;
    const node = slot >> 2;
    const side = state.values[2 * node] & GOOD ? FAULTY : GOOD;
    if (operations[node] === AND) return this.backtrace(operands[slot ^ 1], side);
    if (operations[node] === XOR) return this.backtrace(this.cheaperWay(operands[slot ^ 1]), side);
    const select = state.read(4 * node) & side;
    if (select === 0) return this.backtrace(operands[4 * node] ^ (slot & 1), side);
    const other = state.values[2 * node] & ~side;
    const data = operands[4 * node + (select & HIGH ? 2 : 1)];
    return this.backtrace(other === 0 ? this.cheaperWay(data) : data ^ +((other & HIGH) !== 0), side);
  }

  /** Near ties go either way, since tests that differ detect more by chance. */
  private prefers(cost: number, otherCost: number): boolean {
    this.noise = (Math.imul(this.noise, 0x2c9277b5) + 0x1b873593) | 0;
    return this.noise < 0 ? cost * NEAR_TIE < otherCost : cost <= otherCost * NEAR_TIE;
  }

  private cheaperWay(literal: number): number {
    return this.prefers(this.costs.control[literal], this.costs.control[literal ^ 1]) ? literal : literal ^ 1;
  }

  /** From a literal that is X in one of the circuits to a source whose value helps to make it true. */
  private backtrace(literal: number, side: number): number {
    const { state } = this;
    const { operations, operands } = this.model;
    const { control } = this.costs;
    for (;;) {
      const operation = operations[literal >> 1];
      if (operation === SOURCE) return literal >> 1 > 1 ? literal : CONFLICT;
      const slot = 4 * (literal >> 1);
      const inverted = literal & 1;
      const first = operands[slot];
      const second = operands[slot + 1] ^ inverted;
      const known = state.read(slot) & side;
      if (operation === BUFFER) literal = first ^ inverted;
      else if (operation === AND) {
        // Of two that are both needed the harder goes first, so that a failure comes early.
        const isSecondCheaper = this.prefers(control[second], control[first ^ inverted]);
        const takesSecond =
          known !== 0 || ((state.read(slot + 1) & side) === 0 && isSecondCheaper === (inverted === 1));
        literal = takesSecond ? second : first ^ inverted;
      } else {
        const third = operation === XOR ? second ^ 1 : operands[slot + 2] ^ inverted;
        if (known !== 0) literal = known & HIGH ? third : second;
        else {
          const whenZero = control[first ^ 1] + this.costNow(second, side);
          literal = this.prefers(whenZero, control[first] + this.costNow(third, side)) ? first ^ 1 : first;
        }
      }
    }
  }

  /** The costs may be older than the values. */
  private costNow(literal: number, side: number): number {
    const known = this.state.values[literal] & side;
    return known === 0 ? this.costs.control[literal] : known & HIGH ? 0 : Infinity;
  }
}
