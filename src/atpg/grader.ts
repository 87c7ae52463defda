/** Grades tests on the fault engines while they are being made. */
import { createConcurrentEngine } from '../fault/concurrent/engine.js';
import type { FaultEngine, FaultSetup, FaultTask, ParallelPlan, Verdicts } from '../fault/engine.js';
import { createParallelEngine } from '../fault/parallel/engine.js';
import { planParallel } from '../fault/parallel/plan.js';
import type { VectorStimulus } from '../netlist/stimulus.js';
import { rowVectors, type Test } from './tests.js';

/** The columns run parallel to the faults. */
export interface Grades {
  /** The place of the first test that detects it, or -1. */
  readonly first: Int32Array;
  /** The tests that detect it, counted up to the limit. */
  readonly count: Int32Array;
}

export class Grader {
  /** Many tests can be graded in one run, since each is one vector and leaves nothing behind. */
  readonly takesBatches: boolean;
  private readonly plan: ParallelPlan;

  /** `samples` are some random tests. */
  constructor(
    private readonly setup: FaultSetup,
    samples: readonly Test[],
  ) {
    const plan = planParallel(this.setupFor(samples, 1));
    this.takesBatches = plan.exact && plan.independentVectors && samples[0].length === 1;
    this.plan = planParallel(this.setupFor(samples.slice(0, 1), 1));
  }

  /** False for a fault that needs the concurrent engine, which is slow to start, though others do not. */
  isQuick(fault: number): boolean {
    return !this.plan.exact || this.plan.objection(fault) === undefined;
  }

  /** A test counts for what it detects on its own, so tests may be dropped and reordered freely. */
  grade(tests: readonly Test[], faults: Int32Array, limit = 1): Grades {
    const grades = { first: new Int32Array(faults.length).fill(-1), count: new Int32Array(faults.length) };
    const size = this.takesBatches ? tests.length : 1;
    for (let start = 0; start < tests.length; start += size) {
      const setup = this.setupFor(tests.slice(start, start + size), size === 1 ? 1 : limit);
      const [parallel, concurrent] = share(planParallel(setup), faults, grades.count, limit);
      const placeOf = (vector: number): number => (size === 1 ? start : vector - 1);
      if (parallel.length > 0) record(grades, parallel, run(createParallelEngine, setup, faults, parallel), placeOf);
      if (concurrent.length > 0)
        record(grades, concurrent, run(createConcurrentEngine, setup, faults, concurrent), placeOf);
    }
    return grades;
  }

  private setupFor(tests: readonly Test[], detectionLimit: number): FaultSetup {
    const stimulus = this.setup.stimulus as VectorStimulus;
    const source = rowVectors(tests.flat(), stimulus.source.width);
    return { ...this.setup, stimulus: { ...stimulus, source }, detectionLimit };
  }
}

/** The places of the faults that are still under the limit: those for the parallel engine, and the others. */
function share(plan: ParallelPlan, faults: Int32Array, count: Int32Array, limit: number): number[][] {
  const shares: number[][] = [[], []];
  for (let place = 0; place < faults.length; place++)
    if (count[place] < limit) shares[plan.exact && plan.objection(faults[place]) === undefined ? 0 : 1].push(place);
  return shares;
}

function run(
  create: (setup: FaultSetup, task: FaultTask) => FaultEngine,
  setup: FaultSetup,
  faults: Int32Array,
  places: readonly number[],
): Verdicts {
  const taken = places.length === faults.length ? faults : new Int32Array(places.map((place) => faults[place]));
  const engine = create(setup, { faults: taken });
  while (engine.advance());
  engine.close();
  return engine.verdicts;
}

function record(
  { first, count }: Grades,
  places: readonly number[],
  { firstVector, detections }: Verdicts,
  placeOf: (vector: number) => number,
): void {
  for (let index = 0; index < places.length; index++) {
    if (detections[index] === 0) continue;
    if (count[places[index]] === 0) first[places[index]] = placeOf(firstVector[index]);
    count[places[index]] += detections[index];
  }
}
