/**
 * The part of the network that tracing has lately looked at, with all that it depends on. Late in a long run of
 * patterns few faults are left, and only this part of the good circuit need be worked out.
 */
import { firstGate, Node, nodeCount } from './graph';
import { allocate } from '../../../platform/assembly/memory';
import { ROW_SHIFT } from './row';

/** A byte for each node, 1 if it is in the cone. */
let marks: usize = 0;
/** Lists of gates, in rising order: all, and those of the cone. */
export let allGates: usize = 0;
export let allGatesEnd: usize = 0;
export let coneGates: usize = 0;
export let coneGatesEnd: usize = 0;
/** Not 0 if a node has been wanted that was not in the cone. */
let missed: u32 = 0;

export function allocateCone(): void {
  marks = allocate(nodeCount);
  coneGates = allocate(4 * nodeCount);
  allGates = allGatesEnd = allocate(4 * nodeCount);
  for (let node = firstGate; node < nodeCount; node++, allGatesEnd += 4) store<u32>(allGatesEnd, node);
}

export class Cone {
  @inline static want(node: u32): void {
    missed |= u32(load<u8>(marks + node)) ^ 1;
    store<u8>(marks + node, 1);
  }

  @inline static has(node: u32): bool {
    return load<bool>(marks + node);
  }
}

export function emptyCone(): void {
  memory.fill(marks, 0, nodeCount);
  coneGatesEnd = coneGates;
}

/** Takes in what has been wanted since the last call. False if that was all in the cone already. */
export function growCone(): bool {
  if (missed === 0) return false;
  for (let node = nodeCount - 1; node >= firstGate; node--) {
    if (Cone.has(node))
      for (let place: u32 = 0; place < 3; place++) Cone.want(u32(Node.at(node).operand(place) >> ROW_SHIFT));
  }
  coneGatesEnd = coneGates;
  for (let node = firstGate; node < nodeCount; node++) {
    store<u32>(coneGatesEnd, node);
    coneGatesEnd += 4 * usize(Cone.has(node));
  }
  missed = 0;
  return true;
}
