import { remembered } from '../../netlist/circuit.js';
import type { FaultSetup, ParallelPlan } from '../engine.js';
import { UNPLACED } from './layout.js';
import { scheduleOf, type Schedule } from './schedule.js';

/** Worked out once for each setup, since that may take a pass over the stimulus. */
export const scheduleOfSetup = remembered((setup: FaultSetup): Schedule | string =>
  scheduleOf({ ...setup, transition: setup.model === 'transition' }),
);

/** Whether the parallel engine is exact for a setup, and for which of its faults. */
export function planParallel(setup: FaultSetup): ParallelPlan {
  const schedule = scheduleOfSetup(setup);
  if (typeof schedule === 'string') return { exact: false, reason: schedule };
  const { sites, controlPins } = schedule.network;
  return {
    exact: true,
    reason: reasonFor(setup),
    independentVectors: schedule.patterns,
    objection(fault) {
      if (setup.model === 'transition' && controlPins[fault >> 1] === 1) return 'it delays a clock, set or reset';
      return sites[fault] === UNPLACED ? 'it is on a clock that is also data, or that acts on both edges' : undefined;
    },
  };
}

function reasonFor({ circuit, stimulus }: FaultSetup): string {
  if (circuit.flipFlops.length === 0) return 'the circuit is combinational, with no delays';
  return stimulus.scan ? 'the circuit has full scan and no delays' : 'the circuit is synchronous, with no delays';
}
