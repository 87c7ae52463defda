/** Goldstein's SCOAP measures, given what is already assigned: roughly, how many more bits of the test something takes. */
import { AND, BUFFER, MUX, OPERAND_COUNTS, OUTPUT, SOURCE, XOR } from '../../fault/parallel/layout.js';
import { literalAt, type Model, type Target } from '../model.js';
import { GOOD, HIGH } from './implication.js';

/** Sums double with every reconvergence, and only the impossible may cost Infinity. */
const DEAREST = 1e30;

function bounded(cost: number): number {
  return cost > DEAREST && cost < Infinity ? DEAREST : cost;
}

export class Costs {
  /** By literal: to make it true. */
  readonly control: Float32Array;
  /** By slot, and at OUTPUT for the node itself: to carry a change from there to a sink along one path. */
  readonly observe: Float32Array;

  constructor(private readonly model: Model) {
    this.control = new Float32Array(2 * model.nodeCount);
    this.observe = new Float32Array(4 * model.nodeCount);
  }

  of({ site, launch }: Target): number {
    return this.control[literalAt(this.model, site) ^ (site & 1)] + this.control[launch] + this.observe[site >> 1];
  }

  /** `values` are those of an `Implication` with no fault. */
  measure(values: Uint8Array): void {
    const { control, observe } = this;
    const { nodeCount, operations, operands, sinks } = this.model;
    for (let node = 0; node < nodeCount; node++) {
      const known = values[2 * node] & GOOD;
      for (let inverted = 0; inverted < 2; inverted++) {
        const literal = 2 * node + inverted;
        control[literal] =
          known === 0 ? bounded(this.controlOf(node, inverted)) : values[literal] & HIGH ? 0 : Infinity;
      }
      observe[4 * node + OUTPUT] = sinks[node] === 1 ? 0 : Infinity;
    }
    for (let node = nodeCount - 1; node >= 0; node--) {
      const onward = observe[4 * node + OUTPUT];
      for (let slot = 4 * node, end = slot + OPERAND_COUNTS[operations[node]]; slot < end; slot++) {
        const cost = (observe[slot] = onward === Infinity ? onward : bounded(onward + this.passageOf(slot)));
        const source = 4 * (operands[slot] >> 1) + OUTPUT;
        if (cost < observe[source]) observe[source] = cost;
      }
    }
  }

  private controlOf(node: number, inverted: number): number {
    const { control } = this;
    const { operations, operands } = this.model;
    const first = operands[4 * node];
    const second = operands[4 * node + 1] ^ inverted;
    switch (operations[node]) {
      case SOURCE:
        return node > 1 ? 1 : Infinity;
      case BUFFER:
        return control[first ^ inverted];
      case AND:
        return inverted ? Math.min(control[first ^ 1], control[second]) : control[first] + control[second];
      default: {
        const third = operations[node] === XOR ? second ^ 1 : operands[4 * node + 2] ^ inverted;
        return Math.min(
          control[first ^ 1] + control[second],
          control[first] + control[third],
          control[second] + control[third],
        );
      }
    }
  }

  /** To set a node's other operands so that it follows this one. */
  private passageOf(slot: number): number {
    const { control } = this;
    const { operations, operands } = this.model;
    const operation = operations[slot >> 2];
    if (operation === BUFFER) return 0;
    const other = operands[slot ^ 1];
    if (operation !== MUX) return operation === AND ? control[other] : Math.min(control[other], control[other ^ 1]);
    if ((slot & 3) > 0) return control[operands[slot & ~3] ^ (slot & 1)];
    const third = operands[slot + 2];
    return Math.min(control[other] + control[third ^ 1], control[other ^ 1] + control[third]);
  }
}
