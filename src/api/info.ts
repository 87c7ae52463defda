import type { Diagnostic } from '../diagnostics/diagnostic.js';
import { faultUniverse } from '../fault/universe.js';
import { clockPortsOf } from '../formats/stimulus/wiring.js';
import { influenceOrder } from '../kernel/influence.js';
import { STORAGE } from '../logic/core-terms.js';
import { gatePlanOf } from '../logic/gate-plan.js';
import { flipFlopName } from '../logic/responses.js';
import { fanoutThrough } from '../netlist/circuit.js';
import { zeroDelayLoops } from '../netlist/feedback.js';
import { gateLeavesOf, leafType } from '../netlist/names.js';
import type { Netlist } from '../netlist/netlist.js';

export interface NetlistInfo {
  readonly format: 'gatewheel-info';
  readonly version: 1;
  readonly design: string;
  /** Port bits in the order of a vector, and of a response. */
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
  /** The inputs that drive only clock pins. */
  readonly clocks: readonly string[];
  /** Some flip-flops have the unnamed clock of `.bench` and BLIF. */
  readonly implicitClock: boolean;
  /** In the order of the scan positions. */
  readonly flipFlops: readonly string[];
  readonly latches: number;
  readonly instances: number;
  /** The commonest first. */
  readonly cells: readonly { readonly type: string; readonly count: number }[];
  /** The most instances on a way between ports and storage; a loop counts as one. */
  readonly depth: number;
  readonly loops: number;
  readonly faults: number;
  readonly collapsedFaults: number;
  readonly diagnostics: readonly Diagnostic[];
}

function depthOf(netlist: Netlist): number {
  const { circuit } = netlist;
  const { kind, storage } = gatePlanOf(circuit);
  const leaves = gateLeavesOf(netlist);
  const sequential = new Set(Array.from(storage, (gate) => leaves[gate]));
  const graph = fanoutThrough(circuit, (gate) => kind[gate] !== STORAGE);
  const { members, group, cyclic } = influenceOrder(graph);
  const depths = new Int32Array(cyclic.length);
  for (const line of members) {
    for (let edge = graph.start[line]; edge < graph.start[line + 1]; edge++) {
      const gate = graph.targets[edge];
      const enters = leaves[gate] >= 0 && leaves[gate] !== leaves[line] && !sequential.has(leaves[gate]);
      if (group[gate] !== group[line])
        depths[group[gate]] = Math.max(depths[group[gate]], depths[group[line]] + +enters);
    }
  }
  return depths.reduce((most, depth) => Math.max(most, depth), 0);
}

export function describeNetlist(netlist: Netlist): NetlistInfo {
  const { circuit, inputs, outputs, leaves } = netlist;
  const counts = new Map<string, number>();
  for (let leaf = 0; leaf < leaves.count; leaf++) {
    const type = leafType(netlist, leaf);
    counts.set(type, (counts.get(type) ?? 0) + 1);
  }
  const universe = faultUniverse(netlist, 'stuck-at');
  return {
    format: 'gatewheel-info',
    version: 1,
    design: netlist.name,
    inputs: inputs.map(({ name }) => name),
    outputs: outputs.map(({ name }) => name),
    clocks: clockPortsOf(netlist).map((input) => inputs[input].name),
    implicitClock: circuit.implicitClock >= 0,
    flipFlops: Array.from(circuit.flipFlops, (_, position) => flipFlopName(netlist, position)),
    latches: gatePlanOf(circuit).storage.length - circuit.flipFlops.length,
    instances: leaves.count,
    cells: [...counts]
      .map(([type, count]) => ({ type, count }))
      .sort((first, second) => second.count - first.count || (first.type < second.type ? -1 : 1)),
    depth: depthOf(netlist),
    loops: zeroDelayLoops(circuit).length,
    faults: universe.count,
    collapsedFaults: universe.representatives.length,
    diagnostics: netlist.diagnostics,
  };
}
