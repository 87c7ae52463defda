/** Gates are pessimistic in X where a function is exact, so a function cannot always be written as it stands. */
import { remembered } from '../../netlist/circuit.js';
import { diagramOf, TABLE_INPUTS } from '../../netlist/evaluate.js';
import { evaluateExpression, variablesOf, type Expression } from '../../netlist/expression.js';

/** Every way to give so many inputs 0, 1 or X. */
export function ternaryInputs(count: number): Uint8Array[] {
  return Array.from({ length: 3 ** count }, (_, row) =>
    Uint8Array.from({ length: count }, (_, input) => Math.floor(row / 3 ** input) % 3),
  );
}

function literalCount(expression: Expression): number {
  if (expression.operator === 'constant' || expression.operator === 'variable') {
    return expression.operator === 'variable' ? 1 : 0;
  }
  if (expression.operator === 'not') return literalCount(expression.operand);
  return expression.operands.reduce((count, operand) => count + literalCount(operand), 0);
}

/** Whether gates that follow the expression give its exact value. They do if no variable appears twice. */
export const isExactAsGates = remembered((expression: Expression): boolean => {
  const variables = variablesOf(expression);
  if (literalCount(expression) === variables.size) return true;
  const count = Math.max(...variables) + 1;
  const agrees = (values: Uint8Array): boolean =>
    evaluateExpression(expression, values) === diagramOf(expression).evaluate(values);
  return count <= TABLE_INPUTS && ternaryInputs(count).every(agrees);
});

/** Builds the function's decision diagram from the leaves up. It is exact if `select` keeps a value that both sides share. */
export function buildDiagram<Node>(
  expression: Expression,
  constants: readonly [Node, Node],
  select: (input: number, whenOne: Node, whenZero: Node, isRoot: boolean) => Node,
): Node {
  const { variables, low, high, root } = diagramOf(expression);
  const nodes = [...constants];
  for (let node = 2; node < variables.length; node++) {
    nodes.push(select(variables[node], nodes[high[node]], nodes[low[node]], node === root));
  }
  return nodes[root];
}
