/** Neighbouring faults disturb the same gates and so are cheap together; many runs keep the hands alike in cost. */
const RUNS_IN_HAND = 8;

/**
 * Deals `total` faults into `count` hands, for threads or shards, whose sizes differ by one at most. The result gives
 * the hand of each fault, counted from 0. A change to it makes other shards, so it must change the fingerprint too.
 */
export function dealer(total: number, count: number): (index: number) => number {
  const run = Math.floor(total / (count * RUNS_IN_HAND));
  const inRuns = run * count * RUNS_IN_HAND;
  return (index) => (index < inRuns ? Math.floor(index / run) : index) % count;
}
