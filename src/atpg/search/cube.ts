/** A test in the making: the bits that its faults need, with the rest left free for more. */
import { AND, MUX, OPERAND_COUNTS, SOURCE } from '../../fault/parallel/layout.js';
import { literalAt, type Model, type Target } from '../model.js';
import { Costs } from './costs.js';
import { differs, FAULTY, GOOD, HIGH, Implication, LOW } from './implication.js';
import { Podem, type SearchOutcome } from './podem.js';

/** The costs are measured again after this much work for each node of the model. */
const WORK_PER_MEASURE = 8;

export class Cube {
  /** The literals of sources that are true in it. */
  literals: number[] = [];
  private readonly costs: Costs;
  private readonly state: Implication;
  private readonly podem: Podem;
  /** By node: the bits of its value that the last search brought about, and that have not been accounted for. */
  private readonly gained: Uint8Array;
  /** How many of the literals the state has. */
  private assigned = 0;
  private measuredAt = 0;
  /** How many of the literals the costs take account of; -1 if they are for another cube. */
  private measuredSize = -1;

  constructor(private readonly model: Model) {
    this.state = new Implication(model);
    this.costs = new Costs(model);
    this.podem = new Podem(model, this.state, this.costs);
    this.gained = new Uint8Array(model.nodeCount);
  }

  get work(): number {
    return this.state.work;
  }

  reset(): void {
    this.state.clear();
    this.literals = [];
    this.assigned = 0;
    if (this.measuredSize > 0) this.measuredSize = -1;
  }

  /** A guess at the bits that a target would add. Infinity if no single path is left for it. */
  costOf(target: Target): number {
    const { model } = this;
    const state = this.measured();
    const exciting = literalAt(model, target.site) ^ (target.site & 1);
    return (state.values[exciting] | state.values[target.launch]) & LOW ? Infinity : this.costs.of(target);
  }

  /** Searches for the bits that test a target too, and adds them. */
  extend(target: Target, backtracks: number): SearchOutcome {
    const state = this.measured();
    state.inject(target.site);
    const mark = state.trail.length;
    const outcome = this.podem.search(target, backtracks);
    if (outcome === 'found') this.keepNeeded(target, mark);
    else state.removeFault();
    return outcome;
  }

  /** Adds what a target needs of a known test for it. False, with nothing added, if the cube stands in its way. */
  adopt(target: Target, test: readonly number[]): boolean {
    const state = this.measured();
    if (test.some((literal) => state.values[literal] === LOW)) return false;
    state.inject(target.site);
    const mark = state.trail.length;
    for (const literal of test) state.assign(literal);
    if (differs(state.values[2 * state.lastSink])) this.keepNeeded(target, mark);
    else {
      state.removeFault();
      this.add(test);
    }
    return true;
  }

  add(literals: readonly number[]): void {
    const { values } = this.caughtUp();
    for (const literal of literals) if (values[literal] === 0) this.literals.push(literal);
  }

  /** The state, with costs that are at worst a little behind it. */
  private measured(): Implication {
    const state = this.caughtUp();
    const { length } = this.literals;
    if (this.measuredSize === length) return state;
    if (this.measuredSize > 0 && state.work - this.measuredAt < WORK_PER_MEASURE * this.model.nodeCount) return state;
    this.costs.measure(state.values);
    this.measuredAt = state.work;
    this.measuredSize = length;
    return state;
  }

  /** Many cubes are made only to be put by, so what their bits imply is worked out when it is first needed. */
  private caughtUp(): Implication {
    while (this.assigned < this.literals.length) this.state.assign(this.literals[this.assigned++]);
    return this.state;
  }

  /** Traces the detection back, and keeps only those bits assigned since `mark` on which it rests. */
  private keepNeeded({ launch }: Target, mark: number): void {
    const { state, gained } = this;
    const { values, trail } = state;
    const { operations, operands } = this.model;
    for (let index = mark; index < trail.length; index++) {
      const node = trail.items[index] >> 4;
      gained[node] |= values[2 * node] & ~trail.items[index];
    }
    const needed: number[] = [];
    const waiting: number[] = [];
    const need = (node: number, side: number): void => {
      if ((gained[node] & side) === 0) return;
      gained[node] &= ~side;
      waiting.push(16 * node + side);
    };
    need(state.lastSink, GOOD);
    need(state.lastSink, FAULTY);
    need(launch >> 1, GOOD);
    while (waiting.length > 0) {
      const entry = waiting.pop()!;
      const node = entry >> 4;
      const side = entry & 15;
      if (operations[node] === SOURCE) needed.push(2 * node + +((values[2 * node] & side & LOW) !== 0));
      const places = this.decidingPlaces(node, side);
      for (let place = 0; place < 3; place++) if ((places >> place) & 1) need(operands[4 * node + place] >> 1, side);
    }
    for (let index = mark; index < trail.length; index++) gained[trail.items[index] >> 4] = 0;
    state.removeFault();
    this.add([...new Set(needed)]);
  }

  /** A bit for each operand that a node needs to have its value in one of the circuits. */
  private decidingPlaces(node: number, side: number): number {
    const { state } = this;
    const operation = this.model.operations[node];
    const first = state.read(4 * node) & side;
    if (operation === MUX) return first === 0 ? 0b110 : first & HIGH ? 0b101 : 0b011;
    if (operation !== AND || state.values[2 * node] & side & HIGH) return (1 << OPERAND_COUNTS[operation]) - 1;
    if ((first & LOW) === 0) return 0b10;
    if ((state.read(4 * node + 1) & side & LOW) === 0) return 0b01;
    return this.costOfZero(4 * node, side) <= this.costOfZero(4 * node + 1, side) ? 0b01 : 0b10;
  }

  private costOfZero(slot: number, side: number): number {
    const literal = this.model.operands[slot];
    return (this.gained[literal >> 1] & side) === 0 ? -1 : this.costs.control[literal ^ 1];
  }
}
