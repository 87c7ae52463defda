/** Runs instant after instant on the executive's lists, while they are lent. */
import {
  argumentOf,
  borrow,
  giveBack,
  guessNext,
  latest,
  minorThreshold,
  release,
  takeBefore,
} from '../../kernel/assembly/borrowed-lists';
import { setBorrowing } from './bundles';
import { Gate, interrupted, resume } from './gate';
import { applyEvent, wakeSpread } from './lines';
import { finishRequests } from './requests';
import { runLevels, runSubcycle } from './running';

const WARMED = memory.data(4, 4);

/**
 * Brings some of a line's readers and their delays into the cache, while the instant before is still running. WebAssembly
 * has no prefetch, so this reads them. A line with no readers has some entry or a zero in their place, which is harmless.
 */
// @inline
function warm(line: Gate): void {
  const last = max(line.readersEnd - 4, line.readers);
  store<u32>(WARMED, delayAt(line.readers) + delayAt(min(line.readers + 4, last)) + delayAt(last));
}

// @inline
function delayAt(entry: usize): u32 {
  return load<u32>(Gate.ofReader(load<u32>(entry)).delays, 8);
}

/**
 * For a circuit with no groups. It stops after a subcycle that has given the host something to do, and gives the number
 * of requests that the lists could not take.
 */
export function runStretch(now: f64, before: f64): u32 {
  let executed: u64 = 0;
  borrow();
  setBorrowing(true);
  resume();
  runSubcycle(now);
  for (before = min(before, minorThreshold()); !interrupted;) {
    let event = takeBefore(before);
    if (event === 0) break;
    now = latest;
    warm(Gate.at(max(guessNext(), 0)));
    do executed += applyEvent(argumentOf(event), now);
    while ((event = release(event)) !== 0);
    wakeSpread();
    runLevels(now);
  }
  setBorrowing(false);
  giveBack(executed);
  return finishRequests();
}
