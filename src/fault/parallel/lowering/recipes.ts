/** How each combinational behaviour is made of nodes, with the same value for every mix of 0, 1 and X. */
import { remembered, type Behaviour } from '../../../netlist/circuit.js';
import type { Primitive, TableLogic } from '../../../netlist/design.js';
import { diagramOf, TABLE_INPUTS, truthTableOf, unpack } from '../../../netlist/evaluate.js';
import { combination, evaluateExpression, fromTruthTable, negation, variable } from '../../../netlist/expression.js';
import type { Expression } from '../../../netlist/expression.js';
import { ONE, X, ZERO, type Value } from '../../../netlist/values.js';
import { FALSE, TRUE, UNKNOWN } from '../layout.js';
import type { Draft } from './draft.js';
import { Obstacle } from './obstacle.js';

/** Takes the literals of the inputs, and gives that of the output. */
export type Recipe = (draft: Draft, inputs: Int32Array) => number;

export function constantLiteral(value: Value): number {
  return value < X ? value : UNKNOWN;
}

export const recipeOf = remembered((behaviour: Behaviour): Recipe => {
  const { logic, inputCount } = behaviour;
  switch (logic.kind) {
    case 'primitive':
      return primitiveRecipe(logic.name, inputCount);
    case 'constant':
      return () => constantLiteral(logic.value);
    case 'function':
      return functionRecipe(logic.expression);
    case 'table':
      return tableRecipe(behaviour, logic);
    case 'resolve':
      throw new Obstacle('a net has several drivers');
    default:
      throw new Obstacle('the circuit has delays');
  }
});

function primitiveRecipe(name: Primitive, count: number): Recipe {
  const product =
    (invertsInputs: number, invertsOutput: number): Recipe =>
    (draft, inputs) => {
      let result = TRUE;
      for (let pin = 0; pin < count; pin++) result = draft.and(result, inputs[pin] ^ invertsInputs);
      return result ^ invertsOutput;
    };
  // With one driver to a net, nothing can tell Z from X.
  const switched =
    (invertsData: number, invertsControl: number): Recipe =>
    (draft, inputs) =>
      draft.mux(inputs[1] ^ invertsControl, UNKNOWN, inputs[0] ^ invertsData);
  switch (name) {
    case 'and':
    case 'buf':
    case 'wire':
      return product(0, 0);
    case 'nand':
    case 'not':
      return product(0, 1);
    case 'or':
      return product(1, 1);
    case 'nor':
      return product(1, 0);
    case 'xor':
    case 'xnor':
      return (draft, inputs) => {
        let result = name === 'xor' ? FALSE : TRUE;
        for (let pin = 0; pin < count; pin++) result = draft.xor(result, inputs[pin]);
        return result;
      };
    case 'mux':
      return (draft, inputs) => draft.mux(inputs[0], inputs[1], inputs[2]);
    case 'bufif1':
    case 'nmos':
      return switched(0, 0);
    case 'bufif0':
    case 'pmos':
      return switched(0, 1);
    case 'notif1':
      return switched(1, 0);
    case 'notif0':
      return switched(1, 1);
    case 'cmos':
      return (draft, inputs) => draft.mux(draft.or(inputs[1], inputs[2] ^ 1), UNKNOWN, inputs[0]);
  }
}

function functionRecipe(expression: Expression): Recipe {
  if (isExactAsWritten(expression)) return (draft, inputs) => asWritten(draft, expression, inputs);
  const { variables, low, high, root } = diagramOf(expression);
  return (draft, inputs) => {
    const literals = [FALSE, TRUE];
    // A node and its inverse share one multiplexer, which is how exclusive-ors come to light.
    const made = new Map<string, number>();
    for (let node = 2; node < variables.length; node++) {
      const inverted = literals[low[node]] & 1;
      const [whenZero, whenOne] = [literals[low[node]] ^ inverted, literals[high[node]] ^ inverted];
      const key = `${variables[node]} ${whenZero} ${whenOne}`;
      if (!made.has(key)) made.set(key, draft.mux(inputs[variables[node]], whenZero, whenOne));
      literals.push(made.get(key)! ^ inverted);
    }
    return literals[root];
  };
}

/** Operator by operator loses nothing to X if each variable is used once, or always in the same sense. */
function isExactAsWritten(expression: Expression): boolean {
  const BOTH = 2;
  const senses = new Map<number, number>();
  const visit = (part: Expression, sense: number): boolean => {
    switch (part.operator) {
      case 'constant':
        return true;
      case 'variable': {
        const earlier = senses.get(part.index);
        senses.set(part.index, sense);
        return earlier === undefined || (earlier === sense && sense !== BOTH);
      }
      case 'not':
        return visit(part.operand, sense === BOTH ? BOTH : sense ^ 1);
      default:
        return part.operands.every((operand) => visit(operand, part.operator === 'xor' ? BOTH : sense));
    }
  };
  return visit(expression, 0);
}

function asWritten(draft: Draft, expression: Expression, inputs: Int32Array): number {
  switch (expression.operator) {
    case 'constant':
      return expression.value;
    case 'variable':
      return inputs[expression.index];
    case 'not':
      return asWritten(draft, expression.operand, inputs) ^ 1;
    default: {
      const { operator, operands } = expression;
      let result = operator === 'and' ? TRUE : FALSE;
      for (const operand of operands) result = draft[operator](result, asWritten(draft, operand, inputs));
      return result;
    }
  }
}

/** A table may treat X in any way at all, so each likely reading of it is tried on every input. */
function tableRecipe(behaviour: Behaviour, { name, rows }: TableLogic): Recipe {
  const obstacle = new Obstacle(`primitive '${name}' treats X unlike any gate`);
  const { inputCount } = behaviour;
  if (inputCount > TABLE_INPUTS) throw obstacle;
  const table = truthTableOf(behaviour);
  const values = new Uint8Array(inputCount);
  const matches = (evaluate: (inputs: Uint8Array) => Value): boolean =>
    table.every((value, word) => value === evaluate(unpack(word, values)));

  const wordOf = (row: number): number => values.reduce((word, _, pin) => word | (((row >> pin) & 1) << (2 * pin)), 0);
  const exact = fromTruthTable(inputCount, (row) => table[wordOf(row)] === ONE);
  if (matches((inputs) => diagramOf(exact).evaluate(inputs))) return functionRecipe(exact);

  const literalsOf = (level: number, pin: number): Expression[] =>
    (level & 3) === 3 ? [] : [level & 2 ? variable(pin) : negation(variable(pin))];
  const sumOfRows = (output: Value): Expression =>
    combination(
      'or',
      rows.filter((row) => row.output === output).map((row) => combination('and', row.inputs.flatMap(literalsOf))),
    );
  for (const expression of [sumOfRows(ONE), negation(sumOfRows(ZERO))]) {
    if (matches((inputs) => evaluateExpression(expression, inputs)))
      return (draft, inputs) => asWritten(draft, expression, inputs);
  }
  throw obstacle;
}
