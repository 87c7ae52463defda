import type { Primitive } from '../../netlist/design.js';

export interface GateType {
  readonly primitive: Primitive;
  /** How many inputs it has, if that is fixed. */
  readonly inputs?: number;
  /** Passes on a reduced strength, which four values cannot show. */
  readonly resistive?: boolean;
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
  ...SWITCHES.map(([name, type]): [string, GateType] => [`r${name}`, { ...type, resistive: true }]),
]);

export const PULLS = new Map([
  ['pulldown', 0],
  ['pullup', 1],
]);
