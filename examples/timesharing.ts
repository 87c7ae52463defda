// Henriksen's terminal model, in milliseconds: how far each event list searches to insert an event.
import { Simulation, type EventListName, type RandomStream } from 'gatewheel/kernel';

function* user(random: RandomStream) {
  for (;;) {
    yield random.integer(0, 10_000);
    for (let typed = random.integer(5, 15); typed > 0; typed--) yield random.integer(150, 350);
    for (let received = random.integer(50, 300); received > 0; received--) yield 8;
  }
}

function meanSearch(eventList: EventListName, users: number) {
  const simulation = new Simulation({ eventList, countTraversals: true });
  for (let index = 0; index < users; index++) simulation.fork('user', user(simulation.random(`user ${index}`)));
  simulation.schedule(100_000, () => simulation.stop());
  simulation.run();
  return simulation.traversals!.meanSearch;
}

const lists: EventListName[] = ['linear-descending', 'linear-ascending', 'henriksen', 'converging'];
console.log(['users', ...lists].join('  '));
for (const users of [10, 50, 100]) {
  const means = lists.map((list) => meanSearch(list, users).toFixed(2).padStart(list.length));
  console.log([String(users).padStart(5), ...means].join('  '));
}
