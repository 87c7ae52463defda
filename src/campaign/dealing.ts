/**
 * Deals `total` faults into `count` hands, for threads or shards, whose sizes differ by one at most. The result gives
 * the hand of each fault, counted from 0. Neighbouring faults disturb the same gates and so are cheap together, which
 * is why a hand gets them in runs; the more runs, the more alike the hands are in cost.
 */
export function dealer(total: number, count: number, runsInHand: number): (index: number) => number {
  const run = Math.floor(total / (count * runsInHand));
  const inRuns = run * count * runsInHand;
  return (index) => (index < inRuns ? Math.floor(index / run) : index) % count;
}
