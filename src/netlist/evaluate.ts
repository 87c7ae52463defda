/** What each combinational behaviour computes. Every truth table in the project is derived from here. */
import { remembered, type Behaviour, type GateLogic } from './circuit.js';
import { DecisionDiagram } from './decision-diagram.js';
import type { Primitive, TableRow } from './design.js';
import type { Expression } from './expression.js';
import { and, either, invert, or, sensed, xor, ONE, X, Z, ZERO, type Value } from './values.js';

/** Takes the input values, from index 0. */
export type Evaluator = (values: Uint8Array) => Value;

/** Up to this many inputs, two bits each, index a truth table. */
export const TABLE_INPUTS = 6;

export const diagramOf = remembered((expression: Expression) => new DecisionDiagram(expression));

function fold(operation: (first: Value, second: Value) => Value, start: Value, from: number, to: number): Evaluator {
  return (values) => {
    let result = start;
    for (let index = from; index < to; index++) result = operation(result, values[index]);
    return result;
  };
}

/** IEEE 1364 gives "0 or Z" and "1 or Z" under an unknown control; both are X here. */
function switched(value: Value, conducts: Value): Value {
  return conducts === ONE ? value : conducts === ZERO ? Z : either(value, Z);
}

function primitiveEvaluator(name: Primitive, count: number): Evaluator {
  const inverse = (plain: Primitive): Evaluator => {
    const evaluate = primitiveEvaluator(plain, count);
    return (values) => invert(evaluate(values));
  };
  switch (name) {
    case 'and':
    case 'buf':
      return fold(and, ONE, 0, count);
    case 'or':
      return fold(or, ZERO, 0, count);
    case 'xor':
      return fold(xor, ZERO, 0, count);
    case 'nand':
    case 'not':
      return inverse('and');
    case 'nor':
      return inverse('or');
    case 'xnor':
      return inverse('xor');
    case 'bufif0':
      return (values) => switched(sensed(values[0]), invert(values[1]));
    case 'bufif1':
      return (values) => switched(sensed(values[0]), values[1]);
    case 'notif0':
      return (values) => switched(invert(values[0]), invert(values[1]));
    case 'notif1':
      return (values) => switched(invert(values[0]), values[1]);
    case 'nmos':
      return (values) => switched(values[0], values[1]);
    case 'pmos':
      return (values) => switched(values[0], invert(values[1]));
    case 'cmos':
      return (values) => switched(values[0], or(values[1], invert(values[2])));
    case 'wire':
      return (values) => values[0];
    case 'mux':
      return (values) => (values[0] < X ? values[1 + values[0]] : either(values[1], values[2]));
  }
}

function resolveEvaluator({ mode, weak }: Extract<GateLogic, { kind: 'resolve' }>, count: number): Evaluator {
  const join = mode === 'wand' ? and : mode === 'wor' ? or : either;
  const joinDriving = (first: Value, second: Value): Value =>
    first === Z ? second : second === Z ? first : join(first, second);
  const pulled = fold(joinDriving, Z, 0, weak);
  const driven = fold(joinDriving, Z, weak, count);
  return (values) => {
    const value = driven(values);
    return value === Z ? pulled(values) : value;
  };
}

export function rowMatches({ inputs }: TableRow, values: Uint8Array): boolean {
  for (let pin = 0; pin < inputs.length; pin++) if (((inputs[pin] >> sensed(values[pin])) & 1) === 0) return false;
  return true;
}

/** For any behaviour but storage (see `storage.ts`) and inputs. */
export const evaluatorOf = remembered(({ logic, inputCount }: Behaviour): Evaluator => {
  switch (logic.kind) {
    case 'primitive':
      return primitiveEvaluator(logic.name, inputCount);
    case 'constant':
      return () => logic.value;
    case 'function': {
      const diagram = diagramOf(logic.expression);
      return (values) => diagram.evaluate(values);
    }
    case 'resolve':
      return resolveEvaluator(logic, inputCount);
    case 'paths':
      return (values) => values[0];
    case 'table':
      return (values) => {
        for (const row of logic.rows) if (rowMatches(row, values)) return row.output === 'hold' ? X : row.output;
        return X;
      };
    default:
      throw new Error(`a ${logic.kind} gate is not combinational`);
  }
});

/** Spreads a word with pin i in bits 2i and 2i + 1. */
export function unpack(word: number, values: Uint8Array): Uint8Array {
  for (let pin = 0; pin < values.length; pin++) values[pin] = (word >> (2 * pin)) & 3;
  return values;
}

/** The output for each packed word, for a combinational behaviour of at most TABLE_INPUTS inputs. */
export const truthTableOf = remembered((behaviour: Behaviour): Uint8Array => {
  const evaluate = evaluatorOf(behaviour);
  const values = new Uint8Array(behaviour.inputCount);
  const table = new Uint8Array(4 ** behaviour.inputCount);
  for (let word = 0; word < table.length; word++) table[word] = evaluate(unpack(word, values));
  return table;
});

/**
 * Whether an output that is known with some inputs at X stays so whatever they become. Only a table can break this,
 * as that of `===` does; one too large to try is taken to.
 */
export const isMonotone = remembered((behaviour: Behaviour): boolean => {
  if (behaviour.logic.kind !== 'table') return true;
  if (behaviour.inputCount > TABLE_INPUTS) return false;
  const table = truthTableOf(behaviour);
  for (let shift = 0; shift < 2 * behaviour.inputCount; shift += 2) {
    const blurred = (word: number): Value => table[(word & ~(3 << shift)) | (X << shift)];
    if (table.some((value, word) => blurred(word) !== X && blurred(word) !== value)) return false;
  }
  return true;
});
