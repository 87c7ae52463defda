/** Finds the machines that differ at the inputs of a gate that has records. */
import { allocate } from '../../../platform/assembly/memory';
import { delta, Gate, OUTPUT } from './gate';
import { evaluateWide } from './host';
import { List } from './list';
import { throughFault, withFaultyPin } from './plain';

/** In `delta`, above the pins. */
export const TOUCHED: u32 = 1 << 30;

/** The machines with something in `delta`, each as `machine << 2`. */
export let touched: usize = 0;
export let touchedEnd: usize = 0;
/** The inputs of a wide gate, for the host. */
export let wideValues: usize = 0;

export function allocateScatter(machines: u32, mostInputs: u32): void {
  touched = allocate((machines + 1) << 2);
  wideValues = allocate(mostInputs);
}

/** For a gate of at most 15 inputs: `delta` gets how each machine's word differs. Gives the good circuit's word. */
// @inline
export function scatterInputs(gate: Gate): u32 {
  const cells = delta;
  let out = touched;
  let word: u32 = 0;
  for (let input = gate.inputs, shift: u32 = 0; input < gate.inputsEnd; input += 4, shift += 2) {
    const line = load<Gate>(input);
    word |= u32(line.good) << shift;
    for (let at = line.differencesStart, end = line.differencesEnd; at < end; at += 4) {
      const entry = load<u32>(at);
      const bits = load<u32>(cells + (entry & ~3));
      store<u32>(out, entry & ~3);
      out += usize(bits === 0) << 2;
      store<u32>(cells + (entry & ~3), bits | TOUCHED | ((entry & 3) << shift));
    }
  }
  for (let at = gate.faultsStart, end = gate.faultsEnd; at < end; at += 8) {
    const cell = load<u32>(at);
    const pin = load<i32>(at, 4);
    if (pin === OUTPUT) continue;
    const bits = load<u32>(cells + cell);
    store<u32>(out, cell);
    out += usize(bits === 0) << 2;
    store<u32>(cells + cell, withFaultyPin(cell, word, bits, pin) | TOUCHED);
  }
  touchedEnd = out;
  return word;
}

/** A way in which one machine's inputs differ from the good ones. Its chain starts in `delta`. */
@unmanaged
class Patch {
  next: Patch | null;
  pin: u32;
  /** How the value differs there, or OWN_FAULT. */
  change: u32;
}

const OWN_FAULT: u32 = 4;
const UNKNOWN: u8 = 0xff;
const PATCHES = memory.data(offsetof<List>(), 4);
/** Where pins are interchangeable, the result when one alone differs, by its good value and its own. */
const SINGLES = memory.data(16, 16);

function addPatch(patches: List, cell: u32, pin: u32, change: u32): void {
  const patch = changetype<Patch>(patches.end);
  patches.end += offsetof<Patch>();
  patch.next = load<Patch | null>(delta + cell);
  patch.pin = pin;
  patch.change = change;
  store<Patch>(delta + cell, patch);
  if (patch.next !== null) return;
  store<u32>(touchedEnd, cell);
  touchedEnd += 4;
}

/** A chain grows at its head, so the gate's own faults, which act on what reaches the pin, go in first. */
function chainPatches(gate: Gate): void {
  const patches = changetype<List>(PATCHES);
  let count = gate.faults.bytes >> 3;
  for (let input = gate.inputs; input < gate.inputsEnd; input += 4) count += load<Gate>(input).differences.bytes >> 2;
  if (count * offsetof<Patch>() > patches.capacity) patches.move(count * offsetof<Patch>());
  patches.end = patches.start;
  touchedEnd = touched;
  for (let at = gate.faultsStart; at < gate.faultsEnd; at += 8)
    if (load<i32>(at, 4) !== OUTPUT) addPatch(patches, load<u32>(at), load<u32>(at, 4), OWN_FAULT);
  for (let input = gate.inputs, pin: u32 = 0; input < gate.inputsEnd; input += 4, pin++) {
    const line = load<Gate>(input);
    store<u8>(wideValues + pin, line.good);
    for (let at = line.differencesStart; at < line.differencesEnd; at += 4)
      addPatch(patches, load<u32>(at) & ~3, pin, load<u32>(at) & 3);
  }
}

function goodInput(gate: Gate, pin: u32): u32 {
  return load<Gate>(gate.inputs + (pin << 2)).good;
}

/**
 * Like `scatterInputs` for a wide gate, but of results: it gives the good one, and `delta` has how each machine's differs.
 * Such a gate keeps the first of its interchangeable pins in `table`.
 */
export function scatterResults(gate: Gate): u32 {
  chainPatches(gate);
  const good = evaluateWide(gate.behaviour);
  memory.fill(SINGLES, UNKNOWN, 16);
  for (let at = touched; at < touchedEnd; at += 4) {
    const cell = load<u32>(at);
    const first = load<Patch>(delta + cell);
    for (let patch: Patch | null = first; patch !== null; patch = patch.next) {
      const value = u32(load<u8>(wideValues + patch.pin));
      store<u8>(wideValues + patch.pin, patch.change === OWN_FAULT ? throughFault(cell, value) : value ^ patch.change);
    }
    const isSingle = first.next === null && first.pin >= u32(gate.table);
    const single = SINGLES + 4 * goodInput(gate, first.pin) + load<u8>(wideValues + first.pin);
    const result = isSingle && load<u8>(single) !== UNKNOWN ? u32(load<u8>(single)) : evaluateWide(gate.behaviour);
    if (isSingle) store<u8>(single, result);
    store<u32>(delta + cell, TOUCHED | (result ^ good));
    for (let patch: Patch | null = first; patch !== null; patch = patch.next)
      store<u8>(wideValues + patch.pin, goodInput(gate, patch.pin));
  }
  return good;
}
