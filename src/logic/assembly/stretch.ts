/** Runs instant after instant on the executive's lists, while they are lent. */
import { argumentOf, borrow, giveBack, latest, release, takeBefore } from '../../kernel/assembly/borrowed-lists';
import { REFRESHING } from '../core-terms';
import { setBorrowing } from './bundles';
import { interrupted, resume } from './gate';
import { applyEvent, wakeSpread } from './lines';
import { finishRequests } from './requests';
import { runLevels } from './running';
import { setMode } from './storage';

/**
 * For a circuit with no groups. It stops after a subcycle that has given the host something to do, and gives the number
 * of requests that the lists could not take.
 */
export function runStretch(now: f64, before: f64): u32 {
  let executed: u64 = 0;
  borrow();
  setBorrowing(true);
  resume();
  for (;;) {
    runLevels(now);
    setMode(REFRESHING, false);
    let event = interrupted ? 0 : takeBefore(before);
    if (event === 0) break;
    now = latest;
    do executed += applyEvent(argumentOf(event), now);
    while ((event = release(event)) !== 0);
    wakeSpread();
  }
  setBorrowing(false);
  giveBack(executed);
  return finishRequests();
}
