/** From the indexes of a compiled netlist to the designer's names, and back. */
import { fail } from '../diagnostics/diagnostic.js';
import type { Location } from '../diagnostics/source.js';
import { suggestion } from '../diagnostics/wording.js';
import { inputsOf, logicOf, remembered } from './circuit.js';
import type { Net } from './design.js';
import type { Netlist, Scope } from './netlist.js';

export function scopeOfNet({ scopes }: Netlist, net: number): Scope {
  let low = 0;
  for (let high = scopes.length - 1; low < high;) {
    const middle = (low + high + 1) >> 1;
    if (scopes[middle].netBase <= net) low = middle;
    else high = middle - 1;
  }
  return scopes[low];
}

/** Undefined for the implicit clock, which no module declares. */
export function netOf(netlist: Netlist, net: number): Net | undefined {
  const scope = scopeOfNet(netlist, net);
  return scope.module.nets[net - scope.netBase];
}

export function netName(netlist: Netlist, net: number): string {
  const scope = scopeOfNet(netlist, net);
  const declared = scope.module.nets[net - scope.netBase] as Net | undefined;
  return declared ? scope.prefix + declared.name : '(clock)';
}

export function leafName({ leaves }: Netlist, leaf: number): string {
  return leaves.scope[leaf].prefix + leaves.item[leaf].name;
}

/** The cell's name, or the kind of primitive. */
export function leafType({ leaves }: Netlist, leaf: number): string {
  const item = leaves.item[leaf];
  if ('type' in item) return item.type;
  return item.logic.kind === 'primitive' || item.logic.kind === 'table' ? item.logic.name : item.logic.kind;
}

/** The leaf that each gate belongs to, or -1. */
export const gateLeavesOf = remembered(({ circuit, leaves }: Netlist) => {
  const gateLeaves = new Int32Array(circuit.gateCount).fill(-1);
  for (let leaf = 0; leaf < leaves.count; leaf++) gateLeaves.fill(leaf, leaves.firstGate[leaf], leaves.endGate[leaf]);
  return gateLeaves;
});

/**
 * The net that best names each line, or -1 for a line inside a cell: a written name before a made-up one, then the
 * outermost, then a port, then the first in the alphabet, so that the order of the file does not matter.
 */
export const lineNetsOf = remembered((netlist: Netlist) => {
  const { circuit, scopes, netLine, inputs, outputs } = netlist;
  const lineNets = new Int32Array(circuit.gateCount).fill(-1);
  const ranks = new Int32Array(circuit.gateCount);
  const portNets = new Set([...inputs, ...outputs].map(({ net }) => net));
  for (const scope of scopes) {
    let depth = 0;
    for (let parent = scope.parent; parent; parent = parent.parent) depth++;
    scope.module.nets.forEach(({ internal }, index) => {
      const net = scope.netBase + index;
      const line = netLine[net];
      if (line < 0) return;
      const rank = (internal ? 1 << 20 : 0) + 2 * depth + (portNets.has(net) ? 0 : 1);
      const holder = lineNets[line];
      if (
        holder < 0 ||
        rank < ranks[line] ||
        (rank === ranks[line] && netName(netlist, net) < netName(netlist, holder))
      ) {
        lineNets[line] = net;
        ranks[line] = rank;
      }
    });
  }
  for (let gate = 0; gate < circuit.gateCount; gate++) {
    if (logicOf(circuit, gate).kind !== 'resolve') continue;
    for (const driver of inputsOf(circuit, gate)) if (lineNets[driver] < 0) lineNets[driver] = lineNets[gate];
  }
  outputs.forEach(({ net }, index) => (lineNets[circuit.outputs[index]] = net));
  return lineNets;
});

/** A line inside a cell goes by the cell's instance name. */
export function lineName(netlist: Netlist, line: number): string {
  const net = lineNetsOf(netlist)[line];
  if (net >= 0) return netName(netlist, net);
  const leaf = gateLeavesOf(netlist)[line];
  if (leaf >= 0) return leafName(netlist, leaf);
  return line === netlist.circuit.inputs[netlist.circuit.implicitClock] ? '(clock)' : '(constant)';
}

/** Where the line's driver is written, or else its net. */
export function lineLocation(netlist: Netlist, line: number): Location | undefined {
  const leaf = gateLeavesOf(netlist)[line];
  const net = lineNetsOf(netlist)[line];
  return netlist.leaves.item[leaf]?.location ?? (net < 0 ? undefined : netOf(netlist, net)?.location);
}

/** Every net and bus by its full name, as nets of the whole design, left to right. */
export const netsByNameOf = remembered(({ scopes }: Netlist) => {
  const byName = new Map<string, readonly number[]>();
  for (const { prefix, module, netBase } of scopes) {
    for (const { name, nets } of [...module.ports, ...module.buses]) {
      byName.set(
        prefix + name,
        nets.map((net) => netBase + net),
      );
    }
    module.nets.forEach(({ name, internal }, net) => {
      if (!internal || !byName.has(prefix + name)) byName.set(prefix + name, [netBase + net]);
    });
  }
  return byName;
});

/** The lines of a net or a bus, such as `cpu.alu.sum`, left to right. */
export function findLines(netlist: Netlist, name: string): number[] {
  const byName = netsByNameOf(netlist);
  const nets = byName.get(name);
  if (nets === undefined) {
    fail('unknown-net', `'${netlist.name}' has no net '${name}'`, undefined, suggestion(name, byName.keys()));
  }
  const lines = nets.map((net) => netlist.netLine[net]);
  if (lines.includes(-1)) fail('unused-net', `nothing drives or reads '${netName(netlist, nets[lines.indexOf(-1)])}'`);
  return lines;
}

/** The places in `netlist.inputs` of an input port, or of one bit of it. */
export function findInputs(netlist: Netlist, name: string): number[] {
  const found = netlist.inputs.flatMap((bit, index) => (bit.name === name || bit.port.name === name ? [index] : []));
  if (found.length > 0) return found;
  const names = netlist.inputs.map(({ port }) => port.name);
  return fail('unknown-input', `'${netlist.name}' has no input '${name}'`, undefined, suggestion(name, names));
}
