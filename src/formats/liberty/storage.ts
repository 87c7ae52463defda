/** `ff`, `latch` and their banks. Each bit is one storage element that holds the first state variable. */
import { checkLimit } from '../../diagnostics/limits.js';
import type { StorageLogic } from '../../netlist/design.js';
import { combination, constant, negation, variable, type Expression } from '../../netlist/expression.js';
import { ONE, X, ZERO } from '../../netlist/values.js';
import { choose } from '../sum-of-products.js';
import { BIT_COST, unsupported, type CellScope, type Lane } from './scope.js';
import { wordOf, type Group } from './syntax.js';

type Both = NonNullable<StorageLogic['both']>;

const WHILE_BOTH = new Map<string, Both>([
  ['L', ZERO],
  ['H', ONE],
  ['X', X],
  ['N', 'hold'],
  ['T', 'toggle'],
]);

/** What a state variable does while clear and preset both act. */
function whileBoth(group: Group, which: 1 | 2): Both {
  const name = `clear_preset_var${which}`;
  const both = WHILE_BOTH.get(wordOf(group, name)?.toUpperCase() ?? 'X');
  return both ?? unsupported(`its ${name} must be L, H, N, T or X`, group.attributes.get(name)!.location);
}

function functionOf(scope: CellScope, group: Group, name: string, lane: Lane): Expression | undefined {
  const attribute = group.attributes.get(name);
  return attribute?.text.trim() ? scope.parse(attribute, lane) : undefined;
}

/** The second state variable is the first one's complement, unless clear and preset together say otherwise. */
function secondState(scope: CellScope, group: Group, state: number, lane: Lane): () => Expression {
  const complement = negation(variable(state));
  if (!group.attributes.has('clear') || !group.attributes.has('preset')) return () => complement;
  const [first, second] = [whileBoth(group, 1), whileBoth(group, 2)];
  if (second === (first === ZERO ? ONE : first === ONE ? ZERO : first)) return () => complement;
  let net: number | undefined;
  return () => {
    if (typeof second === 'string') {
      unsupported('its two state variables part ways while clear and preset both act', group.location);
    }
    if (net === undefined) {
      net = scope.internalNet(group.names[1], group.location);
      const controls = ['clear', 'preset'].map((name) => functionOf(scope, group, name, lane) ?? constant(0));
      const both = combination('and', controls);
      const forced = constant(second === ONE ? 1 : 0);
      scope.drive(net, second === X ? scope.unknownWhile(both, complement) : choose(both, forced, complement));
    }
    return variable(net);
  };
}

function addStorage(scope: CellScope, group: Group, state: number, lane: Lane): void {
  const isLatch = group.kind.startsWith('latch');
  const names = isLatch ? ['data_in', 'enable'] : ['next_state', 'clocked_on'];
  if (group.attributes.has(`${names[1]}_also`)) {
    unsupported(`it has two clocks (${names[1]}_also)`, group.attributes.get(`${names[1]}_also`)!.location);
  }
  const [data, clock, clear, preset] = [...names, 'clear', 'preset'].map((name) =>
    functionOf(scope, group, name, lane),
  );
  // A set-reset latch has neither.
  if (isLatch ? !data !== !clock : !data || !clock) {
    unsupported(`its ${group.kind} needs both ${names.join(' and ')}`, group.location);
  }
  const both = whileBoth(group, 1);
  scope.store(state, {
    kind: isLatch ? 'latch' : 'flip-flop',
    data: data ?? constant(0),
    clock: clock ?? constant(0),
    clear,
    preset,
    both: both === X ? undefined : both,
  });
}

/** Defines the state variables. The result adds the storage, once all of the cell's names are known. */
export function declareStorage(scope: CellScope, group: Group): () => void {
  const [first, second, ...more] = group.names;
  const width = group.kind.endsWith('_bank') ? Number(more.pop()) : 1;
  if (!first || more.length > 0 || !Number.isInteger(width) || width < 1) {
    const bank = group.kind.endsWith('_bank') ? ' and a number of bits' : '';
    unsupported(`its ${group.kind} must name two state variables${bank}`, group.location);
  }
  checkLimit('busWidth', width, group.location);
  scope.budget.spend(width * BIT_COST, group.location);
  const lanes = Array.from({ length: width }, (_, position) => ({ position, width }));
  const states = lanes.map(({ position }) => scope.internalNet(width > 1 ? first + position : first, group.location));
  scope.defineNets(first, states);
  if (second) {
    scope.define(
      second,
      lanes.map((lane) => secondState(scope, group, states[lane.position], lane)),
    );
  }
  return () => lanes.forEach((lane) => addStorage(scope, group, states[lane.position], lane));
}
