import { checkLimit } from '../diagnostics/limits.js';
import type { Location } from '../diagnostics/source.js';
import { variablesOf, type Expression } from './expression.js';
import { either, ONE, ZERO, type Value } from './values.js';

type Operator = 'and' | 'or' | 'xor';

/**
 * A function as a reduced, ordered binary decision diagram, which is how it is evaluated exactly in X.
 * Nodes 0 and 1 are the constants. Node n tests `variables[n]` and goes on to `low[n]` or `high[n]`,
 * both smaller than n. Only nodes that the root reaches are kept.
 */
export class DecisionDiagram {
  readonly variables: number[] = [-1, -1];
  readonly low: number[] = [0, 1];
  readonly high: number[] = [0, 1];
  readonly root: number;
  private readonly results: Uint8Array;

  constructor(expression: Expression, location?: Location) {
    const builder = new Builder([...variablesOf(expression)], location);
    const kept = new Map([
      [0, 0],
      [1, 1],
    ]);
    const keep = (node: number): number => {
      let copy = kept.get(node);
      if (copy === undefined) {
        const low = keep(builder.low[node]);
        const high = keep(builder.high[node]);
        copy = this.variables.push(builder.order[builder.rank[node]]) - 1;
        this.low.push(low);
        this.high.push(high);
        kept.set(node, copy);
      }
      return copy;
    };
    this.root = keep(builder.build(expression));
    this.results = new Uint8Array(this.variables.length);
    this.results[1] = ONE;
  }

  /** Known whenever every way of filling in the unknown variables agrees. */
  evaluate(values: ArrayLike<Value>): Value {
    const { results, variables, low, high } = this;
    for (let node = 2; node < results.length; node++) {
      const value = values[variables[node]];
      const whenZero = results[low[node]];
      const whenOne = results[high[node]];
      results[node] = value === ZERO ? whenZero : value === ONE ? whenOne : either(whenZero, whenOne);
    }
    return results[this.root];
  }
}

class Builder {
  /** Each node's place in the variable order. Order of first use keeps sums of products small. */
  readonly rank = [Infinity, Infinity];
  readonly low = [0, 1];
  readonly high = [0, 1];
  private readonly nodes = new Map<string, number>();
  private readonly applied = new Map<string, number>();

  constructor(
    readonly order: readonly number[],
    private readonly location: Location | undefined,
  ) {
    checkLimit('functionInputs', order.length, location);
  }

  build(expression: Expression): number {
    switch (expression.operator) {
      case 'constant':
        return expression.value;
      case 'variable':
        return this.node(this.order.indexOf(expression.index), 0, 1);
      case 'not':
        return this.apply('xor', 1, this.build(expression.operand));
      default: {
        const { operator, operands } = expression;
        let result = operator === 'and' ? 1 : 0;
        // From the right, a wide product grows by one node a literal.
        for (let index = operands.length - 1; index >= 0; index--) {
          result = this.apply(operator, this.build(operands[index]), result);
        }
        return result;
      }
    }
  }

  private node(rank: number, low: number, high: number): number {
    if (low === high) return low;
    const key = `${rank} ${low} ${high}`;
    let node = this.nodes.get(key);
    if (node === undefined) {
      node = this.rank.push(rank) - 1;
      checkLimit('functionNodes', Math.max(node, this.applied.size / 20), this.location);
      this.low.push(low);
      this.high.push(high);
      this.nodes.set(key, node);
    }
    return node;
  }

  private apply(operator: Operator, first: number, second: number): number {
    if (first > second) [first, second] = [second, first];
    if (first === second) return operator === 'xor' ? 0 : first;
    if (first === 0) return operator === 'and' ? 0 : second;
    if (first === 1 && operator !== 'xor') return operator === 'or' ? 1 : second;
    const key = `${operator} ${first} ${second}`;
    let result = this.applied.get(key);
    if (result === undefined) {
      const rank = Math.min(this.rank[first], this.rank[second]);
      const branch = (side: number[], node: number): number => (this.rank[node] === rank ? side[node] : node);
      const low = this.apply(operator, branch(this.low, first), branch(this.low, second));
      const high = this.apply(operator, branch(this.high, first), branch(this.high, second));
      result = this.node(rank, low, high);
      this.applied.set(key, result);
    }
    return result;
  }
}
