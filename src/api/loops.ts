import type { ProvedLoop } from '../logic/proved-loop.js';
import { zeroDelayLoops } from '../netlist/feedback.js';
import type { Netlist } from '../netlist/netlist.js';
import { checkCount } from './options.js';

export interface LoopOptions {
  /** The conflicts that the solver may spend on one question before a loop is left undecided. 100,000 by default. */
  readonly effort?: number;
}

export interface LoopsResult {
  readonly format: 'gatewheel-loops';
  readonly version: 1;
  readonly design: string;
  readonly loops: readonly ProvedLoop[];
}

/** Finds the groups of gates that can influence each other in no time, and proves what each can do, without simulating. */
export async function findLoops(netlist: Netlist, { effort }: LoopOptions = {}): Promise<LoopsResult> {
  checkCount('the effort', effort);
  const groups = zeroDelayLoops(netlist.circuit);
  const prover = groups.length > 0 ? await import('../atpg/loops/prove-loops.js') : undefined;
  const loops = (await prover?.proveLoops(netlist, groups, effort)) ?? [];
  return { format: 'gatewheel-loops', version: 1, design: netlist.name, loops };
}
