/** Fills the gates' records in. */
import { allocate } from '../../platform/assembly/memory';
import { TABLE, TRANSPARENT } from '../core-terms';
import { allocateBundles } from './bundles';
import { Gate, gateCount, READ_BY_PATHS, READ_EARLY, STEADY } from './gate';
import { allocateSpread } from './lines';
import { last, levelAt } from '../../kernel/assembly/ready';
import { allocateBatch } from './running';
import { allocateSteps } from './storage';
import { NEVER, X } from './values';

function isSteady(delays: usize): bool {
  for (let at: usize = 8; at < 128; at += 8) if (load<f64>(delays + at) !== load<f64>(delays)) return false;
  return load<f64>(delays) > 0;
}

/** `table` is the address of its truth table, or 0. */
export function defineGate(
  index: u32,
  kind: u32,
  behaviour: u32,
  inputCount: u32,
  table: usize,
  delays: usize,
  priority: u32,
  sourceBits: u32,
): void {
  const gate = Gate.at(index);
  gate.word = u32(table) | (inputCount > 15 ? 0 : 0x2aaaaaaa & ((1 << (inputCount << 1)) - 1));
  gate.projected = gate.driven = X;
  gate.value = X;
  gate.plain = table === 0 ? 0 : -1;
  gate.due = NEVER;
  gate.delays = delays;
  gate.level = levelAt(priority);
  gate.kind = kind === TABLE && isSteady(delays) ? STEADY : u8(kind);
  gate.filter = u8(TRANSPARENT);
  gate.sourceBits = sourceBits;
  gate.behaviour = behaviour;
}

/** Before `connectGates`. The host applies a fault on a wide gate itself. */
export function addFaultyPin(index: u32, pin: u32): void {
  const gate = Gate.at(index);
  gate.plain = 0;
  gate.faultyPins |= 1 << pin;
  if (gate.kind === STEADY) gate.kind = u8(TABLE);
}

/** Takes the circuit's `inputStart` and `inputLines`, with -1 for a line that the gate need not hear of. */
export function connectGates(inputStart: usize, inputLines: usize): void {
  const slotCount = load<u32>(inputStart + (gateCount << 2));
  for (let slot: u32 = 0; slot < slotCount; slot++) {
    const line = load<i32>(inputLines + (slot << 2));
    if (line >= 0) Gate.at(line).readersEnd += 4;
  }
  // Readers are copied four at a time.
  let readers = allocate((slotCount + 4) << 2);
  for (let line: u32 = 0; line < gateCount; line++) {
    const gate = Gate.at(line);
    const bytes = gate.readersEnd;
    gate.readers = gate.readersEnd = readers;
    readers += bytes;
  }
  for (let index: u32 = 0, slot: u32 = 0; index < gateCount; index++) {
    const reader = Gate.at(index);
    for (let pin: u32 = 0, end = load<u32>(inputStart + (index << 2), 4); slot < end; slot++, pin++) {
      const line = load<i32>(inputLines + (slot << 2));
      if (line < 0) continue;
      const gate = Gate.at(line);
      store<u32>(gate.readersEnd, u32(changetype<usize>(reader)) | ((pin & 15) << 2));
      gate.readersEnd += 4;
      if (reader.level !== last) gate.marks |= u8(READ_EARLY);
      if (reader.sourceBits !== 0) gate.marks |= u8(READ_BY_PATHS);
    }
  }
  allocateSpread(slotCount);
  allocateSteps();
  allocateBundles();
  allocateBatch();
}
