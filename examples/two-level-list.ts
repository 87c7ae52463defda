// The hold model, with 1,000 events and exponential delays: the two-level list has one best sublist limit.
import { Simulation, type SimulationOptions } from 'gatewheel/kernel';

const MEAN_DELAY = 1000;
const INTERVALS = 10;

/** Links crossed for each insertion, rotations and splits included. */
function traversals(options: SimulationOptions) {
  const simulation = new Simulation({ ...options, countTraversals: true });
  const random = simulation.random('delays');
  const hold = () => void simulation.schedule(random.exponential(MEAN_DELAY), hold);
  for (let event = 0; event < 1000; event++) hold();
  simulation.run({ until: 3 * MEAN_DELAY });
  simulation.resetStatistics();
  simulation.run({ until: 20 * MEAN_DELAY });
  return simulation.traversals!.meanTotal.toFixed(1);
}

for (const sublistLimit of [3, 5, 8, 12, 20, 30, 50, 80]) {
  const twoLevel = { intervals: INTERVALS, intervalWidth: (2 * MEAN_DELAY) / INTERVALS, sublistLimit };
  console.log(`two-level list, limit ${sublistLimit}: ${traversals({ eventList: 'two-level', twoLevel })}`);
}
console.log(`linear list: ${traversals({ eventList: 'linear-ascending' })}`);
