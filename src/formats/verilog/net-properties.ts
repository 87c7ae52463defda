/** What a declaration says about the drivers of its nets, applied once the module's body is built. */
import { fail } from '../../diagnostics/diagnostic.js';
import type { Delay, Element, Instance } from '../../netlist/design.js';
import { FLIP_FLOP, primitive } from '../../netlist/module-builder.js';
import { X, type Value } from '../../netlist/values.js';
import { initialised } from '../yosys/cells.js';
import type { Library } from './instances.js';
import { resized, valuesOf } from './literals.js';
import type { Scope } from './scope.js';
import type { Declaration } from './syntax.js';

/** Yosys puts a register's first value in an `init` attribute, on any of the names of its output. */
function applyInitAttributes({ syntax, signals, module }: Scope): void {
  const initials = new Map<number, Value>();
  for (const { name, type } of syntax.declarations) {
    if (typeof type.init !== 'object') continue;
    const { firstNet, width } = signals.get(name)!;
    valuesOf(resized(type.init, { width, signed: false })).forEach((value, bit) => {
      if (value < X) initials.set(firstNet + bit, value);
    });
  }
  if (initials.size === 0) return;
  const sources = new Map(module.assignments.map(({ target, source }) => [target, source]));
  // The loop also visits the entries that it adds.
  for (const [net, value] of initials) {
    const source = sources.get(net);
    if (source !== undefined && !initials.has(source)) initials.set(source, value);
  }
  module.instances.forEach((instance, index) => {
    const output = instance.connections.find(({ port }) => port === 'Q')?.nets[0] ?? -1;
    const type = initialised(instance.type, initials.get(output));
    if (type !== instance.type) module.instances[index] = { ...instance, type };
  });
}

/** The drivers of a net with a delay move to a new net, from which a wire with that delay leads to it. */
function applyDelays(scope: Scope, library: Library): void {
  const { module, builder } = scope;
  const moved = new Map<number, { readonly inner: number; readonly delay: Delay; readonly declaration: Declaration }>();
  const refuse = (declaration: Declaration, what: string): never => {
    const hint = 'put the delay on the gate or the assign that drives it';
    return fail('unsupported-verilog', `a delay on a net is not supported ${what}`, declaration, hint);
  };
  for (const declaration of scope.syntax.declarations) {
    const delay = declaration.hash && scope.delay(declaration.hash.values, [1, 2, 3], declaration);
    if (!delay?.some(Boolean)) continue;
    const { firstNet, width, direction } = scope.signals.get(declaration.name)!;
    if (direction === 'input' || direction === 'inout') refuse(declaration, `for an ${direction}`);
    scope.chargeObjects(2 * width, declaration);
    for (let net = firstNet; net < firstNet + width; net++) {
      const inner = builder.internalNet(`${module.nets[net].name}$driven`, declaration);
      module.nets[inner].kind = module.nets[net].kind;
      module.nets[net].kind = undefined;
      moved.set(net, { inner, delay, declaration });
    }
  }
  if (moved.size === 0) return;
  const driven = (net: number): number => moved.get(net)?.inner ?? net;
  const reconnected = (instance: Instance): Instance => {
    const ports = library.portsOf(instance.type);
    const connections = instance.connections.map((connection) => {
      const { port, nets } = connection;
      const delayed = nets.find((net) => moved.has(net));
      if (delayed === undefined) return connection;
      const direction = (typeof port === 'number' ? ports?.[port] : ports?.find(({ name }) => name === port))
        ?.direction;
      if (direction === 'input') return connection;
      if (direction === 'output') return { ...connection, nets: nets.map(driven) };
      const what = direction ? 'an inout pin' : 'a pin that no Verilog file defines';
      return refuse(moved.get(delayed)!.declaration, `where it meets ${what}`);
    });
    return { ...instance, connections };
  };
  const { elements, assignments, instances } = module;
  elements.forEach((element, index) => (elements[index] = { ...element, output: driven(element.output) }));
  assignments.forEach(({ target, source }, index) => (assignments[index] = { target: driven(target), source }));
  instances.forEach((instance, index) => (instances[index] = reconnected(instance)));
  for (const [output, { inner, delay, declaration: location }] of moved) {
    const name = scope.freshName(module.nets[output].name);
    elements.push({ name, logic: primitive('wire'), output, inputs: [inner], delay, location });
  }
}

/**
 * One edition of the ISCAS'89 circuits builds its flip-flop of two switches that charge `trireg` nets, and three
 * inverters. A module of just that becomes a flip-flop. No other stored charge is simulated.
 */
function applyStoredCharge({ syntax, signals, module }: Scope): void {
  const declared = syntax.declarations.find(({ type }) => type.storage === 'trireg');
  if (declared === undefined) return;
  const { elements, instances, assignments, ports } = module;
  const driver = (name: 'not' | 'nmos', net: number | undefined): Element | undefined =>
    elements.find(({ logic, output, delay }) => logic === primitive(name) && output === net && !delay);
  const stores = (element: Element | undefined): boolean =>
    element !== undefined && signals.get(module.nets[element.output].name)?.storage === 'trireg';
  const outputs = ports.filter(({ direction }) => direction !== 'input').flatMap(({ nets }) => nets);
  const last = driver('not', outputs[0]);
  const slave = driver('nmos', last?.inputs[0]);
  const master = driver('nmos', driver('not', slave?.inputs[0])?.inputs[0]);
  const clock = driver('not', master?.inputs[1])?.inputs[0];
  const isAll = outputs.length === 1 && elements.length === 5 && instances.length + assignments.length === 0;
  if (!isAll || !stores(master) || !stores(slave) || clock !== slave!.inputs[1]) {
    fail('unsupported-verilog', "'trireg' needs switch-level simulation, which gatewheel does not do", declared);
  }
  const { output, location } = last!;
  const inputs = [master!.inputs[0], clock];
  elements.splice(0, 5, { name: module.nets[output].name, logic: FLIP_FLOP, output, inputs, location });
}

export function applyNetProperties(scope: Scope, library: Library): void {
  applyInitAttributes(scope);
  applyDelays(scope, library);
  applyStoredCharge(scope);
}
