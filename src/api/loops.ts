import { byFirstNet, describeLoop, type Loop } from '../logic/loop-report.js';
import { zeroDelayLoops } from '../netlist/feedback.js';
import type { Netlist } from '../netlist/netlist.js';

export interface LoopsResult {
  readonly format: 'gatewheel-loops';
  readonly version: 1;
  readonly design: string;
  readonly loops: readonly Loop[];
}

/** Finds the groups of gates that can influence each other in no time, without simulating. */
export async function findLoops(netlist: Netlist): Promise<LoopsResult> {
  const loops = zeroDelayLoops(netlist.circuit).map((lines) => describeLoop(netlist, lines));
  return { format: 'gatewheel-loops', version: 1, design: netlist.name, loops: loops.sort(byFirstNet) };
}
