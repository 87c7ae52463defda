// An M/M/c queue, warmed up and then run until its mean wait is known to 3%, beside Erlang's formula.
import { Simulation } from 'gatewheel/kernel';

const SERVERS = 3;
const MEAN_GAP = 1;
const MEAN_SERVICE = 2.1;

const simulation = new Simulation({ seed: 1 });
const [arrivals, services] = [simulation.random('arrivals'), simulation.random('services')];
const desks = simulation.semaphore('desks', SERVERS);
const { queueTime, busy } = desks.monitor();

function* customer() {
  yield desks.acquire();
  yield services.exponential(MEAN_SERVICE);
  desks.release();
}

simulation.fork('door', function* () {
  for (;;) {
    yield arrivals.exponential(MEAN_GAP);
    simulation.fork('customer', customer);
  }
});

simulation.run({ until: 1000 });
simulation.resetStatistics();
simulation.run({ stopWhen: queueTime.stoppingRule({ precision: 0.03 }) });

const load = MEAN_SERVICE / MEAN_GAP;
let blocking = 1;
for (let servers = 1; servers <= SERVERS; servers++) blocking = (load * blocking) / (servers + load * blocking);
const chanceOfWaiting = blocking / (1 - (load / SERVERS) * (1 - blocking));
const theory = (chanceOfWaiting * MEAN_SERVICE) / (SERVERS - load);

const { mean, halfWidth } = queueTime.confidenceInterval();
console.log(`${queueTime.count} customers`);
console.log(`mean wait ${mean.toFixed(3)} ± ${halfWidth.toFixed(3)}, in theory ${theory.toFixed(3)}`);
console.log(`utilisation ${(busy.mean / SERVERS).toFixed(3)}, in theory ${(load / SERVERS).toFixed(3)}`);
