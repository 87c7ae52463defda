/** Every kind of gate as nodes of a draft: also buses, storage and odd tables, which the parallel engine leaves out. */
import { FALSE, TRUE, UNKNOWN } from '../../fault/parallel/layout.js';
import type { Draft } from '../../fault/parallel/lowering/draft.js';
import { Obstacle } from '../../fault/parallel/lowering/obstacle.js';
import { recipeOf, type Recipe } from '../../fault/parallel/lowering/recipes.js';
import { inputsOf, logicOf, remembered, type Behaviour, type Circuit, type GateLogic } from '../../netlist/circuit.js';
import { evaluatorOf, unpack } from '../../netlist/evaluate.js';
import { fromTruthTable } from '../../netlist/expression.js';
import { storageRuleOf } from '../../netlist/storage.js';
import { ONE, Z, ZERO, type Value } from '../../netlist/values.js';

/** A line's literals. `value` is what a gate senses, so it is X whenever `floats` is not 0. */
export interface Signal {
  readonly value: number;
  readonly floats: number;
}

export function driven(value: number): Signal {
  return { value, floats: FALSE };
}

/** A behaviour with more inputs is not tabulated, and is taken for X. */
const TABULATED_INPUTS = 10;

/** `valueAt` takes the inputs packed two bits each. The recipe is true to it for 0s and 1s. */
function tabulated(inputCount: number, valueAt: (word: number) => Value): Recipe {
  if (inputCount > TABULATED_INPUTS) return () => UNKNOWN;
  const table = Array.from({ length: 2 ** inputCount }, (_, row) => valueAt(parseInt(row.toString(2), 4)));
  const recipeFor = (isOne: (value: Value) => boolean): Recipe => {
    const expression = fromTruthTable(inputCount, (row) => isOne(table[row]));
    return recipeOf({ logic: { kind: 'function', expression }, inputCount });
  };
  const least = recipeFor((value) => value === ONE);
  if (table.every((value) => value <= ONE)) return least;
  const most = recipeFor((value) => value !== ZERO);
  return (draft, inputs) => draft.mux(UNKNOWN, least(draft, inputs), most(draft, inputs));
}

/** For a gate that is no bus and holds no state. If it is not `exact`, it may treat X otherwise than the gate does. */
export const plainRecipeOf = remembered((behaviour: Behaviour): { recipe: Recipe; exact: boolean } => {
  const { logic, inputCount } = behaviour;
  if (logic.kind === 'paths') return { recipe: (_, inputs) => inputs[0], exact: true };
  try {
    return { recipe: recipeOf(behaviour), exact: true };
  } catch (error) {
    if (!(error instanceof Obstacle)) throw error;
    const values = new Uint8Array(inputCount);
    return { recipe: tabulated(inputCount, (word) => evaluatorOf(behaviour)(unpack(word, values))), exact: false };
  }
});

/** Both take a storage gate's inputs and then its state. `clocked` then takes the new value of the clock. */
const storageRecipesOf = remembered((behaviour: Behaviour) => {
  const rule = storageRuleOf(behaviour);
  const shift = 2 * behaviour.inputCount;
  const inputs = (word: number): number => word & ((1 << shift) - 1);
  const withClock = (word: number): number =>
    (inputs(word) & ~(3 << (2 * rule.clockPin))) | ((word >> (shift + 2)) << (2 * rule.clockPin));
  return {
    rested: tabulated(behaviour.inputCount + 1, (word) => rule.refresh(word >> shift, inputs(word), false)),
    clocked: tabulated(behaviour.inputCount + 2, (word) =>
      rule.next((word >> shift) & 3, inputs(word), rule.edgeTriggered ? withClock(word) : inputs(word), false),
    ),
  };
});

/** The state that the levels on a storage gate's inputs leave. */
export function restedState(draft: Draft, behaviour: Behaviour, inputs: readonly number[], state: number): number {
  return storageRecipesOf(behaviour).rested(draft, Int32Array.of(...inputs, state));
}

/** The state of a flip-flop after its clock alone has changed. */
export function clockedState(
  draft: Draft,
  behaviour: Behaviour,
  inputs: readonly number[],
  state: number,
  clock: number,
): number {
  return storageRecipesOf(behaviour).clocked(draft, Int32Array.of(...inputs, state, clock));
}

function passesZ(logic: GateLogic): boolean {
  return (
    logic.kind === 'resolve' ||
    logic.kind === 'paths' ||
    (logic.kind === 'primitive' && /mos|wire|mux/.test(logic.name))
  );
}

/** 1 for each line from which a Z can get to a net with several drivers. Anywhere else Z is as good as X. */
export const busFeedersOf = remembered((circuit: Circuit) => {
  const feeders = new Uint8Array(circuit.gateCount);
  const waiting = [...feeders.keys()].filter((gate) => logicOf(circuit, gate).kind === 'resolve');
  for (const gate of waiting) {
    const logic = logicOf(circuit, gate);
    const isMux = logic.kind === 'primitive' && logic.name === 'mux';
    for (const line of inputsOf(circuit, gate).subarray(+isMux, isMux || logic.kind === 'resolve' ? undefined : 1)) {
      if (feeders[line] === 0 && passesZ(logicOf(circuit, line))) waiting.push(line);
      feeders[line] = 1;
    }
  }
  return feeders;
});

function floatsOf(draft: Draft, logic: GateLogic, [first, second, third]: readonly Signal[]): number {
  if (logic.kind === 'constant') return logic.value === Z ? TRUE : FALSE;
  if (logic.kind === 'paths') return first.floats;
  switch (logic.kind === 'primitive' ? logic.name : undefined) {
    case 'bufif0':
    case 'notif0':
      return second.value;
    case 'bufif1':
    case 'notif1':
      return second.value ^ 1;
    case 'nmos':
      return draft.or(first.floats, second.value ^ 1);
    case 'pmos':
      return draft.or(first.floats, second.value);
    case 'cmos':
      return draft.or(first.floats, draft.and(second.value ^ 1, third.value));
    case 'wire':
      return first.floats;
    case 'mux':
      return draft.mux(first.value, second.floats, third.floats);
    default:
      return FALSE;
  }
}

function resolved(draft: Draft, { mode, weak }: GateLogic & { kind: 'resolve' }, drivers: readonly Signal[]): Signal {
  const join = (first: number, second: number): number =>
    mode === 'wire' ? draft.mux(UNKNOWN, first, second) : draft[mode === 'wand' ? 'and' : 'or'](first, second);
  const over = (first: Signal, second: Signal, whenBoth: number): Signal => ({
    value: draft.mux(first.floats, draft.mux(second.floats, whenBoth, first.value), second.value),
    floats: draft.and(first.floats, second.floats),
  });
  const [pulled, strong] = [drivers.slice(0, weak), drivers.slice(weak)].map((signals) =>
    signals.reduce((all, next) => over(all, next, join(all.value, next.value)), { value: UNKNOWN, floats: TRUE }),
  );
  return weak === 0 ? strong : over(strong, pulled, strong.value);
}

/** Any gate but an input or storage. */
export function lowerGate(draft: Draft, circuit: Circuit, gate: number, inputs: readonly Signal[]): Signal {
  const behaviour = circuit.behaviours[circuit.behaviour[gate]];
  if (behaviour.logic.kind === 'resolve') return resolved(draft, behaviour.logic, inputs);
  const values = Int32Array.from(inputs, ({ value }) => value);
  return {
    value: plainRecipeOf(behaviour).recipe(draft, values),
    floats: busFeedersOf(circuit)[gate] ? floatsOf(draft, behaviour.logic, inputs) : FALSE,
  };
}
