/**
 * Gates as processes and lines as state variables, in typed arrays.
 *
 * A line has three values: `projected`, what its gate last worked out (for storage, the state); `driven`, what has
 * come through the gate's delay; and `values`, what its readers see once any fault or force has had its way.
 * `words` holds each gate's inputs, two bits a pin, above which a table gate keeps its table's base.
 * An entry of `readers` is `gate << 7 | how << 5 | shift`, where `how` says what a change of that pin does.
 */
import { ReadyQueue } from '../kernel/ready-queue.js';
import { fanoutOf, fanoutThrough, type Circuit } from '../netlist/circuit.js';
import { X } from '../netlist/values.js';
import { cellTablesOf } from './cell-tables.js';
import { Delays } from './delays.js';
import { TRANSPARENT } from './filters.js';
import { gatePlanOf, TABLE, unknownWord, type GatePlan } from './gate-plan.js';

/** Wakes the gate if its table now differs from `projected`. LATE is the same, for a gate of the last priority. */
const LOOK_UP = 0;
export const LATE = 32;
/** Also notes the change, from which a pin-to-pin delay may count. */
export const PATH_SOURCE = 64;
/** Wakes the gate. It is the mask of `how` too. */
export const GENERAL = 96;

/** In `special`. */
export const WATCHED = 1;
export const FILTERED = 2;

export class GateState {
  readonly values: Uint8Array;
  readonly driven: Uint8Array;
  readonly projected: Uint8Array;
  readonly plan: GatePlan;
  readonly delays: Delays;
  readonly queue: ReadyQueue;
  readonly tables: Uint8Array;
  readonly words: Int32Array;
  readonly pending: Int32Array;
  readonly readerStart: Int32Array;
  readonly readers: Int32Array;
  readonly special: Uint8Array;
  readonly filters: Uint8Array;
  /** 1 for a gate with a table and no fault on its pins. */
  readonly plain: Uint8Array;
  /** For storage, and paths with no table, the word when last evaluated. */
  readonly previous: Int32Array;
  /** For paths, the pins that changed last, and when. */
  readonly changedBits: Int32Array;
  readonly changedAt: Float64Array;

  /** `hidden` marks the lines that nobody will look at; see `cell-tables.ts`. */
  constructor(
    readonly circuit: Circuit,
    tick: number,
    faultyGates: Iterable<number>,
    hidden: Uint8Array | undefined,
  ) {
    const { gateCount, inputStart, behaviour } = circuit;
    const plan = (this.plan = gatePlanOf(circuit));
    const cells = hidden && cellTablesOf(circuit, hidden);
    this.delays = new Delays(circuit, tick);
    this.queue = new ReadyQueue(plan.priority, plan.cyclic.length);
    this.values = new Uint8Array(gateCount).fill(X);
    this.driven = this.values.slice();
    this.projected = this.values.slice();
    this.special = new Uint8Array(gateCount);
    this.filters = new Uint8Array(gateCount).fill(TRANSPARENT);
    this.pending = new Int32Array(gateCount);
    this.previous = new Int32Array(gateCount);
    this.changedBits = new Int32Array(gateCount);
    this.changedAt = new Float64Array(gateCount);
    this.tables = cells?.tables ?? plan.tables;
    this.words = behaviour.map(
      (own, gate) =>
        (cells?.bases.get(gate) ?? plan.tableBase[own]) | unknownWord(inputStart[gate + 1] - inputStart[gate]),
    );
    this.plain = plan.kind.map((kind, gate) => +(kind === TABLE || cells?.bases.has(gate) === true));
    for (const gate of faultyGates) this.plain[gate] = 0;

    const { start, targets, slots } = cells
      ? fanoutThrough(circuit, (gate, pin) => cells.mute[inputStart[gate] + pin] === 0)
      : fanoutOf(circuit);
    this.readerStart = start;
    this.readers = targets.map((gate, index) => {
      const shift = (2 * (slots[index] - inputStart[gate])) & 31;
      const isSource = ((this.delays.sourceBits[behaviour[gate]] >> shift) & 1) === 1;
      const how = !this.plain[gate] ? GENERAL : isSource ? PATH_SOURCE : plan.immediate[gate] ? LOOK_UP : LATE;
      return (gate << 7) | how | shift;
    });
  }
}
