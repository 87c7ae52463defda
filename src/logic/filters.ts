/** A filter maps what reaches a place to what it passes on: a byte with the result for value v in bits 2v and 2v + 1. */
import type { Circuit } from '../netlist/circuit.js';
import { fanoutOf, logicOf } from '../netlist/circuit.js';
import { and, or, ONE, X, Z, ZERO, type Value } from '../netlist/values.js';

export function filtered(filter: number, value: Value): Value {
  return (filter >> (value << 1)) & 3;
}

export function stuckAt(value: Value): number {
  return value * 0b01010101;
}

/** A site that is slow to leave `kept`, given what reached it in the cycle before. */
export function slowToLeave(kept: Value, before: Value, sharesBus: boolean): number {
  const join = kept === ZERO ? and : or;
  return (
    join(ZERO, before) | (join(ONE, before) << 2) | (join(X, before) << 4) | ((sharesBus ? Z : join(Z, before)) << 6)
  );
}

/** A slow driver that is switched off still lets go of its bus. */
export function sharesBus(circuit: Circuit, driver: number): boolean {
  if (driver < 0) return false;
  const { start, targets } = fanoutOf(circuit);
  return start[driver] < start[driver + 1] && logicOf(circuit, targets[start[driver]]).kind === 'resolve';
}
