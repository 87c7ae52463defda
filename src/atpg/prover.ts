/** Proves which of the faults that a stimulus left undetected can be detected by none. */
import { diagnostic, type Diagnostic } from '../diagnostics/diagnostic.js';
import type { FaultSetup } from '../fault/engine.js';
import type { Grading } from '../fault/grading.js';
import { NO_DELAY, type Circuit } from '../netlist/circuit.js';
import type { Netlist } from '../netlist/netlist.js';
import { Decider } from './decider.js';
import { DEFAULT_EFFORT, loadSolver } from './sat/solver.js';
import { aimAtClasses, viewForProofs } from './view.js';

export interface ProofOptions {
  /** The conflicts that the solver may spend on one fault. */
  readonly effort?: number;
  readonly report?: (diagnostic: Diagnostic) => void;
}

export function hasDelays(circuit: Circuit): boolean {
  return circuit.delay.some((delay) => delay !== NO_DELAY);
}

/** The result takes one fault of each class, and marks in `grading` those that are redundant or too hard to settle. */
export function proverFor(
  netlist: Netlist,
  { effort = DEFAULT_EFFORT, report }: ProofOptions = {},
): (setup: FaultSetup, faults: Int32Array, grading: Grading) => Promise<void> {
  return async (setup, faults, grading) => {
    if (faults.length === 0) return;
    if (hasDelays(setup.circuit)) {
      const message = 'no fault is proved redundant, since with delays even a redundant fault can show as a glitch';
      return report?.(diagnostic('warning', 'no-proofs', message, undefined, 'use --delay zero'));
    }
    const view = viewForProofs(netlist, setup);
    const decider = new Decider(view.model, await loadSolver(), effort);
    aimAtClasses(view, grading.universe, faults).forEach(({ target, isSure }, place) => {
      if (!isSure) return;
      const decision = target ? decider.decide(target) : 'redundant';
      if (decision === 'redundant' || decision === 'aborted')
        grading.setReason(grading.universe.classOf[faults[place]], decision);
    });
  };
}
