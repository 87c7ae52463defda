/** The XML elements that become gates, functions, constants and storage. */
import { fail } from '../../diagnostics/diagnostic.js';
import { counted, listed, suggestion } from '../../diagnostics/wording.js';
import { UNCONNECTED, IMPLICIT_CLOCK, type Logic, type Primitive, type StorageLogic } from '../../netlist/design.js';
import type { TableLogic } from '../../netlist/design.js';
import { variable } from '../../netlist/expression.js';
import { CONSTANTS, primitive, type ModuleBuilder } from '../../netlist/module-builder.js';
import { parseValue, type Value } from '../../netlist/values.js';
import { parseFunction } from '../boolean-function.js';
import type { Budget } from '../budget.js';
import { after, choice, flag, required, type Text, type XmlElement } from './document.js';
import type { References } from './references.js';
import { readDelay } from './times.js';
import { readTruthTable } from './truth-table.js';

const ANY = 0;

/** How many inputs each type of gate takes. */
export const GATE_INPUTS: ReadonlyMap<string, number> = new Map<Primitive, number>([
  ['and', ANY],
  ['nand', ANY],
  ['or', ANY],
  ['nor', ANY],
  ['xor', ANY],
  ['xnor', ANY],
  ['buf', 1],
  ['not', 1],
  ['wire', 1],
  ['bufif0', 2],
  ['bufif1', 2],
  ['notif0', 2],
  ['notif1', 2],
  ['nmos', 2],
  ['pmos', 2],
  ['cmos', 3],
  ['mux', 3],
]);

/** What the modules of one file share. */
export interface FileScope {
  readonly tables: ReadonlyMap<string, TableLogic>;
  readonly budget: Budget;
  /** One object for equal logic, which compiles fastest. */
  readonly logics: Map<string, Logic>;
}

export interface ModuleScope extends FileScope {
  readonly builder: ModuleBuilder;
  readonly references: References;
  readonly instanceNames: Set<string>;
}

function shared({ logics }: FileScope, logic: Logic): Logic {
  const key = JSON.stringify(logic);
  if (!logics.has(key)) logics.set(key, logic);
  return logics.get(key)!;
}

export function readValue(element: XmlElement, name: string, words = ['0', '1', 'X']): Value | undefined {
  const word = choice(element, name, words);
  return word === undefined ? undefined : parseValue(word);
}

/** Several drivers of one net would otherwise all be named after it. */
function freshName({ instanceNames, builder }: ModuleScope, wanted: string): string {
  const name = instanceNames.has(wanted) ? `${wanted}$${builder.module.elements.length}` : wanted;
  instanceNames.add(name);
  return name;
}

/** Adds one element for each output bit. An operand is as wide as the output, or one bit that all share. */
function add(
  scope: ModuleScope,
  element: XmlElement,
  outputs: readonly number[],
  operands: readonly (readonly number[])[],
  logicOf: (position: number) => Logic,
): void {
  const { module } = scope.builder;
  const { location } = element;
  const misfit = operands.find((operand) => operand.length !== 1 && operand.length !== outputs.length);
  if (misfit) {
    fail('width', `an input has ${misfit.length} bits, but the output has ${counted(outputs.length, 'bit')}`, location);
  }
  if (outputs.length > 1) scope.budget.spend(outputs.length * (4 + operands.length), location);
  const given = element.tag === 'output' ? undefined : element.attributes.get('name')?.text;
  const delay = readDelay(element, module);
  const literal = flag(element, 'literal');
  outputs.forEach((output, position) => {
    const index = outputs.length > 1 ? `[${outputs.length - 1 - position}]` : '';
    module.elements.push({
      name: given && !index ? given : freshName(scope, given ? given + index : module.nets[output].name),
      logic: logicOf(position),
      output,
      inputs: operands.map((operand) => operand[operand.length > 1 ? position : 0]),
      ...(delay && { delay }),
      ...(literal && { literal }),
      location,
    });
  });
}

function gateLogic({ tables }: ModuleScope, type: Text, inputCount: number): Logic {
  const table = tables.get(type.text);
  const name = type.text.toLowerCase();
  const needed = table ? table.rows[0].inputs.length : GATE_INPUTS.get(name);
  if (needed === undefined) {
    const known = [...GATE_INPUTS.keys(), ...tables.keys()];
    const hint = suggestion(type.text, known) ?? `use ${listed(known, 20)}; or <instance> for a cell or module`;
    fail('bad-value', `there is no type of gate '${type.text}'`, type.location, hint);
  }
  if (needed === ANY ? inputCount === 0 : inputCount !== needed) {
    const count = needed === ANY ? 'at least one input' : counted(needed, 'input');
    fail('width', `'${type.text}' takes ${count}, but has ${inputCount}`, type.location);
  }
  return table ?? primitive(name as Primitive);
}

/** With one output bit, each bit of a bus is an input of its own. */
function operandsOf(scope: ModuleScope, list: Text, outputCount: number): number[][] {
  const terms = scope.references.terms(list);
  return outputCount > 1 ? terms : terms.flat().map((net) => [net]);
}

export function readGate(scope: ModuleScope, element: XmlElement): void {
  const outputs = scope.references.driven(required(element, 'out'));
  const operands = operandsOf(scope, required(element, 'in'), outputs.length);
  const logic = gateLogic(scope, required(element, 'type'), operands.length);
  add(scope, element, outputs, operands, () => logic);
}

/** A control pin: `!name` acts when low. */
function readControl(scope: ModuleScope, value: Text): { level: 0 | 1; nets: number[] } {
  const low = value.text.startsWith('!');
  return { level: low ? 0 : 1, nets: scope.references.all(low ? after(value, 1) : value) };
}

export function readTristate(scope: ModuleScope, element: XmlElement): void {
  const outputs = scope.references.driven(required(element, 'out'));
  const data = readControl(scope, required(element, 'in'));
  const enable = readControl(scope, required(element, 'enable'));
  const logic = primitive(`${data.level ? 'buf' : 'not'}if${enable.level}`);
  add(scope, element, outputs, [data.nets, enable.nets], () => logic);
}

export function readConstant(scope: ModuleScope, element: XmlElement): void {
  const value = readValue(element, 'value', ['0', '1', 'X', 'Z'])!;
  const logic = flag(element, 'weak') ? shared(scope, { kind: 'constant', value, weak: true }) : CONSTANTS[value];
  add(scope, element, scope.references.driven(required(element, 'out')), [], () => logic);
}

/** Reads a function onto `outputs`. Without an `in` list, its inputs are the nets that it names, in that order. */
export function addFunction(scope: ModuleScope, element: XmlElement, outputs: readonly number[], body: Text): void {
  const list = element.attributes.get('in');
  const operands = list ? operandsOf(scope, list, outputs.length) : [];
  const places = new Map(operands.map((nets, index): [string, number] => [String(nets), index]).reverse());
  const expression = parseFunction(body.text, body.location, (text, location) => {
    if (/^\$\d+$/.test(text)) {
      const index = Number(text.slice(1)) - 1;
      if (!list || !operands[index]) fail('unknown-net', `the 'in' list has no input ${text.slice(1)}`, location);
      return variable(index);
    }
    const fixed = scope.references.boolean({ text, location });
    if (fixed) return fixed;
    const nets = scope.references.bits({ text, location });
    if (nets.includes(UNCONNECTED)) fail('syntax', "'-' is neither a net nor an operator", location);
    const key = String(nets);
    if (!places.has(key)) {
      if (list) fail('unknown-net', `'${text}' is not in this function's 'in' list`, location);
      places.set(key, operands.push(nets) - 1);
    }
    return variable(places.get(key)!);
  });
  const logic = shared(scope, { kind: 'function', expression });
  add(scope, element, outputs, operands, () => logic);
}

export function readFunction(scope: ModuleScope, element: XmlElement): void {
  addFunction(scope, element, scope.references.driven(required(element, 'out')), element.content);
}

export function readTable(scope: ModuleScope, element: XmlElement): void {
  const outputs = scope.references.driven(required(element, 'out'));
  const operands = operandsOf(scope, required(element, 'in'), 1);
  const expressions = readTruthTable(element, operands.length, outputs.length);
  add(scope, element, outputs, operands, (column) =>
    shared(scope, { kind: 'function', expression: expressions[column] }),
  );
}

export function readStorage(scope: ModuleScope, element: XmlElement): void {
  const kind = element.tag as StorageLogic['kind'];
  const outputs = scope.references.driven(required(element, 'q'));
  const data = scope.references.all(required(element, 'd'));
  const [clock = { level: 1, nets: [IMPLICIT_CLOCK] }, clear, preset] = [
    kind === 'latch' ? 'enable' : 'clock',
    'clear',
    'preset',
  ].map((name) => {
    const value = element.attributes.get(name);
    return value && readControl(scope, value);
  });
  const both = choice(element, 'both', ['0', '1', 'X', 'hold', 'toggle']);
  if (both && !(clear && preset)) fail('bad-value', "'both' needs a clear and a preset", element.location);
  const initial = readValue(element, 'initial');
  const logic = shared(scope, {
    kind,
    active: clock.level as 0 | 1,
    ...(clear && { clear: clear.level }),
    ...(preset && { preset: preset.level }),
    ...(both && { both: both === 'hold' || both === 'toggle' ? both : parseValue(both) }),
    ...(initial !== undefined && { initial }),
  });
  const controls = [clock, clear, preset].flatMap((control) => (control ? [control.nets] : []));
  add(scope, element, outputs, [data, ...controls], () => logic);
}
