/**
 * A gate, its line in the good circuit, and where the faulty machines differ. A machine is a place in the task.
 *
 * `differences` has an entry `machine << 2 | (value ^ good value)` for each machine that differs on the line. It is not
 * sorted: a gate scatters its inputs' entries into `delta`, a word for each machine with two bits a pin, which costs
 * less than merging them and has no branch to mispredict.
 * `faults` has the gate's own faults, as pairs of `machine << 2` and pin, the pin being OUTPUT for its output.
 * `records` is for a gate that remembers something; see `Record`.
 */
import { Process, wakeIf } from '../../../kernel/assembly/ready';
import { allocate } from '../../../platform/assembly/memory';
import { List } from './list';

const GATE_SHIFT: u32 = 7;
export const OUTPUT: i32 = -1;

/** All that one machine's gate remembers. Those of a gate that is not a path gate end after `due`. */
@unmanaged
export class Record {
  /** `machine << 4 | driven << 2 | projected`; the good circuit's has no machine. */
  key: u32;
  /** For storage and paths, the input word when last evaluated. */
  previous: u32;
  /** When `projected` comes through the delay, or NEVER. */
  due: f64;
  /** The pins that changed last, and when. */
  changedAt: f64;
  changedBits: u32;
  unused: u32;
}

export const SHORT_RECORD: u8 = 16;
export const LONG_RECORD: u8 = 32;

let first: usize = 0;
export let gateCount: u32 = 0;
/** For the host: the good value of each line. */
export let goodValues: usize = 0;

/** By machine: its fault's filter, the value that now reaches its site, and whether it has left the pass. */
export let filters: usize = 0;
export let reaching: usize = 0;
export let gone: usize = 0;
/** All zero between gates. */
export let delta: usize = 0;
/** A list being built. */
export let fresh: usize = 0;

/** Two cache lines, of which a gate with no records uses the first. The lists' fields are there to give them room. */
@unmanaged
export class Gate extends Process {
  kind: u8;
  /** The bytes in each of its records; 0 for a table gate with no delay, outside any group. */
  stride: u8;
  good: u8;
  table: usize;
  /** Arrays of gates. */
  inputs: usize;
  inputsEnd: usize;
  readers: usize;
  readersEnd: usize;
  differencesStart: usize;
  differencesEnd: usize;
  differencesCapacity: usize;
  faultsStart: usize;
  faultsEnd: usize;
  faultsCapacity: usize;
  recordsStart: usize;
  recordsEnd: usize;
  recordsCapacity: usize;

  behaviour: u32;
  /** As in the event simulator's gates. */
  delays: usize;
  sourceBits: u32;
  holding: u8;
  /** A change with no delay shows at once. */
  immediate: u8;
  /** It is held at X while a loop of the good circuit dies down. */
  pinned: u8;

  @inline static at(index: u32): Gate {
    return changetype<Gate>(first + (index << GATE_SHIFT));
  }

  @inline get index(): u32 {
    return u32(changetype<usize>(this) - first) >> GATE_SHIFT;
  }

  @inline get differences(): List {
    return changetype<List>(changetype<usize>(this) + offsetof<Gate>('differencesStart'));
  }

  @inline get faults(): List {
    return changetype<List>(changetype<usize>(this) + offsetof<Gate>('faultsStart'));
  }

  @inline get records(): List {
    return changetype<List>(changetype<usize>(this) + offsetof<Gate>('recordsStart'));
  }

  @inline get goodRecord(): Record {
    return changetype<Record>(changetype<usize>(this) + (1 << GATE_SHIFT) - LONG_RECORD);
  }

  @inline setGood(value: u32): void {
    this.good = u8(value);
    store<u8>(goodValues + this.index, value);
  }

  @inline wakeReaders(): void {
    for (let at = this.readers, end = this.readersEnd; at < end; at += 4) wakeIf(load<Gate>(at), 1);
  }
}

export function allocateGates(count: u32, machines: u32, mostFaultsOnGate: u32): void {
  gateCount = count;
  first = allocate(count << GATE_SHIFT);
  goodValues = allocate(count);
  filters = allocate(machines);
  reaching = allocate(machines);
  gone = allocate(machines);
  delta = allocate(machines << 2);
  fresh = allocate(max((machines + 1) * LONG_RECORD, 8 * mostFaultsOnGate) + 16);
}
