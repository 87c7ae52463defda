/**
 * The compiled circuit: a flat table of gates with no names in it, so threads can share it.
 * Every gate drives exactly one line, and the two have the same index. Input ports, output ports and
 * the resolution of several drivers are gates too. Times are femtoseconds.
 */
import type { Logic, StorageLogic, TableLogic } from './design.js';
import type { Expression } from './expression.js';

export type GateLogic =
  | Logic
  /** Driven by the stimulus. */
  | { readonly kind: 'input' }
  /** Joins a net's drivers. The first `weak` inputs are pulls. */
  | { readonly kind: 'resolve'; readonly mode: 'wire' | 'wand' | 'wor'; readonly weak: number }
  /** Passes input 0 on after a pin-to-pin delay. The other inputs are the pins that choose the delay. */
  | { readonly kind: 'paths'; readonly paths: readonly GatePath[] };

/** One path of a `paths` gate. The pin, and the condition's variables, count that gate's inputs. */
export interface GatePath {
  readonly pin: number;
  readonly edge?: 'rise' | 'fall';
  readonly condition?: Expression | 'ifnone';
}

export interface Behaviour {
  readonly logic: GateLogic;
  readonly inputCount: number;
}

export const NO_DELAY = -1;

export interface Circuit {
  readonly gateCount: number;
  /** The distinct behaviours, and each gate's index among them. */
  readonly behaviours: readonly Behaviour[];
  readonly behaviour: Int32Array;
  /** Gate g reads `inputLines[inputStart[g]]` to `inputLines[inputStart[g + 1] - 1]`. Such a place is a slot. */
  readonly inputStart: Int32Array;
  readonly inputLines: Int32Array;
  /**
   * Each gate's table in `delayTables`, or NO_DELAY. Table t gives the delay of a change at `t * 16 + from * 4 + to`.
   * A `paths` gate has one table a path, in a row.
   */
  readonly delay: Int32Array;
  readonly delayTables: Float64Array;
  /** The gates of the input port bits in the order declared, and then that of the implicit clock. */
  readonly inputs: Int32Array;
  /** The implicit clock's place in `inputs`, or -1. */
  readonly implicitClock: number;
  /** The gates of the output port bits, in the order declared. */
  readonly outputs: Int32Array;
  /** The edge-triggered gates in file order: the scan positions. */
  readonly flipFlops: Int32Array;
  /** What a bare time means, and a step of which every delay is a multiple. */
  readonly timeUnit: number;
  readonly precision: number;
}

export function logicOf(circuit: Circuit, gate: number): GateLogic {
  return circuit.behaviours[circuit.behaviour[gate]].logic;
}

export function inputsOf(circuit: Circuit, gate: number): Int32Array {
  return circuit.inputLines.subarray(circuit.inputStart[gate], circuit.inputStart[gate + 1]);
}

/** The inputs of the widest gate. */
export function mostInputsOf({ behaviours }: Circuit): number {
  return behaviours.reduce((most, { inputCount }) => Math.max(most, inputCount), 0);
}

export function isStorage(logic: GateLogic): logic is StorageLogic | (TableLogic & { sequential: true }) {
  return logic.kind === 'flip-flop' || logic.kind === 'latch' || (logic.kind === 'table' && logic.sequential);
}

/** Who reads each line: line l's readers are at `start[l]` to `start[l + 1] - 1`, once for each slot. */
export interface Fanout {
  readonly start: Int32Array;
  readonly targets: Int32Array;
  readonly slots: Int32Array;
}

/** The fanout through the slots that `keeps` accepts. */
export function fanoutThrough(circuit: Circuit, keeps: (gate: number, pin: number) => boolean): Fanout {
  const { gateCount, inputStart, inputLines } = circuit;
  const start = new Int32Array(gateCount + 1);
  const kept = new Uint8Array(inputLines.length);
  for (let gate = 0; gate < gateCount; gate++) {
    for (let slot = inputStart[gate]; slot < inputStart[gate + 1]; slot++) {
      if (!keeps(gate, slot - inputStart[gate])) continue;
      kept[slot] = 1;
      start[inputLines[slot] + 1]++;
    }
  }
  for (let line = 0; line < gateCount; line++) start[line + 1] += start[line];
  const cursor = start.slice();
  const targets = new Int32Array(start[gateCount]);
  const slots = new Int32Array(start[gateCount]);
  for (let gate = 0; gate < gateCount; gate++) {
    for (let slot = inputStart[gate]; slot < inputStart[gate + 1]; slot++) {
      if (kept[slot] === 0) continue;
      const place = cursor[inputLines[slot]]++;
      targets[place] = gate;
      slots[place] = slot;
    }
  }
  return { start, targets, slots };
}

/** Works `derive` out once for each key, and forgets it with the key. */
export function remembered<Key extends object, Result>(derive: (key: Key) => Result): (key: Key) => Result {
  const results = new WeakMap<Key, Result>();
  return (key) => {
    let result = results.get(key);
    if (result === undefined) results.set(key, (result = derive(key)));
    return result;
  };
}

export const fanoutOf = remembered((circuit: Circuit) => fanoutThrough(circuit, () => true));

/** The gate that owns each slot. */
export const slotGatesOf = remembered(({ gateCount, inputStart, inputLines }: Circuit) => {
  const gates = new Int32Array(inputLines.length);
  for (let gate = 0; gate < gateCount; gate++) {
    for (let slot = inputStart[gate]; slot < inputStart[gate + 1]; slot++) gates[slot] = gate;
  }
  return gates;
});
