/**
 * The network, as a record for each node. An operand is the offset of its node's row in any plane, plus 1 if inverted.
 * A buffer is an AND with 1, and a source is a buffer of itself.
 */
import { allocate } from '../../../platform/assembly/memory';
import { ROW_SHIFT } from './row';

/** As in ../layout.ts. */
const SOURCE: u32 = 0;
export const BUFFER: u32 = 1;
export const AND: u32 = 2;
export const XOR: u32 = 3;
export const MUX: u32 = 4;
export const OUTPUT: u32 = 3;

const RECORD_SHIFT: usize = 5;

@unmanaged
export class Node {
  first: usize;
  second: usize;
  third: usize;
  operation: u16;
  /** A state source that is listed in `region.ts` as carried. */
  carried: bool;
  /** Addresses in a list of nodes in rising order, once for each operand: the gates that read it, then the sinks. */
  readers: usize;
  sinkReaders: usize;
  readersEnd: usize;
  /** The `Injection` of the faults that now sit on it, or 0. */
  injection: usize;

  @inline static at(node: u32): Node {
    return changetype<Node>(records + (node << RECORD_SHIFT));
  }

  @inline operand(place: u32): usize {
    return load<usize>(changetype<usize>(this) + (place << 2));
  }
}

let records: usize = 0;
export let nodeCount: u32 = 0;
export let firstState: u32 = 0;
export let firstGate: u32 = 0;
export let firstSink: u32 = 0;
export let firstNextState: u32 = 0;

export function isState(node: u32): bool {
  return node - firstState < nodeCount - firstNextState;
}

/** `operations` and `operands` are copies of the network's arrays. */
export function buildGraph(
  operations: usize,
  operands: usize,
  count: u32,
  state: u32,
  gate: u32,
  sink: u32,
  nextState: u32,
): void {
  nodeCount = count;
  firstState = state;
  firstGate = gate;
  firstSink = sink;
  firstNextState = nextState;
  records = allocate(count << RECORD_SHIFT);
  for (let node: u32 = 0; node < count; node++) {
    const record = Node.at(node);
    const operation = u32(load<u8>(operations + node));
    const literals = operands + 12 * node;
    record.operation = u16(max(operation, AND));
    record.first = operandOf(operation === SOURCE ? 2 * node : load<u32>(literals));
    record.second = operandOf(operation < AND ? 1 : load<u32>(literals, 4));
    record.third = operandOf(load<u32>(literals, 8));
  }
  listReaders();
}

function operandOf(literal: u32): usize {
  return ((literal >> 1) << ROW_SHIFT) | (literal & 1);
}

function listReaders(): void {
  // The constants never change, so they need no readers.
  for (let node = firstGate; node < nodeCount; node++) {
    for (let place: u32 = 0; place < 3; place++) {
      const read = u32(Node.at(node).operand(place) >> ROW_SHIFT);
      if (read > 1) Node.at(read).readersEnd += 4;
    }
  }
  let list = allocate(12 * nodeCount);
  for (let node: u32 = 0; node < nodeCount; node++) {
    const record = Node.at(node);
    const bytes = record.readersEnd;
    record.readers = record.sinkReaders = record.readersEnd = list;
    list += bytes;
  }
  for (let node = firstGate; node < nodeCount; node++) {
    for (let place: u32 = 0; place < 3; place++) {
      const read = u32(Node.at(node).operand(place) >> ROW_SHIFT);
      if (read <= 1) continue;
      const record = Node.at(read);
      store<u32>(record.readersEnd, node);
      record.readersEnd += 4;
      if (node < firstSink) record.sinkReaders = record.readersEnd;
    }
  }
}
