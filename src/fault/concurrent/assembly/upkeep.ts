/** Fills the gates in, sweeps their lists, and copies their state out and back. */
import { levelAt, wakeIf } from '../../../kernel/assembly/ready';
import { request } from '../../../logic/assembly/requests';
import { allocateSteps } from '../../../logic/assembly/storage';
import { NEVER, X } from '../../../logic/assembly/values';
import { fresh, Gate, gateCount, gone, LONG_RECORD, Record } from './gate';
import { List } from './list';
import { allocateBatch } from './running';

export function defineGate(
  index: u32,
  kind: u32,
  stride: u32,
  behaviour: u32,
  table: usize,
  delays: usize,
  priority: u32,
  sourceBits: u32,
  immediate: u32,
): void {
  const gate = Gate.at(index);
  gate.level = levelAt(priority);
  gate.kind = u8(kind);
  gate.stride = u8(stride);
  gate.table = table;
  gate.behaviour = behaviour;
  gate.delays = delays;
  gate.sourceBits = sourceBits;
  gate.immediate = u8(immediate);
  gate.setGood(X);
  gate.goodRecord.key = 5 * u32(X);
  gate.goodRecord.due = NEVER;
}

/** Turns compressed rows of indexes into rows of gates, in place. */
function toGates(start: usize, indexes: usize): void {
  for (let at = indexes, end = indexes + (load<u32>(start + (gateCount << 2)) << 2); at < end; at += 4)
    store<Gate>(at, Gate.at(load<u32>(at)));
}

/** Takes the inputs, the readers and the faults of all gates in compressed rows, and keeps the first two. */
export function connectGates(
  inputStart: usize,
  inputs: usize,
  readerStart: usize,
  readers: usize,
  faultStart: usize,
  faults: usize,
): void {
  toGates(inputStart, inputs);
  toGates(readerStart, readers);
  for (let index: u32 = 0; index < gateCount; index++) {
    const gate = Gate.at(index);
    const row = index << 2;
    gate.inputs = inputs + (load<u32>(inputStart + row) << 2);
    gate.inputsEnd = inputs + (load<u32>(inputStart + row, 4) << 2);
    gate.readers = readers + (load<u32>(readerStart + row) << 2);
    gate.readersEnd = readers + (load<u32>(readerStart + row, 4) << 2);
    const first = load<u32>(faultStart + row);
    fill(gate.faults, faults + (first << 3), (load<u32>(faultStart + row, 4) - first) << 3);
  }
  allocateSteps();
  allocateBatch();
}

function fill(list: List, source: usize, bytes: usize): void {
  memory.copy(fresh, source, bytes);
  list.replace(fresh, fresh + bytes);
}

/** Keeps the items whose first cell, shifted right, names a machine that is not gone. */
function sweepList(list: List, stride: usize, shift: u32): void {
  if (list.capacity === 0) return;
  let out = fresh;
  for (let at = list.start, end = list.end; at < end; at += stride) {
    for (let offset: usize = 0; offset < stride; offset += 4) store<u32>(out + offset, load<u32>(at + offset));
    out += usize(load<u8>(gone + (load<u32>(at) >> shift)) === 0) * stride;
  }
  list.refit(fresh, out);
}

/** Takes the machines that are gone out of every list. */
export function sweep(): void {
  for (let index: u32 = 0; index < gateCount; index++) {
    const gate = Gate.at(index);
    sweepList(gate.differences, 4, 2);
    sweepList(gate.faults, 8, 2);
    sweepList(gate.records, gate.stride, 4);
  }
}

/** What a snapshot has for each gate, followed by its good record. */
@unmanaged
class SavedGate {
  good: u8;
  holding: u8;
  queued: u8;
}

const SAVED_RECORD: usize = 4;
const SAVED_BYTES: usize = SAVED_RECORD + LONG_RECORD;

export function savedGateBytes(): usize {
  return gateCount * SAVED_BYTES;
}

export function saveGates(at: usize): void {
  for (let index: u32 = 0; index < gateCount; index++, at += SAVED_BYTES) {
    const gate = Gate.at(index);
    const saved = changetype<SavedGate>(at);
    saved.good = gate.good;
    saved.holding = gate.holding;
    saved.queued = gate.queued;
    memory.copy(at + SAVED_RECORD, changetype<usize>(gate.goodRecord), LONG_RECORD);
  }
}

function listOf(gate: Gate, ofRecords: bool): List {
  return ofRecords ? gate.records : gate.differences;
}

/** Writes the cells in each gate's differences, or in its records, and gives their sum. */
export function measureLists(ofRecords: bool, lengths: usize): u32 {
  let sum: u32 = 0;
  for (let index: u32 = 0; index < gateCount; index++) {
    const cells = u32(listOf(Gate.at(index), ofRecords).bytes) >> 2;
    store<u32>(lengths + (index << 2), cells);
    sum += cells;
  }
  return sum;
}

export function saveLists(ofRecords: bool, at: usize): void {
  for (let index: u32 = 0; index < gateCount; index++) {
    const list = listOf(Gate.at(index), ofRecords);
    memory.copy(at, list.start, list.bytes);
    at += list.bytes;
  }
}

export function restoreLists(ofRecords: bool, lengths: usize, at: usize): void {
  for (let index: u32 = 0; index < gateCount; index++) {
    const bytes = load<u32>(lengths + (index << 2)) << 2;
    fill(listOf(Gate.at(index), ofRecords), at, bytes);
    at += bytes;
  }
}

/** After the lists. It asks for the events of the pending changes again. */
export function restoreGates(at: usize): void {
  for (let index: u32 = 0; index < gateCount; index++, at += SAVED_BYTES) {
    const gate = Gate.at(index);
    const saved = changetype<SavedGate>(at);
    gate.setGood(saved.good);
    gate.holding = saved.holding;
    wakeIf(gate, saved.queued);
    memory.copy(changetype<usize>(gate.goodRecord), at + SAVED_RECORD, LONG_RECORD);
    let requested = gate.goodRecord.due;
    if (requested !== NEVER) request(requested, index, 1);
    for (let record = gate.recordsStart; record < gate.recordsEnd; record += gate.stride) {
      const due = changetype<Record>(record).due;
      if (due !== NEVER && due !== requested) request((requested = due), index, 1);
    }
  }
}
