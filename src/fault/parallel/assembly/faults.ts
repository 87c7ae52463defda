/** The faults of a task, one record for each distinct site, and the list of those not yet dropped. */
import { Node, OUTPUT } from './graph';
import { allocate } from '../../../platform/assembly/memory';
import { ROW_SHIFT } from './row';

/** Takes an entry of the dictionary. */
declare function recordDetection(fault: u32, vector: f64, point: u32): void;

@unmanaged
export class Fault {
  firstVector: f64;
  lastVector: f64;
  /** As in ../layout.ts. */
  site: u32;
  detections: i32;
  /** Where its flip-flops differ from the good ones: a stretch of the entries in `states.ts`. */
  stateStart: u32;
  stateCount: u32;
  /** As `Verdicts.marks`: 1 once it has shown X against a known value. */
  possible: u8;
  /** Some flip-flop differs on one rail only. */
  blurred: u8;
  /** For a transition fault, what reached the site in the cycle before and at the last end of a cycle, as rails. */
  before: u8;
  noted: u8;
  /** As far as is known, it only ever turns an X into 0 or 1. */
  dormant: u8;
  /** The kind of group that it is dealt into. */
  pile: u8;
  /** A sixteenth of the nodes that its group ran through in a frame of the last span. */
  load: u16;

  @inline static numbered(record: u32): Fault {
    return changetype<Fault>(table + record * FAULT_BYTES);
  }

  /** From an entry in a list of faults. */
  @inline static at(entry: usize): Fault {
    return load<Fault>(entry);
  }

  @inline get node(): u32 {
    return this.site >> 3;
  }

  @inline get place(): u32 {
    return (this.site >> 1) & 3;
  }

  /** The operand that has the good value of its site. */
  @inline get operand(): usize {
    return this.place === OUTPUT ? this.node << ROW_SHIFT : Node.at(this.node).operand(this.place);
  }

  @inline get dropped(): bool {
    return this.detections >= detectionLimit;
  }

  /** Counts a vector that detects it, once. False if it was dropped before that vector. */
  detect(vector: f64): bool {
    if (this.lastVector === vector) return true;
    if (this.dropped) return false;
    this.lastVector = vector;
    if (this.detections++ === 0) this.firstVector = vector;
    return true;
  }

  record(vector: f64, point: u32): void {
    recordDetection(u32((changetype<usize>(this) - table) / FAULT_BYTES), vector, point);
  }
}

const FAULT_BYTES: usize = 40;

let table: usize = 0;
let tableEnd: usize = 0;
let detectionLimit: i32 = 1;
export let keepsDictionary: bool = false;
export let transition: bool = false;
/** The addresses of the live faults, in order of site. */
export let live: usize = 0;
export let liveEnd: usize = 0;

export function allocateFaults(count: u32, limit: i32, dictionary: bool, isTransition: bool): void {
  detectionLimit = limit;
  keepsDictionary = dictionary;
  transition = isTransition;
  table = allocate(count * FAULT_BYTES);
  live = allocate(4 * count);
  tableEnd = table + count * FAULT_BYTES;
}

export function tableAddress(): usize {
  return table;
}

export function tableBytes(): usize {
  return tableEnd - table;
}

/** From a table of the same faults and perhaps others, which is therefore in the same order. */
export function restoreFaults(saved: usize): void {
  for (let address = table; address < tableEnd; address += FAULT_BYTES) {
    while (changetype<Fault>(saved).site !== changetype<Fault>(address).site) saved += FAULT_BYTES;
    memory.copy(address, saved, FAULT_BYTES);
  }
}

/** Makes all faults dormant, or wakes them all; and lists them. */
export function setDormant(dormant: bool): void {
  for (let address = table; address < tableEnd; address += FAULT_BYTES)
    changetype<Fault>(address).dormant = u8(dormant);
  listFaults(dormant);
}

/** Lists the faults that are dormant, or else those that are not. Gives their number. */
export function listFaults(dormant: bool): u32 {
  liveEnd = live;
  for (let address = table; address < tableEnd; address += FAULT_BYTES) {
    if (changetype<Fault>(address).dormant !== u8(dormant)) continue;
    store<usize>(liveEnd, address);
    liveEnd += 4;
  }
  return u32(liveEnd - live) >> 2;
}

/** Takes the dropped faults off the list, but for those that `openVector` may yet add entries to. Gives the number left. */
export function sweepFaults(openVector: f64): u32 {
  let kept = live;
  for (let entry = live; entry < liveEnd; entry += 4) {
    const fault = Fault.at(entry);
    if (fault.dropped && !(keepsDictionary && fault.lastVector === openVector)) continue;
    store<Fault>(kept, fault);
    kept += 4;
  }
  liveEnd = kept;
  return u32(kept - live) >> 2;
}
