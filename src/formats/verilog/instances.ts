/** Uses of gates, user-defined primitives and modules, singly or in arrays. */
import { fail, GatewheelError } from '../../diagnostics/diagnostic.js';
import type { Location } from '../../diagnostics/source.js';
import { counted } from '../../diagnostics/wording.js';
import type { Connection, Delay, Logic, Module } from '../../netlist/design.js';
import { bitName, primitive, widthOf } from '../../netlist/module-builder.js';
import { formatValues, ONE, X, ZERO } from '../../netlist/values.js';
import type { LookUpTables } from '../look-up-table.js';
import { checkGateLevel } from '../yosys/cells.js';
import { isTableCell, tableElement } from '../yosys/tables.js';
import { isStub, type Definitions } from './file-parser.js';
import { GATE_TYPES, PASS_SWITCHES, PULLS } from './gate-types.js';
import { valuesOf } from './literals.js';
import type { Lowering } from './lowering.js';
import type { Scope } from './scope.js';
import type { Arguments, Constant, InstanceSyntax, ModuleSyntax, Node } from './syntax.js';

/** What an instance needs to know of the rest of the design. */
export interface Library extends Definitions {
  readonly tables: LookUpTables;
  /** The name of the module with these parameters. It is built later, so hierarchy needs no recursion. */
  request(syntax: ModuleSyntax, overrides: ReadonlyMap<string, Constant>, user: InstanceSyntax): string;
  /** The ports of a module that has been requested. */
  portsOf(name: string): Module['ports'] | undefined;
  /** The name of the module that stands for `tran`. */
  passSwitch(): string;
  warnOnce(code: string, message: string, location: Location): void;
}

const WEAK_CONSTANTS = [ZERO, ONE].map((value): Logic => ({ kind: 'constant', value, weak: true }));
const NO_OVERRIDES = new Map<string, Constant>();

export class Instances {
  constructor(
    private readonly scope: Scope,
    private readonly lowering: Lowering,
    private readonly library: Library,
  ) {}

  add(instance: InstanceSyntax): void {
    const { type, values } = instance;
    if (instance.kind === 'gate') return this.addGate(instance);
    const definition = this.library.primitives.get(type);
    if (definition === undefined) {
      if (this.library.modules.has(type)) return this.addModule(instance);
      if (isTableCell(type)) return this.addTable(instance);
      checkGateLevel(type, instance);
      return this.addModule(instance);
    }
    if (definition.problem) throw new GatewheelError([definition.problem]);
    const { logic, inputCount } = definition.udp!;
    if (values.length !== inputCount + 1) this.refuseCount(instance, `${inputCount + 1}`);
    this.addElements(instance, logic, 1);
  }

  private refuseCount(instance: InstanceSyntax, wanted: string): never {
    return fail(
      'wrong-terminals',
      `'${instance.type}' takes ${wanted} terminals, not ${instance.values.length}`,
      instance,
    );
  }

  private addTable(instance: InstanceSyntax): void {
    const { scope } = this;
    const { type, file, offset } = instance;
    const argument = (given: Arguments | undefined, name: string): Node | undefined =>
      given?.values[given.names?.indexOf(name) ?? -1];
    const netsOf = (port: string): number[] => {
      const node = argument(instance, port);
      return node ? this.netsOf(node, instance) : [];
    };
    const digitsOf = (parameter: string): string => {
      const node = argument(instance.hash, parameter);
      if (node) scope.chargeWidth(scope.evaluator.shape(node).width, node);
      return node ? formatValues(valuesOf(scope.evaluator.bits(node, scope.evaluator.shape(node)))) : '';
    };
    if (instance.range) fail('unsupported-verilog', `an array of ${type} is not supported`, instance);
    const name = instance.name ?? scope.freshName(type);
    const cell = { name, type, location: { file, offset }, netsOf, digitsOf };
    scope.module.elements.push(tableElement(cell, this.library.tables));
  }

  private addGate(instance: InstanceSyntax): void {
    const { length } = instance.values;
    if (instance.type.startsWith('r')) {
      const message = 'resistive switches are read as plain ones, so a fight with another driver gives X';
      this.library.warnOnce('resistive-switch', message, instance);
    }
    if (PASS_SWITCHES.has(instance.type)) {
      if (length !== 2) this.refuseCount(instance, '2');
      if (instance.hash) fail('bad-delay', `'${instance.type}' takes no delay`, instance);
      return this.addModule({ ...instance, type: this.library.passSwitch() });
    }
    const type = GATE_TYPES.get(instance.type);
    if (type === undefined) return this.addElements(instance, WEAK_CONSTANTS[PULLS.get(instance.type)!], length);
    if (type.inputs !== undefined && type.inputs > 1) {
      if (length !== type.inputs + 1) this.refuseCount(instance, `${type.inputs + 1}`);
    } else if (length < 2) this.refuseCount(instance, 'at least 2');
    this.addElements(instance, primitive(type.primitive), type.inputs === 1 ? length - 1 : 1);
  }

  /** The names of the instances that this one stands for, left to right; undefined where it has none. */
  private namesOf(instance: InstanceSyntax): (string | undefined)[] {
    const { scope } = this;
    const range = scope.evaluator.range(instance.range);
    if (range === undefined) return [instance.name];
    scope.chargeObjects(widthOf(range) * (instance.values.length + 1), instance);
    return Array.from({ length: widthOf(range) }, (_, position) => {
      const name = bitName({ name: instance.name!, range }, position);
      scope.claimName(name, instance);
      return name;
    });
  }

  private delayOf(instance: InstanceSyntax): Delay | undefined {
    const { hash } = instance;
    if (hash?.names) fail('bad-delay', `'${instance.type}' takes delays, not named parameters`, instance);
    return hash && this.scope.delay(hash.values, [1, 2, 3], instance);
  }

  private netsOf(node: Node, instance: InstanceSyntax): number[] {
    const { scope, lowering } = this;
    if ((node.kind === 'name' || node.kind === 'select') && scope.signal(node).constant === undefined)
      return scope.netsOf(node);
    return lowering.terms(node).map((term) => lowering.netOf(term, instance.name ?? instance.type, node));
  }

  private isUnsized(node: Node): boolean {
    if (node.kind === 'operation') return node.operands.every((operand) => this.isUnsized(operand));
    const constant =
      node.kind === 'literal' ? node.constant : node.kind === 'name' ? this.scope.signal(node).constant : undefined;
    return typeof constant === 'number' || constant?.sized === false;
  }

  private addElements(instance: InstanceSyntax, logic: Logic, outputCount: number): void {
    const { scope } = this;
    const { elements, nets } = scope.module;
    if (instance.names) fail('wrong-terminals', `the terminals of '${instance.type}' go by position`, instance);
    const names = this.namesOf(instance);
    const delay = this.delayOf(instance);
    const terminals = instance.values.map((node, place) => {
      // Models leave a notifier out, and a table senses an open input as X.
      if (node === undefined && place > 0 && logic.kind === 'table') return [scope.builder.literal(X)];
      if (node === undefined) return fail('wrong-terminals', "a primitive's terminal cannot be left out", instance);
      const given = place < outputCount ? scope.targets(node) : this.netsOf(node, instance);
      if (given.length === 1 || given.length === names.length) return given;
      if (this.isUnsized(node)) return given.slice(-1);
      const wanted = names.length > 1 ? `1 or ${names.length}` : '1';
      return fail('width-mismatch', `this terminal has ${given.length} bits, where ${wanted} can go`, node);
    });
    const location = { file: instance.file, offset: instance.offset };
    names.forEach((given, position) => {
      const pins = terminals.map((bits) => bits[bits.length > 1 ? position : 0]);
      const inputs = pins.slice(outputCount);
      for (let place = 0; place < outputCount; place++) {
        const output = pins[place];
        const name = given !== undefined && place === 0 ? given : scope.freshName(given ?? nets[output].name);
        elements.push({ name, logic, output, inputs, delay, location });
      }
    });
  }

  private overridesOf(instance: InstanceSyntax, target: ModuleSyntax, isDelay: boolean): ReadonlyMap<string, Constant> {
    const { evaluator, syntax } = this.scope;
    const hash = isDelay ? undefined : instance.hash;
    const later = syntax.overrides.size > 0 ? syntax.overrides.get(instance.name!) : undefined;
    if ((!hash && !later) || target.problem || isStub(target)) return NO_OVERRIDES;
    const names = target.parameters.filter(({ overridable }) => overridable).map(({ name }) => name);
    const overrides = new Map<string, Constant>();
    const set = (name: string | undefined, value: Node | undefined): void => {
      if (name === undefined || !names.includes(name)) {
        const lack = name === undefined ? counted(names.length, 'parameter') : `no parameter '${name}'`;
        fail('unknown-parameter', `'${target.name}' has ${lack}`, value ?? instance);
      }
      if (value) overrides.set(name, evaluator.constant(value));
    };
    hash?.values.forEach((value, place) => set((hash.names ?? names)[place], value));
    for (const { parameter, value } of later ?? []) set(parameter.name, value);
    return overrides;
  }

  private addModule(instance: InstanceSyntax): void {
    const { scope, library } = this;
    const { hash } = instance;
    const target = library.modules.get(instance.type);
    // On a cell with no parameters, a # can only be a delay.
    const isDelay =
      hash !== undefined &&
      !hash.names &&
      (!target || (target.cell && !target.parameters.some((each) => each.overridable)));
    const type = target
      ? library.request(target, this.overridesOf(instance, target, isDelay), instance)
      : instance.type;
    if (hash?.names && !target) {
      library.warnOnce(
        'ignored-parameters',
        `parameters of '${type}' are ignored: no Verilog file defines it`,
        instance,
      );
    }
    const delay = isDelay ? this.delayOf(instance) : undefined;
    const connections = instance.values.map((node, place): Connection => {
      const port = instance.names?.[place] ?? place;
      if (node === undefined) return { port, nets: [] };
      const nets = this.netsOf(node, instance);
      return nets.length >= 32 && this.isUnsized(node) ? { port, nets, unsized: true } : { port, nets };
    });
    const names = this.namesOf(instance);
    const ports = instance.range && library.portsOf(type);
    const location = { file: instance.file, offset: instance.offset };
    names.forEach((name, position) => {
      const own = instance.range
        ? connections.map((each) => share(each, ports, position, names.length, instance))
        : connections;
      scope.module.instances.push({ name: name ?? scope.freshName(type), type, connections: own, delay, location });
    });
  }
}

/** What one instance of an array gets: all of a connection as wide as its port, or else its own part. */
function share(
  connection: Connection,
  ports: Module['ports'] | undefined,
  position: number,
  count: number,
  instance: InstanceSyntax,
): Connection {
  const { port, nets, unsized } = connection;
  const known = typeof port === 'number' ? ports?.[port] : ports?.find(({ name }) => name === port);
  const width = known?.nets.length ?? (nets.length % count === 0 ? nets.length / count : nets.length);
  if (unsized || nets.length === 0 || nets.length === width) return connection;
  if (nets.length !== width * count) {
    const message = `port '${known!.name}' of this array takes ${width} or ${width * count} bits, not ${nets.length}`;
    fail('width-mismatch', message, instance);
  }
  return { port, nets: nets.slice(position * width, (position + 1) * width) };
}
