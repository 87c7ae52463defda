/**
 * The good and the faulty circuit under a partly assigned test, with a trail to take assignments back.
 * A value has four bits: good is 0, good is 1, faulty is 0, faulty is 1. A circuit with neither of its bits is at X.
 */
import { AND, BUFFER, MUX, OUTPUT, SOURCE, XOR } from '../../fault/parallel/layout.js';
import { IntList } from '../../netlist/int-list.js';
import type { Model } from '../model.js';

export const GOOD = 0b0011;
export const FAULTY = 0b1100;
export const LOW = 0b0101;
export const HIGH = 0b1010;

const NO_SITE = -8;
/** A bit for each value that is known in both circuits, which no further assignment can change. */
const SETTLED = (1 << LOW) | (1 << HIGH) | (1 << 0b1001) | (1 << 0b0110);

export function inverse(value: number): number {
  return ((value & LOW) << 1) | ((value & HIGH) >> 1);
}

export function differs(value: number): boolean {
  return value === 0b1001 || value === 0b0110;
}

export class Implication {
  /** By literal. */
  readonly values: Uint8Array;
  /** Each change, as 16 times the node plus the value that it had. */
  readonly trail = new IntList();
  /** The sink that last came to differ. It may since have been taken back. */
  lastSink = 0;
  /** The nodes evaluated so far: a measure of effort that is the same on every machine. */
  work = 0;
  private site = NO_SITE;
  private beforeFault = 0;
  private readonly queue: Int32Array;
  private readonly queued: Uint8Array;
  private readonly emptyTrail: number;

  constructor(private readonly model: Model) {
    this.values = new Uint8Array(2 * model.nodeCount);
    this.queue = new Int32Array(2 ** (32 - Math.clz32(model.nodeCount)));
    this.queued = new Uint8Array(model.nodeCount);
    this.assign(1);
    this.emptyTrail = this.trail.length;
  }

  /** Makes the literal of a source true. */
  assign(literal: number): void {
    this.spread(literal >> 1, this.passed(4 * (literal >> 1) + OUTPUT, literal & 1 ? LOW : HIGH), SETTLED);
  }

  inject(site: number): void {
    this.site = site;
    this.beforeFault = this.trail.length;
    this.spread(site >> 3, this.evaluateSite(site >> 3), 0);
  }

  /** Also takes back whatever was assigned since the fault was injected. */
  removeFault(): void {
    this.undo(this.beforeFault);
    this.site = NO_SITE;
  }

  clear(): void {
    this.undo(this.emptyTrail);
  }

  undo(length: number): void {
    const { trail, values } = this;
    while (trail.length > length) {
      const entry = trail.items[--trail.length];
      values[2 * (entry >> 4)] = entry & 15;
      values[2 * (entry >> 4) + 1] = inverse(entry & 15);
    }
  }

  /** An operand as its node sees it. */
  read(slot: number): number {
    return this.passed(slot, this.values[this.model.operands[slot]]);
  }

  private passed(slot: number, value: number): number {
    return slot === this.site >> 1 ? (value & GOOD) | (4 << (this.site & 1)) : value;
  }

  private evaluateSite(node: number): number {
    const slot = 4 * node;
    const operation = this.model.operations[node];
    const value =
      operation === SOURCE
        ? this.values[2 * node]
        : combine(operation, this.read(slot), this.read(slot + 1), this.read(slot + 2));
    return this.passed(slot + OUTPUT, value);
  }

  /** `final` has a bit for each value that cannot change. */
  private spread(node: number, value: number, final: number): void {
    const { values, queue, queued, trail } = this;
    const { operations, operands, readerStart, readerSlots, sinks } = this.model;
    const siteNode = this.site >> 3;
    const mask = queue.length - 1;
    let [head, tail] = [0, 0];
    for (;;) {
      if (value !== values[2 * node]) {
        trail.push(16 * node + values[2 * node]);
        values[2 * node] = value;
        values[2 * node + 1] = inverse(value);
        if (differs(value) && sinks[node] === 1) this.lastSink = node;
        for (let index = readerStart[node], end = readerStart[node + 1]; index < end; index++) {
          const reader = readerSlots[index] >> 2;
          if (((final >> values[2 * reader]) | queued[reader]) & 1) continue;
          queued[reader] = 1;
          queue[tail++ & mask] = reader;
        }
      }
      if (head === tail) break;
      node = queue[head++ & mask];
      queued[node] = 0;
      const slot = 4 * node;
      value =
        node === siteNode
          ? this.evaluateSite(node)
          : combine(operations[node], values[operands[slot]], values[operands[slot + 1]], values[operands[slot + 2]]);
    }
    this.work += tail;
  }
}

function combine(operation: number, first: number, second: number, third: number): number {
  if (operation === AND) return ((first | second) & LOW) | (first & second & HIGH);
  if (operation === BUFFER) return first;
  if (operation === XOR) return combine(MUX, first, second, inverse(second));
  return (((first & LOW) * 3) & second) | ((((first & HIGH) >> 1) * 3) & third) | (second & third);
}
