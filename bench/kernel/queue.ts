/** One M/M/c queue, fed the same times, on gatewheel and on simjs. */
import { createRequire } from 'node:module';
import { Simulation, type ProcessBody } from '../../src/kernel/index.js';

export interface Customers {
  readonly servers: number;
  readonly gaps: Float64Array;
  readonly services: Float64Array;
}

export function drawCustomers(count: number, servers: number): Customers {
  const random = new Simulation().random('queue');
  const draw = (mean: number): Float64Array => new Float64Array(count).map(() => random.exponential(mean));
  return { servers, gaps: draw(1), services: draw(0.8 * servers) };
}

/** Each gives the customers' total time in the system, so that the two can be held to the same answer. */
export function queueOnGatewheel({ servers, gaps, services }: Customers): number {
  const simulation = new Simulation();
  const desk = simulation.semaphore('desk', servers);
  let total = 0;
  function* customer(service: number): ProcessBody {
    const arrived = simulation.now;
    yield desk.acquire();
    yield service;
    desk.release();
    total += simulation.now - arrived;
  }
  simulation.fork('source', function* () {
    for (let index = 0; index < gaps.length; index++) {
      yield gaps[index];
      simulation.fork('customer', customer(services[index]));
    }
  });
  simulation.run();
  return total;
}

/** The package is a browser bundle, which hands its classes over only through `window`. */
function loadSimjs() {
  const window = { Sim: undefined as ReturnType<NodeJS.Require> };
  Object.assign(globalThis, { window });
  createRequire(import.meta.url)('simjs');
  Reflect.deleteProperty(globalThis, 'window');
  return window.Sim;
}

const simjs = loadSimjs();

/** With `entities`, each customer is one, as each is a process above. Without, the source makes their requests. */
export function queueOnSimjs({ servers, gaps, services }: Customers, entities: boolean): number {
  const simulation = new simjs.Sim();
  const desk = new simjs.Facility('desk', simjs.Facility.FCFS, servers);
  let total = 0;
  function visit(entity: typeof simjs.Entity, service: number): void {
    const arrived = entity.time();
    entity.useFacility(desk, service).done(() => (total += entity.time() - arrived));
  }
  class Customer extends simjs.Entity {
    start(service: number): void {
      visit(this, service);
    }
  }
  class Source extends simjs.Entity {
    start(index: number): void {
      if (index === gaps.length) return;
      this.setTimer(gaps[index]).done(() => {
        if (entities) simulation.addEntity(Customer, 'customer', services[index]);
        else visit(this, services[index]);
        this.start(index + 1);
      });
    }
  }
  simulation.addEntity(Source, 'source', 0);
  simulation.simulate(Infinity);
  return total;
}
