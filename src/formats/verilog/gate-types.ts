import type { Module, Primitive } from '../../netlist/design.js';
import { ModuleBuilder } from '../../netlist/module-builder.js';

export interface GateType {
  readonly primitive: Primitive;
  /** How many inputs it has, if that is fixed. */
  readonly inputs?: number;
}

function types(inputs: number | undefined, ...names: Primitive[]): [string, GateType][] {
  return names.map((primitive) => [primitive, { primitive, inputs }]);
}

const SWITCHES = [...types(2, 'nmos', 'pmos'), ...types(3, 'cmos')];

export const GATE_TYPES = new Map<string, GateType>([
  ...types(undefined, 'and', 'nand', 'or', 'nor', 'xor', 'xnor'),
  ...types(1, 'buf', 'not'),
  ...types(2, 'bufif0', 'bufif1', 'notif0', 'notif1'),
  ...SWITCHES,
  ...SWITCHES.map(([name, type]): [string, GateType] => [`r${name}`, type]),
]);

export const PULLS = new Map([
  ['pulldown', 0],
  ['pullup', 1],
]);

/** `tran` makes two nets one. So does a module whose two ports are the same net, and that is how it is read. */
export const PASS_SWITCHES = new Set(['tran', 'rtran']);

export function passSwitchModule(): Module {
  const builder = new ModuleBuilder('$tran');
  const nets = [builder.internalNet('joined')];
  for (const name of ['A', 'B']) builder.module.ports.push({ name, direction: 'inout', nets });
  return builder.module;
}

export function isGate(word: string): boolean {
  return GATE_TYPES.has(word) || PULLS.has(word) || PASS_SWITCHES.has(word);
}
