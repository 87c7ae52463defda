/** Settles one fault at a time: by PODEM if that is quick, and else by the solver. */
import type { Model, Target } from './model.js';
import { Miter } from './sat/miter.js';
import type { Goal } from './sat/rails.js';
import type { OpenSolver } from './sat/solver.js';
import { Cube } from './search/cube.js';

/** A cube, as the true literals of sources, and the most that any test can do. */
export interface Found {
  readonly goal: Goal;
  readonly literals: readonly number[];
}

/** A `masked` fault lacks a test only because of an X, which in the real circuit is some value, so it is not untestable. */
export type Decision = Found | 'redundant' | 'masked' | 'aborted';

const BACKTRACKS = 16;

export class Decider {
  readonly cube: Cube;
  private readonly miter: Miter;

  constructor(
    private readonly model: Model,
    open: OpenSolver,
    effort: number,
  ) {
    this.cube = new Cube(model);
    this.miter = new Miter(model, open, effort);
  }

  decide(target: Target): Decision {
    return this.search(target) ?? this.solve(target);
  }

  /** Undefined if PODEM cannot tell. */
  search(target: Target): Decision | undefined {
    const { cube } = this;
    cube.reset();
    const outcome = cube.extend(target, BACKTRACKS);
    if (outcome === 'found') return { goal: 'detected', literals: cube.literals };
    return outcome === 'exhausted' && !this.model.hasUnknowns ? 'redundant' : undefined;
  }

  /** From a test that is known to detect it. */
  learn(target: Target, test: readonly number[]): Found {
    this.cube.reset();
    this.cube.adopt(target, test);
    return { goal: 'detected', literals: this.cube.literals };
  }

  solve(target: Target): Decision {
    for (const goal of this.model.hasUnknowns ? (['detected', 'possible'] as const) : (['detected'] as const)) {
      const answer = this.miter.solve(target, goal);
      if (answer === 'unknown') return 'aborted';
      if (answer === 'none') continue;
      return goal === 'detected' ? this.learn(target, answer) : { goal, literals: answer };
    }
    const unmasked = this.model.hasUnknowns ? this.miter.solve(target, 'unmasked') : 'none';
    return unmasked === 'none' ? 'redundant' : 'masked';
  }
}
