/** Reads a <module> or a <cell>: first what it declares, then its parts in file order, then its timing. */
import { fail } from '../../diagnostics/diagnostic.js';
import { checkLimit } from '../../diagnostics/limits.js';
import { counted } from '../../diagnostics/wording.js';
import { UNCONNECTED, type Bus, type Connection, type Module, type Port, type Range } from '../../netlist/design.js';
import { ModuleBuilder, widthOf } from '../../netlist/module-builder.js';
import type { Budget } from '../budget.js';
import { after, choice, flag, pieces, required, type Text, type XmlElement } from './document.js';
import {
  addFunction,
  readConstant,
  readFunction,
  readGate,
  readStorage,
  readTable,
  readTristate,
  type FileScope,
  type ModuleScope,
} from './elements.js';
import { References, TERM, unescaped } from './references.js';
import { readDelay, readTimeScale, type TimeScale } from './times.js';
import { readCheck, readPath, readScan } from './timing.js';

type PartReader = (scope: ModuleScope, element: XmlElement) => void;

const DECLARATIONS = ['input', 'output', 'inout', 'wire'];

export function nameOf(element: XmlElement, attribute = 'name'): string {
  const { text, location } = required(element, attribute);
  return text || fail('bad-value', `'${attribute}' is empty`, location);
}

function readRange(element: XmlElement): Range | undefined {
  const width = element.attributes.get('width');
  const range = element.attributes.get('range');
  if (width && range) fail('bad-value', "give 'width' or 'range', but not both", range.location);
  if (width) {
    if (!/^\s*0*[1-9]\d*\s*$/.test(width.text)) fail('bad-value', 'a width is a whole number from 1', width.location);
    checkLimit('busWidth', Number(width.text), width.location);
    return Number(width.text) > 1 ? { left: Number(width.text) - 1, right: 0 } : undefined;
  }
  if (!range) return undefined;
  const match = /^\s*(-?\d{1,10})\s*:\s*(-?\d{1,10})\s*$/.exec(range.text);
  if (!match) fail('bad-value', `'${range.text}' is not a range`, range.location, 'write left:right, as in 7:0');
  const result = { left: Number(match[1]), right: Number(match[2]) };
  checkLimit('busWidth', widthOf(result), range.location);
  return result;
}

/** Counts all of a file's buses before any is made. */
export function chargeBuses(root: XmlElement, budget: Budget): void {
  for (const element of root.children.flatMap(({ children }) => children)) {
    const range = readRange(element);
    if (range) budget.spend(widthOf(range), element.location);
  }
}

/** A port that is made of nets with other names. */
function aliasPort({ references }: ModuleScope, element: XmlElement, list: Text): Bus {
  const range = readRange(element);
  const nets = references.driven(list);
  if (nets.length !== widthOf(range)) {
    fail('width', `the port has ${counted(widthOf(range), 'bit')}, but 'net' has ${nets.length}`, list.location);
  }
  return { name: nameOf(element), ...(range && { range }), nets };
}

/** Makes the ports and wires, and gives each one's bus. */
function declare(scope: ModuleScope, elements: readonly XmlElement[]): Map<XmlElement, Bus> {
  const { builder, references } = scope;
  const { module } = builder;
  const buses = new Map<XmlElement, Bus>();
  const owners = elements.filter((element) => !element.attributes.has('net'));
  for (const element of owners) {
    buses.set(element, references.declare(nameOf(element), readRange(element), element.location));
  }
  const portNames = new Set<string>();
  for (const element of elements) {
    const { tag, location } = element;
    const bus = buses.get(element) ?? aliasPort(scope, element, required(element, 'net'));
    buses.set(element, bus);
    const kind = choice(element, 'kind', ['wand', 'wor', 'tri0', 'tri1', 'supply0', 'supply1']);
    if (kind) for (const net of bus.nets) module.nets[net].kind = kind;
    if (flag(element, 'hidden')) for (const net of bus.nets) module.nets[net] = { ...module.nets[net], internal: true };
    if (tag === 'wire') {
      if (bus.range) module.buses.push(bus);
      continue;
    }
    // An output may repeat a name, as in benchmark files where an input is also an output.
    if (portNames.has(bus.name) && tag !== 'output') fail('duplicate-name', `'${bus.name}' is a port twice`, location);
    portNames.add(bus.name);
    const supply = choice(element, 'supply', ['0', '1']);
    if (supply && !module.cell) fail('bad-value', 'only a cell has supply pins', location);
    const direction = tag as Port['direction'];
    module.ports.push({ ...bus, direction, ...(supply && { supply: supply === '1' ? 1 : 0 }), location });
  }
  return buses;
}

function readAssign({ builder, references }: ModuleScope, element: XmlElement): void {
  const targets = references.driven(required(element, 'to'));
  const sources = references.all(required(element, 'from'));
  if (targets.length !== sources.length) {
    fail('width', `'to' has ${counted(targets.length, 'bit')}, but 'from' has ${sources.length}`, element.location);
  }
  targets.forEach((target, position) => {
    if (sources[position] !== UNCONNECTED) builder.module.assignments.push({ target, source: sources[position] });
  });
}

function readInstance({ builder: { module }, references }: ModuleScope, element: XmlElement): void {
  const list = element.attributes.get('pins');
  const connections = (list ? pieces(list, TERM) : []).map((term, place): Connection => {
    const label = /^(?!=)[^=\\]*(?:\\[^][^=\\]*)*=/.exec(term.text)?.[0];
    const value = label ? after(term, label.length) : term;
    if (value.text === '') {
      fail('syntax', "expected a net straight after '='", value.location, `to leave the pin open, write ${label}-`);
    }
    const nets = value.text === '-' ? [] : references.bits(value);
    const unsized = value.text.length === 1 && references.constant(value) !== undefined;
    return { port: label ? unescaped(label.slice(0, -1)) : place, nets, ...(unsized && { unsized }) };
  });
  const delay = readDelay(element, module);
  const { location } = element;
  const type = nameOf(element, 'type');
  module.instances.push({ name: nameOf(element), type, connections, ...(delay && { delay }), location });
}

const PARTS = new Map<string, PartReader>([
  ['assign', readAssign],
  ['instance', readInstance],
  ['gate', readGate],
  ['tristate', readTristate],
  ['constant', readConstant],
  ['function', readFunction],
  ['truth-table', readTable],
  ['flip-flop', readStorage],
  ['latch', readStorage],
]);

const TIMING = new Map<string, PartReader>([
  ['path', readPath],
  ['check', readCheck],
  ['scan', readScan],
]);

/** Faults, delays and scan positions go by instance name, so a name that is given must be the only one. */
function givenNames(parts: readonly XmlElement[]): Set<string> {
  const names = new Set<string>();
  for (const part of parts) {
    const name = PARTS.has(part.tag) ? part.attributes.get('name') : undefined;
    if (name === undefined) continue;
    if (names.has(name.text)) fail('duplicate-name', `there are two instances named '${name.text}'`, name.location);
    names.add(name.text);
  }
  return names;
}

export function readModule(element: XmlElement, cell: boolean, file: FileScope, scale: TimeScale): Module {
  const builder = new ModuleBuilder(nameOf(element), element.location, cell);
  Object.assign(builder.module, readTimeScale(element, scale));
  const scope = {
    ...file,
    builder,
    instanceNames: givenNames(element.children),
    references: new References(builder, file.budget),
  };
  const declarations = element.children.filter(({ tag }) => DECLARATIONS.includes(tag));
  const buses = declare(scope, declarations);

  for (const child of element.children) {
    PARTS.get(child.tag)?.(scope, child);
    if (child.tag !== 'output') continue;
    const body = child.attributes.get('function');
    if (body) addFunction(scope, child, buses.get(child)!.nets, body);
    else if (child.attributes.has('delay')) fail('bad-value', "an output's 'delay' needs a 'function'", child.location);
  }
  for (const child of element.children) TIMING.get(child.tag)?.(scope, child);
  return builder.module;
}
