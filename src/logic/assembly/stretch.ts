/** Runs instant after instant on the executive's lists, while they are lent. */
import { argumentOf, borrow, giveBack, latest, release, takeBefore } from '../../kernel/assembly/borrowed-lists';
import { finishRequests, setBorrowing } from './changes';
import { interrupted, resume } from './gate';
import { applyEvent, wakeSpread } from './lines';
import { runLevels } from './running';

/**
 * For a circuit with no groups. It stops after a subcycle that has given the host something to do, and gives the number
 * of requests that the lists could not take.
 */
export function runStretch(before: f64): u32 {
  let executed: u64 = 0;
  borrow();
  setBorrowing(true);
  for (resume(); !interrupted;) {
    let event = takeBefore(before);
    if (event === 0) break;
    const now = latest;
    do executed += applyEvent(argumentOf(event), now);
    while ((event = release(event)) !== 0);
    wakeSpread();
    runLevels(now);
  }
  setBorrowing(false);
  giveBack(executed);
  return finishRequests();
}
