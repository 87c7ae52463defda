import type { OpenSolver, Solver } from './solver.js';

export const ALWAYS = 1;
export const NEVER = -1;

/** Builds gates into a solver. Each method gives a literal, and makes no variable where a constant settles it. */
export class Formula {
  private variables = 1;

  constructor(readonly solver: Solver) {
    solver.add([ALWAYS]);
  }

  variable(): number {
    return ++this.variables;
  }

  /** At least one of them must hold. */
  require(literals: readonly number[]): void {
    if (!literals.includes(ALWAYS)) this.solver.add(literals);
  }

  and(first: number, second: number): number {
    if (first === NEVER || second === NEVER || first === -second) return NEVER;
    if (first === ALWAYS || first === second) return second;
    if (second === ALWAYS) return first;
    const result = this.variable();
    this.solver.add([-result, first]);
    this.solver.add([-result, second]);
    this.solver.add([result, -first, -second]);
    return result;
  }

  or(first: number, second: number): number {
    return -this.and(-first, -second);
  }

  any(literals: readonly number[]): number {
    return literals.reduce((result, literal) => this.or(result, literal), NEVER);
  }

  xor(first: number, second: number): number {
    return this.mux(first, second, -second);
  }

  mux(select: number, whenZero: number, whenOne: number): number {
    if (select === NEVER || whenZero === whenOne) return whenZero;
    if (select === ALWAYS) return whenOne;
    if (whenZero === NEVER || whenZero === select) return this.and(select, whenOne);
    if (whenZero === ALWAYS || whenZero === -select) return this.or(-select, whenOne);
    if (Math.abs(whenOne) === ALWAYS) return this.mux(-select, whenOne, whenZero);
    const result = this.variable();
    this.solver.add([select, -whenZero, result]);
    this.solver.add([select, whenZero, -result]);
    this.solver.add([-select, -whenOne, result]);
    this.solver.add([-select, whenOne, -result]);
    return result;
  }
}

/** Lends a new formula, and frees its solver afterwards. */
export function withFormula<Result>(open: OpenSolver, use: (formula: Formula) => Result): Result {
  const solver = open();
  try {
    return use(new Formula(solver));
  } finally {
    solver.close();
  }
}
