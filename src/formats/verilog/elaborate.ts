/** Builds the bit-level form of one module. */
import { fail } from '../../diagnostics/diagnostic.js';
import { isPowerPinName } from '../../netlist/compile/connections.js';
import type { Port } from '../../netlist/design.js';
import { Instances, type Library } from './instances.js';
import { Lowering } from './lowering.js';
import { applyNetProperties } from './net-properties.js';
import { Registers } from './registers.js';
import { netsFrom, type Scope, type Signal } from './scope.js';
import { Specify } from './specify.js';
import type { AssignSyntax, Constant } from './syntax.js';

const GROUND = /gnd|vss|vnb|vbn|vpw$/i;

function supplyOf(name: string, { storage, direction }: Signal): Port['supply'] {
  if (direction === 'output') return undefined;
  if (storage === 'supply0' || storage === 'supply1') return storage === 'supply1' ? 1 : 0;
  return isPowerPinName(name) ? (GROUND.test(name) ? 0 : 1) : undefined;
}

/** The parameters, nets and ports: all that the module's users need to know. */
export function elaborateHeader(scope: Scope, overrides: ReadonlyMap<string, Constant>): void {
  const { syntax, module } = scope;
  for (const parameter of syntax.parameters) scope.defineParameter(parameter, overrides.get(parameter.name));
  scope.declareNets();
  const names = new Set<string>();
  const listed = new Set<Signal>();
  const whole = new Set<Signal>();
  for (const { name, value } of syntax.ports) {
    if (names.has(name)) fail('declared-twice', `the port '${name}' is listed twice`, value);
    names.add(name);
    const signals: Signal[] = [];
    const nets = scope.targets(value, (signal, node) => {
      if (!signal.direction) fail('bad-port', `the port '${node.name}' is not declared input, output or inout`, node);
      signals.push(signal);
      listed.add(signal);
    });
    const [first] = signals;
    const direction = signals.every((signal) => signal.direction === first.direction) ? first.direction! : 'inout';
    const range =
      value.kind === 'name' ? first.range : nets.length > 1 ? { left: nets.length - 1, right: 0 } : undefined;
    const supply = module.cell && nets.length === 1 ? supplyOf(name, first) : undefined;
    if (value.kind === 'name' && value.name === name) whole.add(first);
    module.ports.push({ name, direction, range, nets, supply, location: module.nets[nets[0]].location });
  }
  for (const [name, signal] of scope.signals) {
    const { direction, range, firstNet, width } = signal;
    if (direction && !listed.has(signal)) {
      fail(
        'bad-port',
        `'${name}' is declared ${direction}, but is not in the list of ports`,
        module.nets[firstNet].location,
      );
    }
    if (range && firstNet >= 0 && !whole.has(signal))
      module.buses.push({ name, range, nets: netsFrom(firstNet, width) });
  }
}

function assign(scope: Scope, lowering: Lowering, item: AssignSyntax): void {
  const targets = scope.targets(item.target, ({ storage }, node) => {
    if (storage === 'reg') fail('not-a-net', `'${node.name}' is a reg, so an assign cannot drive it`, node);
  });
  scope.declaresImplicitly = false;
  if (item.value.kind === 'operation') scope.chargeObjects(targets.length, item);
  const delay = item.hash && scope.delay(item.hash.values, [1, 2, 3], item);
  const location = { file: item.file, offset: item.offset };
  lowering
    .assigned(item.value, targets.length)
    .forEach((term, bit) => lowering.drive(targets[bit], term, delay, location));
}

export function elaborateBody(scope: Scope, library: Library): void {
  const { syntax } = scope;
  const lowering = new Lowering(scope, library.tables);
  const instances = new Instances(scope, lowering, library);
  const registers = new Registers(scope, lowering);
  const specify = new Specify(scope);
  const overridden = new Map(syntax.overrides);
  for (const item of syntax.items) {
    if (!('type' in item) || item.name === undefined) continue;
    if (!item.range) scope.claimName(item.name, item);
    if (item.kind === 'instance' && overridden.size > 0) overridden.delete(item.name);
  }
  for (const [name, [{ parameter }]] of overridden) fail('undeclared', `there is no instance '${name}'`, parameter);
  for (const statement of syntax.initials) registers.initial(statement);
  for (const item of syntax.items) {
    scope.declaresImplicitly = item.kind !== 'always';
    if (item.kind === 'assign') assign(scope, lowering, item);
    else if (item.kind === 'always') registers.always(item);
    else if (item.kind === 'path') specify.path(item);
    else if (item.kind !== 'check') instances.add(item);
    else if (!specify.check(item)) library.warnOnce('unchecked-timing', `${item.task} checks are not made`, item);
  }
  const pulse = syntax.parameters.find(({ name }) => name.startsWith('PATHPULSE$'));
  if (pulse) library.warnOnce('pulse-limits', 'pulse limits are not applied: every path is inertial', pulse);
  if (syntax.annotation)
    library.warnOnce('sdf-annotate', '$sdf_annotate is not run: give its file with --sdf', syntax.annotation);
  scope.checkAllDeclared();
  registers.finish();
  specify.finish();
  applyNetProperties(scope, library);
}
