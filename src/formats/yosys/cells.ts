/** The gates and registers that Yosys maps a design to when it is given no library. */
import { fail } from '../../diagnostics/diagnostic.js';
import type { Location } from '../../diagnostics/source.js';
import { IMPLICIT_CLOCK, type Module } from '../../netlist/design.js';
import { combination, constant, negation, variable, type Expression } from '../../netlist/expression.js';
import { ONE, ZERO, type Value } from '../../netlist/values.js';
import { parseFunction } from '../boolean-function.js';
import { CellBuilder, type StorageFunctions } from '../cell-builder.js';
import { choose } from '../sum-of-products.js';

function multiplexer(data: string, selects: string): string {
  if (selects === '') return data;
  const [select, half] = [selects.at(-1), data.length / 2];
  const [low, high] = [data.slice(0, half), data.slice(half)].map((part) => multiplexer(part, selects.slice(0, -1)));
  return `(${low} !${select} + ${high} ${select})`;
}

/** The inputs are the letters, in alphabetical order, and the output is Y. */
const GATES = new Map([
  ['BUF', 'A'],
  ['NOT', '!A'],
  ['AND', 'A B'],
  ['NAND', '!(A B)'],
  ['OR', 'A + B'],
  ['NOR', '!(A + B)'],
  ['XOR', 'A ^ B'],
  ['XNOR', '!(A ^ B)'],
  ['ANDNOT', 'A !B'],
  ['ORNOT', 'A + !B'],
  ['AOI3', '!(A B + C)'],
  ['OAI3', '!((A + B) C)'],
  ['AOI4', '!(A B + C D)'],
  ['OAI4', '!((A + B) (C + D))'],
  ['MUX', multiplexer('AB', 'S')],
  ['NMUX', `!${multiplexer('AB', 'S')}`],
  ['MUX4', multiplexer('ABCD', 'ST')],
  ['MUX8', multiplexer('ABCDEFGH', 'STU')],
  ['MUX16', multiplexer('ABCDEFGHIJKLMNOP', 'STUV')],
]);

/**
 * Family, then the pin that each character of the name's suffix gives the level of (`v` for the reset value), then
 * the inputs in order. The output is Q.
 */
const REGISTERS = [
  ['FF', '', 'D'],
  ['DFF', 'C', 'D C'],
  ['DFF', 'CRv', 'D C R'],
  ['DFFE', 'CE', 'D C E'],
  ['DFFE', 'CRvE', 'D C R E'],
  ['ALDFF', 'CL', 'D C L AD'],
  ['ALDFFE', 'CLE', 'D C L AD E'],
  ['DFFSR', 'CSR', 'C S R D'],
  ['DFFSRE', 'CSRE', 'C S R E D'],
  ['SDFF', 'CRv', 'D C R'],
  ['SDFFE', 'CRvE', 'D C R E'],
  ['SDFFCE', 'CRvE', 'D C R E'],
  ['SR', 'SR', 'S R'],
  ['DLATCH', 'E', 'E D'],
  ['DLATCH', 'ERv', 'E R D'],
  ['DLATCHSR', 'ESR', 'E S R D'],
];

function withPorts(name: string, inputs: readonly string[], output: string): CellBuilder {
  const builder = new CellBuilder(name);
  for (const port of [...inputs, output]) {
    builder.module.ports.push({ ...builder.bus(port, undefined), direction: port === output ? 'output' : 'input' });
  }
  return builder;
}

function gate(name: string, formula: string): Module {
  const builder = withPorts(name, [...new Set(formula.match(/\w/g))].sort(), 'Y');
  const start = { file: { path: name, text: formula }, offset: 0 };
  const expression = parseFunction(formula, start, (pin) => variable(builder.net(pin)));
  builder.drive(builder.net('Y'), expression);
  return builder.module;
}

function tristate(name: string): Module {
  const builder = withPorts(name, ['A', 'E'], 'Y');
  builder.driveTristate(builder.net('Y'), variable(builder.net('A')), variable(builder.net('E')));
  return builder.module;
}

function registerFunctions(
  builder: CellBuilder,
  family: string,
  levels: ReadonlyMap<string, string>,
  state: Expression,
): StorageFunctions {
  const pin = (name: string): Expression => variable(builder.net(name));
  const acting = (name: string): Expression | undefined =>
    levels.has(name) ? (levels.get(name) === 'P' ? pin(name) : negation(pin(name))) : undefined;
  const [enable, reset, load] = ['E', 'R', 'L'].map(acting);
  const resetsToOne = levels.get('v') === '1';
  const asynchronous = load
    ? { clear: combination('and', [load, negation(pin('AD'))]), preset: combination('and', [load, pin('AD')]) }
    : resetsToOne
      ? { preset: reset }
      : { clear: reset, preset: acting('S'), both: 0 };
  if (family === 'SR') return { kind: 'latch', data: constant(0), clock: constant(0), ...asynchronous };
  if (family.startsWith('DLATCH')) return { kind: 'latch', data: pin('D'), clock: enable!, ...asynchronous };
  const clock = acting('C') ?? variable(IMPLICIT_CLOCK);
  const enabled = (data: Expression): Expression => (enable ? choose(enable, data, state) : data);
  if (!family.startsWith('SDFF')) return { kind: 'flip-flop', data: enabled(pin('D')), clock, ...asynchronous };
  const withReset = (data: Expression): Expression =>
    resetsToOne ? combination('or', [reset!, data]) : combination('and', [negation(reset!), data]);
  const data = family === 'SDFFCE' ? enabled(withReset(pin('D'))) : withReset(enabled(pin('D')));
  return { kind: 'flip-flop', data, clock };
}

function registerOf(family: string, suffix: string): string[] | undefined {
  const shape = suffix.replace(/N/g, 'P').replace(/[01]/g, 'v');
  return REGISTERS.find(([candidate, roles]) => candidate === family && roles.replace(/[A-Z]/g, 'P') === shape);
}

function register(name: string, family: string, suffix: string, initial: Value | undefined): Module | undefined {
  const [, roles, inputs] = registerOf(family, suffix) ?? [];
  if (inputs === undefined) return undefined;
  const builder = withPorts(name, inputs.split(' '), 'Q');
  const state = builder.net('Q');
  const levels = new Map(Array.from(roles, (role, index) => [role, suffix[index]]));
  builder.store(state, { ...registerFunctions(builder, family, levels, variable(state)), initial });
  return builder.module;
}

const CELL_NAME = /^\$_([A-Z]+\d*)_(?:([NP01]+)_)?(?:INIT([01]))?$/;

/** The type that stands for one of Yosys's registers with an initial value. Any other type stays as it is. */
export function initialised(type: string, initial: Value | undefined): string {
  if (initial !== ZERO && initial !== ONE) return type;
  const [, family, suffix = '', given] = CELL_NAME.exec(type) ?? [];
  return given === undefined && registerOf(family, suffix) ? `${type}INIT${initial}` : type;
}

/** A cell such as `$_AND_` or `$_DFFE_PN0P_`. */
export function yosysCell(name: string): Module | undefined {
  const [, family, suffix = '', digit] = CELL_NAME.exec(name) ?? [];
  const initial = digit === undefined ? undefined : Number(digit);
  const formula = suffix === '' && digit === undefined ? GATES.get(family) : undefined;
  if (formula) return gate(name, formula);
  return name === '$_TBUF_' ? tristate(name) : register(name, family, suffix, initial);
}

/** Refuses a cell such as `$add` or `$mem`, which Yosys has yet to break into gates. */
export function checkGateLevel(type: string, location: Location): void {
  if (!/^\$[a-z]\w*$/.test(type) || type.startsWith('$paramod')) return;
  fail(
    'not-gate-level',
    `'${type}' is one of Yosys's word-level cells, so this netlist is not at gate level`,
    location,
    "run Yosys's 'synth -top NAME' before writing the netlist",
  );
}
