/**
 * Covington's proposed "system": a job says, or its server says for it, when it queues and when it is served,
 * so the two times are told apart whichever of them is the active party.
 */
import { misuse } from '../errors.js';
import type { HistogramOptions } from './histogram.js';
import type { Monitor, Monitors } from './monitor.js';

/** A number of jobs, monitored by time. */
class Headcount {
  private jobs = 0;

  constructor(readonly monitor: Monitor) {
    monitor.record(0);
  }

  change(by: number): void {
    this.monitor.record((this.jobs += by));
  }
}

type Place = 'queue' | 'service' | 'neither';

interface Books {
  readonly station: Station;
  readonly clock: { readonly time: number };
  readonly present: Headcount;
  readonly places: Partial<Record<Place, Headcount>>;
}

export class Station {
  /** Weighted by time: the jobs in the station, in its queue, and in service. */
  readonly population: Monitor;
  readonly queueLength: Monitor;
  readonly inService: Monitor;
  /** A sample for each job as it leaves: its total time queueing, in service, and in the station. */
  readonly queueTime: Monitor;
  readonly serviceTime: Monitor;
  readonly responseTime: Monitor;
  private readonly books: Books;

  /** @internal */
  constructor(
    monitors: Monitors,
    readonly name: string,
    histogram: HistogramOptions | undefined,
  ) {
    ({ queueLength: this.queueLength, queueTime: this.queueTime } = monitors.makeForQueue(name, histogram));
    this.population = monitors.make(`${name} population`, 'time', histogram);
    this.inService = monitors.make(`${name} in service`, 'time', histogram);
    this.serviceTime = monitors.make(`${name} service time`, 'sample', histogram);
    this.responseTime = monitors.make(`${name} response time`, 'sample', histogram);
    const places = { queue: new Headcount(this.queueLength), service: new Headcount(this.inService) };
    this.books = { station: this, clock: monitors.driver, present: new Headcount(this.population), places };
  }

  /** A job arrives. It is neither queued nor served until its visit says so. */
  enter(): Visit {
    return new Visit(this.books);
  }
}

/** One job's stay. It may queue and be served any number of times; entering either leaves the other. */
export class Visit {
  private place: Place | undefined = 'neither';
  private readonly spent = { queue: 0, service: 0, neither: 0 };
  private since: number;

  /** @internal */
  constructor(private readonly books: Books) {
    books.present.change(1);
    this.since = books.clock.time;
  }

  enterQueue(): this {
    return this.move('queue');
  }

  leaveQueue(): this {
    return this.move('neither', 'queue');
  }

  enterService(): this {
    return this.move('service');
  }

  leaveService(): this {
    return this.move('neither', 'service');
  }

  leave(): void {
    const { station, present } = this.books;
    const { queue, service, neither } = this.move('neither').spent;
    this.place = undefined;
    present.change(-1);
    station.queueTime.record(queue);
    station.serviceTime.record(service);
    station.responseTime.record(queue + service + neither);
  }

  private move(to: Place, from = this.place): this {
    const { station, clock, places } = this.books;
    if (this.place === undefined) misuse(`this job has already left station '${station.name}'`);
    if (this.place !== from) misuse(`this job is not in the ${from} of station '${station.name}'`);
    places[from]?.change(-1);
    places[to]?.change(1);
    this.spent[from] += clock.time - this.since;
    this.since = clock.time;
    this.place = to;
    return this;
  }
}
