/** `.bench` flip-flops share one clock that has no name, and have no other pins. */
import { diagnostic, fail } from '../../diagnostics/diagnostic.js';
import { fanoutOf, inputsOf, logicOf, type GateLogic } from '../../netlist/circuit.js';
import { lineLocation, lineName } from '../../netlist/names.js';
import type { Netlist } from '../../netlist/netlist.js';
import type { Report } from './names.js';

export function refuseInBench(netlist: Netlist, gate: number, what: string): never {
  const message = `.bench cannot hold ${what}, as at '${lineName(netlist, gate)}'`;
  return fail('unwritable', message, lineLocation(netlist, gate), 'convert to .xml or .v');
}

/** 0 for a buffer, 1 for an inverter, else undefined. */
function inversionOf(logic: GateLogic): number | undefined {
  if (logic.kind === 'paths') return 0;
  if (logic.kind === 'primitive')
    return logic.name === 'not' ? 1 : logic.name === 'buf' || logic.name === 'wire' ? 0 : undefined;
  if (logic.kind !== 'function') return undefined;
  const { expression } = logic;
  if (expression.operator === 'not') return expression.operand.operator === 'variable' ? 1 : undefined;
  return expression.operator === 'variable' ? 0 : undefined;
}

/** The lines of the clock's input and of its tree of buffers, which are left out. */
export function findClock(netlist: Netlist, report: Report): Set<number> {
  const { circuit } = netlist;
  const flipFlops = [...circuit.flipFlops];
  for (const gate of flipFlops) {
    if (logicOf(circuit, gate).kind !== 'flip-flop') refuseInBench(netlist, gate, 'a sequential table');
    if (inputsOf(circuit, gate).length > 2) refuseInBench(netlist, gate, 'an asynchronous clear or preset');
  }
  if (flipFlops.length === 0) return new Set();
  const upstream = new Set<number>();
  let root = inputsOf(circuit, flipFlops[0])[1];
  while (inversionOf(logicOf(circuit, root)) !== undefined && !upstream.has(root)) {
    upstream.add(root);
    root = inputsOf(circuit, root)[0];
  }
  if (logicOf(circuit, root).kind !== 'input') refuseInBench(netlist, flipFlops[0], 'a clock that is not an input');

  const { start, targets, slots } = fanoutOf(circuit);
  const outputs = new Set(circuit.outputs);
  const inversions = new Map([[root, 0]]);
  for (const [line, inverted] of inversions) {
    for (let place = start[line]; place < start[line + 1]; place++) {
      const gate = targets[place];
      const logic = logicOf(circuit, gate);
      const pin = slots[place] - circuit.inputStart[gate];
      // The other pins of a gate of path delays only choose the delay.
      if (logic.kind === 'paths' && pin > 0) continue;
      const inversion = inversionOf(logic);
      if (logic.kind === 'flip-flop' && pin === 1) {
        if (logic.active === inverted) refuseInBench(netlist, gate, 'a flip-flop on the falling edge');
      } else if (inversion !== undefined && !outputs.has(gate)) inversions.set(gate, inverted ^ inversion);
      else refuseInBench(netlist, gate, 'a clock that is also used as data');
    }
  }
  const other = flipFlops.find((gate) => !inversions.has(inputsOf(circuit, gate)[1]));
  if (other !== undefined) refuseInBench(netlist, other, 'a second clock');
  if (root !== circuit.inputs[circuit.implicitClock]) {
    const message = `the clock '${lineName(netlist, root)}' is implicit in .bench, so the result needs no --clock`;
    report(diagnostic('note', 'implicit-clock', message));
  }
  return new Set(inversions.keys());
}
