import { GatewheelError } from '../../diagnostics/diagnostic.js';
import type { Module } from '../../netlist/design.js';
import { combination, constant, negation, variable, type Expression } from '../../netlist/expression.js';
import type { Budget } from '../budget.js';
import { readPins, readScanPins, type LibraryFacts, type Pin } from './pins.js';
import { CellScope, SINGLE, unsupported } from './scope.js';
import { addStateNodes } from './state-nodes.js';
import { StateTable } from './state-table.js';
import { declareStorage } from './storage.js';
import { groupsOf, wordOf, type Group } from './syntax.js';

/** The values of the pins that show a node of the `statetable`. Each `input_map` makes a further copy of the table. */
function readStateTable(scope: CellScope, group: Group, pins: readonly Pin[]): Map<Pin, Expression> {
  const table = new StateTable(group);
  const copies = new Map<string, number[]>();
  const nodesFor = (names: readonly string[], lane = SINGLE): number[] => {
    const inputs = table.inputs.map((name, column) => scope.resolve(names[column] ?? name, group.location, lane));
    const key = JSON.stringify(inputs);
    if (!copies.has(key)) {
      const nets = table.nodes.map((name) => scope.internalNet(`${name}_state${copies.size || ''}`, group.location));
      copies.set(key, nets);
      addStateNodes(scope, table, inputs, nets);
    }
    return copies.get(key)!;
  };
  table.nodes.forEach((name, node) => {
    if (!scope.isDefined(name)) scope.define(name, [() => variable(nodesFor([])[node])]);
  });
  const values = new Map<Pin, Expression>();
  for (const pin of pins) {
    const name = wordOf(pin, 'internal_node');
    if (name === undefined) continue;
    const node = table.nodes.indexOf(name);
    if (node < 0) unsupported(`its statetable has no node '${name}'`, pin.location);
    const names = wordOf(pin, 'input_map')?.match(/\S+/g) ?? [];
    values.set(pin, variable(nodesFor(names, pin.lane)[node]));
  }
  return values;
}

function drivePin(scope: CellScope, pin: Pin, node: Expression | undefined): void {
  const read = (name: string): Expression | undefined =>
    wordOf(pin, name) ? scope.parse(pin.attributes.get(name)!, pin.lane) : undefined;
  const direction = wordOf(pin, 'direction');
  const drivers = wordOf(pin, 'driver_type')?.split(/\s+/) ?? [];
  const pull = drivers.find((type) => type === 'pull_up' || type === 'pull_down');
  const other = drivers.find((type) => type !== pull && type !== 'open_drain' && type !== 'open_source');
  if (other) unsupported(`its pin '${pin.name}' has the driver type '${other}'`, pin.location);
  if (pull) scope.add({ kind: 'constant', value: pull === 'pull_up' ? 1 : 0, weak: true }, pin.net, []);
  if (direction === 'input') return;
  let value = read('state_function') ?? node ?? read('function');
  const off = read('three_state');
  if (!value) {
    if (off || (direction === 'output' && !pull)) unsupported(`its output '${pin.name}' has no function`, pin.location);
    return;
  }
  const unknown = read('x_function');
  if (unknown) value = scope.unknownWhile(unknown, value);
  const enables = off ? [negation(off)] : [];
  const drain = drivers.includes('open_drain');
  if (drain || drivers.includes('open_source')) {
    enables.push(drain ? negation(value) : value);
    value = constant(drain ? 0 : 1);
  }
  if (enables.length > 0) scope.driveTristate(pin.net, value, combination('and', enables));
  else scope.drive(pin.net, value);
}

/** A cell that cannot be handled keeps the reason, which counts only if a design uses the cell. */
export function readCell(name: string, cell: Group, library: LibraryFacts, budget: Budget): Module {
  const scope = new CellScope(name, cell.location, budget);
  try {
    const pins = readPins(scope, cell, library);
    const storage = groupsOf(cell, 'ff', 'ff_bank', 'latch', 'latch_bank').map((group) => declareStorage(scope, group));
    const [table, second] = groupsOf(cell, 'statetable');
    if (second) unsupported('it has more than one statetable', second.location);
    // Where a cell has both, they describe the same state.
    const isStated = (pin: Pin): boolean => storage.length > 0 && pin.attributes.has('function');
    const nodes =
      table &&
      readStateTable(
        scope,
        table,
        pins.filter((pin) => !isStated(pin)),
      );
    for (const add of storage) add();
    for (const pin of pins) drivePin(scope, pin, nodes?.get(pin));
    scope.module.scan = readScanPins(cell);
  } catch (error) {
    if (!(error instanceof GatewheelError) || error.diagnostics[0].code === 'limit') throw error;
    const [reason] = error.diagnostics;
    scope.module.problem = {
      hint: "if the library has Verilog models, give this cell's with --lib",
      ...reason,
      message: `the cell '${name}' cannot be simulated: ${reason.message}`,
    };
  }
  return scope.module;
}
