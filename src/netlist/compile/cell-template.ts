import { fail, type Diagnostic } from '../../diagnostics/diagnostic.js';
import { NO_DELAY, type GateLogic } from '../circuit.js';
import type { Design, Element, Module } from '../design.js';
import type { Scope } from '../netlist.js';
import type { Catalog } from './catalog.js';
import { portLayoutOf } from './connections.js';
import { Flattener } from './flatten.js';
import { Wiring } from './wiring.js';

export const INPUT_LOGIC: GateLogic = { kind: 'input' };

/** A cell flattened once, to be copied for each instance. Lines and gates are numbered within the template. */
export interface CellTemplate {
  readonly wiring: Wiring;
  /** The line of each of the cell's own nets. */
  readonly netLine: Int32Array;
  /** For each port bit, the stand-in gate through which the cell reads it, or -1. */
  readonly inputGate: readonly number[];
  /** The stand-in for the implicit clock, or -1. */
  readonly clockGate: number;
  /** For each port bit, the line that the cell drives on to it, or -1. */
  readonly outputLine: readonly number[];
  /** 1 for each stand-in, which is not copied. */
  readonly standIn: Uint8Array;
  /** How many slots and output ports read each line. */
  readonly readers: Int32Array;
  readonly weakLines: ReadonlySet<number>;
}

/** Adds an element's gate, with `sources` on its inputs, each behind the pin of the same index, if any. */
export function addElement(
  wiring: Wiring,
  scope: Scope,
  { logic, output, location }: Element,
  delay: number,
  sources: readonly number[],
  pins?: readonly number[],
): number {
  const gate = wiring.addGate(wiring.catalog.behaviour(logic, sources.length, location), delay);
  for (let input = 0; input < sources.length; input++) wiring.addInput(sources[input], pins?.[input]);
  if (output >= 0) wiring.drive(scope.netBase + output, ~gate, logic.kind === 'constant' && logic.weak === true);
  return gate;
}

export function cellTemplate(
  design: Design,
  cell: Module,
  catalog: Catalog,
  annotated: boolean,
  report: (diagnostic: Diagnostic) => void,
): CellTemplate {
  const wiring = new Wiring(catalog);
  const element = (scope: Scope, item: Element): void => {
    const sources = item.inputs.map((net) => flattener.source(scope, net));
    addElement(wiring, scope, item, annotated ? catalog.gateDelay(item.delay) : NO_DELAY, sources);
  };
  const flattener: Flattener = new Flattener(design, wiring, { element }, report);
  flattener.expand(cell);
  const timed =
    annotated &&
    flattener.scopes.find(({ module, parent }) => parent && module.paths.some(({ delay }) => delay.some(Boolean)));
  if (timed && cell.paths.length === 0) {
    const message = `cell '${cell.name}' has no pin-to-pin delays of its own, but holds '${timed.module.name}', which has`;
    fail(
      'nested-paths',
      message,
      cell.location,
      'read the outer module as part of the netlist, or use --delay zero or unit',
    );
  }

  const standIns: number[] = [];
  const standInFor = (net: number): number => {
    const gate = wiring.addGate(catalog.behaviour(INPUT_LOGIC, 0));
    wiring.drive(net, ~gate);
    standIns.push(gate);
    return gate;
  };
  const { bits } = portLayoutOf(cell);
  // An inout is read from outside, and driven through a net of its own.
  const outputNets = bits.map(({ port, net }) =>
    port.supply !== undefined || port.direction === 'input'
      ? -1
      : port.direction === 'inout'
        ? wiring.splitDrivers(net)
        : net,
  );
  const inputGate = bits.map(({ port, net }) => {
    if (port.supply === undefined) return port.direction === 'output' ? -1 : standInFor(net);
    wiring.drive(net, ~wiring.addConstant(port.supply));
    return -1;
  });
  const clockGate = flattener.implicitClock === undefined ? -1 : standInFor(flattener.implicitClock);
  const { netLine, weakLines } = wiring.finish(outputNets.filter((net) => net >= 0));

  const outputLine = outputNets.map((net) => (net < 0 ? -1 : netLine[net]));
  const readers = new Int32Array(wiring.gateCount);
  for (const line of [...wiring.inputs.toArray(), ...outputLine]) if (line >= 0) readers[line]++;
  const standIn = new Uint8Array(wiring.gateCount);
  for (const gate of standIns) standIn[gate] = 1;
  return { wiring, netLine, inputGate, clockGate, outputLine, standIn, readers, weakLines };
}
