/** All that the project asks of a SAT solver. Literals are as in DIMACS: variables count from 1, and minus inverts. */

export interface Solver {
  add(clause: readonly number[]): void;
  /** Undefined if it has met so many conflicts without an answer. */
  solve(conflicts: number, assumptions?: readonly number[]): boolean | undefined;
  /** After `solve` has given true. */
  holds(literal: number): boolean;
  close(): void;
}

export type OpenSolver = () => Solver;

/** The conflicts that one question may cost, unless the user says otherwise. */
export const DEFAULT_EFFORT = 100_000;

const MOST_CONFLICTS = 2 ** 31 - 1;

export async function loadSolver(): Promise<OpenSolver> {
  const { Cadical, loadCadical } = await import('cadical-wasm');
  const module = await loadCadical();
  return () => {
    // Most questions are over in a few conflicts, long before simplifying would pay.
    const solver = new Cadical(module, { quiet: true, lucky: false, preprocesslight: false });
    return {
      add: (clause) => solver.addClause(clause),
      solve(conflicts, assumptions) {
        const status = solver.solve({ conflicts: Math.min(conflicts, MOST_CONFLICTS), assumptions });
        return status === 'unknown' ? undefined : status === 'satisfiable';
      },
      holds: (literal) => solver.value(Math.abs(literal)) === literal > 0,
      close: () => solver.dispose(),
    };
  };
}
