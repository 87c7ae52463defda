/** What the options make of each input: a clock, held, or driven by the source. */
import { diagnostic, fail, type Diagnostic } from '../../diagnostics/diagnostic.js';
import { counted, listed } from '../../diagnostics/wording.js';
import { remembered } from '../../netlist/circuit.js';
import { clockInputsOf, unclockedFlipFlops } from '../../netlist/clocks.js';
import { findInputs, lineName } from '../../netlist/names.js';
import type { Netlist } from '../../netlist/netlist.js';
import { parseValue } from '../../netlist/values.js';

/** Inputs go by their place in `circuit.inputs`. */
export interface Wiring {
  readonly netlist: Netlist;
  readonly clocks: readonly number[];
  readonly held: ReadonlyMap<number, number>;
  /** All but the clocks. */
  readonly columns: readonly number[];
  readonly scan: boolean;
  report(diagnostic: Diagnostic): void;
}

/** The input ports that drive only clock pins. */
export const clockPortsOf = remembered(({ circuit, inputs }: Netlist) =>
  clockInputsOf(
    circuit,
    inputs.map(({ name }) => name),
  ),
);

export function heldInputs(netlist: Netlist, hold: Readonly<Record<string, string>>): Map<number, number> {
  const held = new Map<number, number>();
  for (const [name, text] of Object.entries(hold)) {
    if (netlist.powerPorts.includes(name)) continue;
    const inputs = findInputs(netlist, name);
    const bits = [...String(text).replaceAll('_', '')].map(parseValue);
    // A lone 1 on a bus could be the number or every bit.
    const fills = bits.length === 1 && bits[0] !== 1;
    if (bits.includes(-1) || (bits.length !== inputs.length && !fills)) {
      const hint = `give ${counted(inputs.length, 'digit')} of 0, 1, X or Z`;
      fail('usage', `'${name}' cannot be held at '${text}'`, undefined, hint);
    }
    inputs.forEach((input, bit) => {
      const value = bits[fills ? 0 : bit];
      if ((held.get(input) ?? value) !== value) fail('usage', `'${netlist.inputs[input].name}' is held at two values`);
      held.set(input, value);
    });
  }
  return held;
}

/** Warns of flip-flops that none of the `moving` inputs can clock. */
export function warnIfUnclocked({ netlist, clocks, held, report }: Wiring, moving: readonly number[]): void {
  const live = [...clocks, ...moving.filter((input) => !held.has(input))];
  const idle = unclockedFlipFlops(netlist.circuit, live);
  if (idle.length === 0) return;
  const flags = clockPortsOf(netlist)
    .filter((input) => !live.includes(input) && !held.has(input))
    .map((input) => `--clock ${netlist.inputs[input].name}`);
  const names = listed(idle.map((gate) => lineName(netlist, gate)));
  const message = `this stimulus never clocks ${counted(idle.length, 'flip-flop')}: ${names}`;
  const hint = flags.length > 0 ? `add ${flags.join(' ')}` : 'name each clock with --clock, and do not hold it';
  report(diagnostic('warning', 'never-clocked', message, undefined, hint));
}

/** The inputs that take more than one value, where `seen` has a bit for each value of each column. */
export function movingColumns(columns: readonly number[], seen: Uint8Array): number[] {
  return columns.filter((_, column) => (seen[column] & (seen[column] - 1)) !== 0);
}
