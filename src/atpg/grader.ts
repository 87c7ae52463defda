/** Grades tests on the fault engines while they are being made. */
import { createConcurrentEngine } from '../fault/concurrent/engine.js';
import type { FaultEngine, FaultSetup, ParallelPlan } from '../fault/engine.js';
import { createParallelEngine } from '../fault/parallel/engine.js';
import { planParallel } from '../fault/parallel/plan.js';
import { rowVectors, type Test } from './tests.js';
import type { VectorStimulus } from '../netlist/stimulus.js';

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
    this.takesBatches = plan.exact && plan.independentVectors;
    this.plan = planParallel(this.setupFor(samples.slice(0, 1), 1));
  }

  /** False for a fault that needs the concurrent engine, which is slow to start, though others do not. */
  isQuick(fault: number): boolean {
    return !this.plan.exact || this.plan.objection(fault) === undefined;
  }

  /** A test counts for what it detects on its own, so tests may be dropped and reordered freely. */
  grade(tests: readonly Test[], faults: Int32Array, limit = 1): Grades {
    const first = new Int32Array(faults.length).fill(-1);
    const count = new Int32Array(faults.length);
    let places = first.map((_, place) => place);
    const size = this.takesBatches ? tests.length : 1;
    for (let start = 0; start < tests.length && places.length > 0; start += size) {
      const setup = this.setupFor(tests.slice(start, start + size), limit);
      const plan = planParallel(setup);
      for (const create of [createParallelEngine, createConcurrentEngine]) {
        const takes = (place: number): boolean =>
          (plan.exact && plan.objection(faults[place]) === undefined) === (create === createParallelEngine);
        const taken = places.filter(takes);
        if (taken.length === 0) continue;
        const { firstVector, detections } = finished(create(setup, { faults: taken.map((place) => faults[place]) }));
        for (let index = 0; index < taken.length; index++) {
          if (detections[index] === 0) continue;
          if (first[taken[index]] < 0) first[taken[index]] = size === 1 ? start : firstVector[index] - 1;
          count[taken[index]] += size === 1 ? 1 : detections[index];
        }
      }
      if (start + size < tests.length) places = places.filter((place) => count[place] < limit);
    }
    return { first, count };
  }

  private setupFor(tests: readonly Test[], detectionLimit: number): FaultSetup {
    const stimulus = this.setup.stimulus as VectorStimulus;
    const source = rowVectors(tests.flat(), stimulus.source.width);
    return { ...this.setup, stimulus: { ...stimulus, source }, detectionLimit };
  }
}

function finished(engine: FaultEngine): FaultEngine['verdicts'] {
  while (engine.advance());
  engine.close();
  return engine.verdicts;
}
