/** Settles one fault at a time: by PODEM if that is quick, and else by the solver. */
import type { Model, Target } from './model.js';
import { Miter } from './sat/miter.js';
import type { Goal } from './sat/rails.js';
import type { OpenSolver } from './sat/solver.js';
import { Cube } from './search/cube.js';

/** A cube, as the true literals of sources, and the most that any test can do; or no test; or no answer. */
export type Decision = { readonly goal: Goal; readonly literals: readonly number[] } | 'redundant' | 'aborted';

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

  /** Leaves `cube` with what it found, and nothing else. */
  decide(target: Target): Decision {
    const { cube, miter } = this;
    const { hasUnknowns } = this.model;
    cube.reset();
    const outcome = cube.extend(target, BACKTRACKS);
    if (outcome === 'found') return { goal: 'detected', literals: cube.literals };
    if (outcome === 'exhausted' && !hasUnknowns) return 'redundant';
    for (const goal of hasUnknowns ? (['detected', 'possible'] as const) : (['detected'] as const)) {
      const answer = miter.solve(target, goal);
      if (answer === 'unknown') return 'aborted';
      if (answer === 'none') continue;
      if (goal === 'detected') cube.adopt(target, answer);
      else cube.add(answer);
      return { goal, literals: cube.literals };
    }
    return 'redundant';
  }
}
