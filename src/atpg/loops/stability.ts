/** Looks for surroundings that leave a loop no stable state, and for some that leave it two. */
import { SOURCE } from '../../fault/parallel/layout.js';
import { ONE, X, Z, ZERO, type Value } from '../../netlist/values.js';
import type { Signal } from '../frames/gates.js';
import { ALWAYS, NEVER, withFormula, type Formula } from '../sat/formula.js';
import type { Rails } from '../sat/rails.js';
import type { OpenSolver } from '../sat/solver.js';
import { railsAt, type OpenedLoop } from './opened-loop.js';

/** The value of a signal in a solution. It holds only until the solver is next used. */
export type Reading = (signal: Signal) => Value;

/** Each is undefined if the effort was not enough to tell. */
export interface Stability<Witness> {
  readonly oscillation: Witness | false | undefined;
  readonly memory: Witness | false | undefined;
}

export interface Effort {
  /** For each question to the solver. */
  readonly conflicts: number;
  /** The nodes that may still be encoded. It is shared, and goes down. */
  nodes: number;
}

/** Each round of the search for an oscillation solves a longer formula. All rounds may take this many nodes a conflict. */
const NODES_PER_CONFLICT = 20;
const LEAST_ROUNDS = 4;

class Question {
  readonly values: Rails[];

  constructor(
    readonly formula: Formula,
    private readonly loop: OpenedLoop,
    readonly effort: Effort,
  ) {
    this.values = loop.encodeSurroundings(formula);
    effort.nodes -= loop.draft.count;
  }

  solve(assumptions?: readonly number[], round = 1): boolean | undefined {
    return this.formula.solver.solve(Math.ceil(this.effort.conflicts / round), assumptions);
  }

  differs(first: readonly number[], second: readonly number[]): number[] {
    return first.map((literal, index) => this.formula.xor(literal, second[index]));
  }

  /** That the storage and the loops outside are at rest. */
  restOutside(): number {
    const side = (end: 'source' | 'next'): number[] =>
      this.loop.outerTies.map((tie) => railsAt(this.values, tie[end]).one);
    return -this.formula.any(this.differs(side('source'), side('next')));
  }

  round(state: readonly number[], values = this.values): number[] {
    this.effort.nodes -= this.loop.inner.length;
    return this.loop.encodeRound(this.formula, values, state);
  }

  /** Rules out the surroundings in which a state is stable. Gives the state that follows it. */
  requireUnstable(state: readonly number[]): number[] {
    const next = this.round(state);
    this.formula.require(this.differs(state, next));
    return next;
  }

  addStableState(): { state: number[]; values: Rails[] } {
    const values = [...this.values];
    const state = this.loop.ties.map(() => this.formula.variable());
    for (const differs of this.differs(state, this.round(state, values))) this.formula.require([-differs]);
    return { state, values };
  }

  reading(values = this.values): Reading {
    const holds = (literal: number): boolean => this.formula.solver.holds(literal);
    return ({ value, floats }) => {
      if (holds(railsAt(values, floats).one)) return Z;
      return holds(railsAt(values, value).one) ? ONE : holds(railsAt(values, value).zero) ? ZERO : X;
    };
  }
}

/** `describe` gets one reading of the surroundings for an oscillation, and one of each stable state for memory. */
export function stabilityOf<Witness>(
  loop: OpenedLoop,
  open: OpenSolver,
  effort: Effort,
  describe: (readings: readonly Reading[]) => Witness,
): Stability<Witness> {
  return withFormula(open, (guessing) =>
    withFormula(open, (checking) => {
      const [guess, check] = [new Question(guessing, loop, effort), new Question(checking, loop, effort)];
      // If what feeds the loop can never rest, it may pass through any values.
      const rests = loop.outerTies.length > 0 && guess.solve([guess.restOutside()]);
      if (rests === undefined) return { oscillation: undefined, memory: undefined };
      if (rests) for (const question of [guess, check]) question.formula.require([question.restOutside()]);

      const first = check.addStableState();
      const oscillates = findOscillation(loop, guess, check, first.state);
      const oscillation = oscillates && describe([guess.reading()]);
      const second = check.addStableState();
      checking.require(check.differs(first.state, second.state));
      const holds = check.solve();
      return { oscillation, memory: holds && describe([check.reading(first.values), check.reading(second.values)]) };
    }),
  );
}

/**
 * One solver guesses surroundings, and the other looks for a stable state in them, which the next guess has to upset.
 * That alone would take a round for each value of a bus, so one state is also followed further each round: in a false
 * loop it comes to rest whatever the data.
 */
function findOscillation(loop: OpenedLoop, guess: Question, check: Question, stable: number[]): boolean | undefined {
  const inner = new Set(loop.inner);
  const sources = [...guess.values.keys()].filter(
    (node) => node > 1 && loop.draft.operations[node] === SOURCE && !inner.has(node),
  );
  let followed = stable.map(() => NEVER);
  const rounds = Math.max(LEAST_ROUNDS, Math.sqrt((NODES_PER_CONFLICT * guess.effort.conflicts) / inner.size));
  for (let round = 1; round <= rounds; round++) {
    followed = guess.requireUnstable(followed);
    const guessed = guess.solve([], round);
    if (!guessed) return guessed;
    const { solver } = guess.formula;
    const rests = check.solve(
      sources.map((node) => check.values[node][solver.holds(guess.values[node].one) ? 'one' : 'zero']),
      round,
    );
    if (!rests) return rests === undefined ? undefined : true;
    guess.requireUnstable(stable.map((literal) => (check.formula.solver.holds(literal) ? ALWAYS : NEVER)));
  }
  return undefined;
}
