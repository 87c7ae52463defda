/**
 * Schedules the events that bring changes through their delays. An event's argument is a gate's index or, for many changes
 * in a row that are due together, the complement of their bundle's address in words.
 */
import { insert } from '../../kernel/assembly/borrowed-lists';
import { allocate } from '../../platform/assembly/memory';
import { Gate, gateCount, interrupt } from './gate';
import { request } from './requests';

const BUNDLE_BYTES: u32 = 1024;
const MOST_IN_BUNDLE: u32 = BUNDLE_BYTES / 4 - 2;
const FEWEST_IN_BUNDLE: u32 = 4;

let free: Bundle | null = null;
/** The bundle that is being filled, and its time. */
let open: Bundle = changetype<Bundle>(0);
let openTime: f64 = 0;
let bundling = true;
/** The executive's lists are lent, so most events need no request. */
let borrowing = false;

/** The gates' addresses follow these fields. */
@unmanaged
export class Bundle {
  count: u32;
  nextFree: Bundle | null;

  @inline static ofArgument(argument: i32): Bundle {
    return changetype<Bundle>(~argument << 2);
  }

  @inline get room(): u32 {
    return MOST_IN_BUNDLE - this.count;
  }

  @inline get gates(): usize {
    return changetype<usize>(this) + offsetof<Bundle>();
  }
}

export function releaseBundle(bundle: Bundle): void {
  bundle.count = 0;
  bundle.nextFree = free;
  free = bundle;
}

/** When the bundles run out, changes go singly. */
export function allocateBundles(): void {
  for (let count = gateCount / 64 + 32; count > 0; count--) releaseBundle(changetype<Bundle>(allocate(BUNDLE_BYTES)));
  open = changetype<Bundle>(allocate(BUNDLE_BYTES));
}

export function setBundling(wanted: bool): void {
  bundling = wanted;
}

export function setBorrowing(lent: bool): void {
  borrowing = lent;
}

// @inline
function addEvent(time: f64, argument: i32, changes: u32): void {
  if (borrowing && insert(time, argument, changes)) return;
  interrupt();
  request(time, argument, changes);
}

export function closeBundle(): void {
  const bundle = open;
  const count = bundle.count;
  if (count >= FEWEST_IN_BUNDLE && free !== null && bundling) {
    open = changetype<Bundle>(free);
    free = open.nextFree;
    addEvent(openTime, ~i32(changetype<usize>(bundle) >> 2), count);
    return;
  }
  for (let at = bundle.gates, end = at + (count << 2); at < end; at += 4) addEvent(openTime, load<Gate>(at).index, 1);
  bundle.count = 0;
}

// @inline
export function scheduleAlone(gate: Gate, time: f64): void {
  gate.due = time;
  addEvent(time, gate.index, 1);
}

/** Gives a bundle for that time, with room in it. `closeBundle` must follow the last. */
// @inline
export function bundleFor(time: f64): Bundle {
  if (time !== openTime || open.room === 0) {
    closeBundle();
    openTime = time;
  }
  return open;
}

// @inline
export function scheduleInBundle(gate: Gate, time: f64): void {
  const bundle = bundleFor(time);
  gate.due = time;
  store<Gate>(bundle.gates + (bundle.count++ << 2), gate);
}
