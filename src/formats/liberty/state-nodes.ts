/** Finds the latch or the flip-flop that each node of a `statetable` is, so that it is scanned and timed like one. */
import { constant, fromTruthTable, negation, substitute, variable, type Expression } from '../../netlist/expression.js';
import { invert, ONE, X, ZERO, type Value } from '../../netlist/values.js';
import { choose } from '../sum-of-products.js';
import { unsupported, type CellScope } from './scope.js';
import type { StateTable } from './state-table.js';

/** A value for each case; undefined where it does not matter. */
type Partial = readonly (Value | undefined)[];

interface NodeBehaviour {
  /** The value that the inputs' levels force; undefined where the node holds. */
  readonly forced: Partial;
  /** For a flip-flop: its clock, and what an edge loads. */
  readonly edge?: { readonly input: number; readonly level: number; readonly loaded: Partial };
}

function behaviourOf(table: StateTable, node: number): NodeBehaviour {
  const refuse = (): never =>
    unsupported(`node ${table.nodes[node]} of its statetable is neither a latch nor a flip-flop`, table.group.location);
  const own = 1 << (table.inputs.length + node);
  const steady = table.next(node);
  const forced = steady.map((_, bits) => {
    const [fromZero, fromOne] = [steady[bits & ~own], steady[bits | own]];
    return fromZero === fromOne ? fromZero : fromZero === ZERO && fromOne === ONE ? undefined : refuse();
  });
  const edges = table.clocks().flatMap((input) => {
    const next = table.next(node, input);
    const levelOf = (bits: number): number => (bits >> input) & 1;
    return [0, 1].flatMap((level) => {
      const differs = (bits: number): boolean => levelOf(bits) === level && next[bits] !== steady[bits];
      if (!next.some((_, bits) => differs(bits))) return [];
      if (forced.some((value, bits) => value !== undefined && differs(bits))) refuse();
      const loaded = next.map((value, bits) =>
        levelOf(bits) === level && forced[bits] === undefined ? value : undefined,
      );
      return [{ input, level, loaded }];
    });
  });
  return edges.length > 1 ? refuse() : { forced, edge: edges[0] };
}

/** The columns that a function cannot do without. Those in `first` are the first to be dropped. */
function supportOf(values: Partial, columnCount: number, first: readonly number[] = []): number[] {
  const columns = Array.from({ length: columnCount }, (_, column) => column);
  let kept = values.length - 1;
  for (const column of [...first, ...columns.toReversed()]) {
    const mask = kept & ~(1 << column);
    const seen: Value[] = [];
    if (values.every((value, bits) => value === undefined || (seen[bits & mask] ??= value) === value)) kept = mask;
  }
  return columns.filter((column) => (kept >> column) & 1);
}

/** Whether `node` is `other` inverted, but for what the asynchronous inputs force. */
function mirrors(table: StateTable, nodes: readonly NodeBehaviour[], node: number, other: number): boolean {
  const { edge, forced } = nodes[node];
  const model = nodes[other];
  if (!edge || edge.input !== model.edge?.input || edge.level !== model.edge.level) return false;
  const present = (bits: number, which: number): number => (bits >> (table.inputs.length + which)) & 1;
  return edge.loaded.every((value, bits) => {
    if (present(bits, node) === present(bits, other)) return true;
    if ((forced[bits] === undefined) !== (model.forced[bits] === undefined)) return false;
    return value === undefined || invert(value) === model.edge!.loaded[bits];
  });
}

/** Drives `nets`, one for each node, from the table's inputs. */
export function addStateNodes(scope: CellScope, table: StateTable, inputs: Expression[], nets: number[]): void {
  // Every case is tried against every row, for each node and each clock.
  const passes = nets.length * (1 + table.clocks().length);
  scope.budget.spend(table.caseCount * passes * (1 + table.rowCount / 32), table.group.location);
  const columns = [...inputs, ...nets.map(variable)];
  const express = (values: Partial, first?: readonly number[]): Expression => {
    const support = supportOf(values, columns.length, first);
    const rowOf = (bits: number): number =>
      support.reduce((row, column, at) => row | (((bits >> column) & 1) << at), 0);
    const where = (wanted: Value): Expression => {
      const rows = new Set(values.flatMap((value, bits) => (value === wanted ? [rowOf(bits)] : [])));
      const inverted = rows.size * 2 > 2 ** support.length;
      const sum = fromTruthTable(support.length, (row) => rows.has(row) !== inverted);
      if (support.length === 0) return constant(rows.size > 0 ? 1 : 0);
      return substitute(inverted ? negation(sum) : sum, (at) => columns[support[at]]);
    };
    return values.includes(X) ? scope.unknownWhile(where(X), where(ONE)) : where(ONE);
  };
  const nodes = nets.map((_, node) => behaviourOf(table, node));
  nodes.forEach(({ forced, edge }, node) => {
    const acts = forced.map((value) => Number(value !== undefined));
    // The data must not depend on the enable, or it would change just as the latch closes.
    const level = (): Expression => express(forced, supportOf(acts, columns.length));
    const mirrored = nodes.findIndex((_, other) => other < node && mirrors(table, nodes, node, other));
    if (mirrored >= 0) {
      const complement = negation(variable(nets[mirrored]));
      scope.drive(nets[node], acts.includes(1) ? choose(express(acts), level(), complement) : complement);
    } else if (edge) {
      const [clear, preset] = [ZERO, ONE].map((wanted) => {
        const active = forced.map((value) => Number(value === wanted || value === X));
        return active.includes(1) ? express(active) : undefined;
      });
      const clock = edge.level ? columns[edge.input] : negation(columns[edge.input]);
      scope.store(nets[node], { kind: 'flip-flop', data: express(edge.loaded, [edge.input]), clock, clear, preset });
    } else if (acts.includes(0)) {
      scope.store(nets[node], { kind: 'latch', data: level(), clock: express(acts) });
    } else {
      scope.drive(nets[node], express(forced));
    }
  });
}
