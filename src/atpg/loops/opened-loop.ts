/**
 * A loop cut open, with all that feeds it, as a function: from its surroundings and the values at the cuts to the values
 * that come round to the cuts again. A state is stable when the two agree.
 */
import { FALSE, FIRST_INPUT, OPERAND_COUNTS, SOURCE, UNKNOWN } from '../../fault/parallel/layout.js';
import { Draft } from '../../fault/parallel/lowering/draft.js';
import { isStorage, logicOf, remembered, type Circuit } from '../../netlist/circuit.js';
import { delayRange, feedbackOf, zeroDelayLoops } from '../../netlist/feedback.js';
import type { Netlist } from '../../netlist/netlist.js';
import { X, ZERO } from '../../netlist/values.js';
import { busFeedersOf, driven, lowerGate, restedState, type Signal } from '../frames/gates.js';
import { actsAtOnce, evaluationOrder, slotsOf } from '../frames/walk.js';
import type { Formula } from '../sat/formula.js';
import { binary, constantRails, encodeNode, invertedIf, type Rails } from '../sat/rails.js';

/** A source, and the literal that comes round to it. */
interface Tie {
  readonly source: number;
  readonly next: number;
}

/** Feedback through a delay may lag behind with any value. Other loops are taken to be at rest. */
const feedbackLinesOf = remembered((circuit: Circuit) => ({
  lagging: new Set(feedbackOf(circuit).flatMap((lines) => lines.filter((line) => delayRange(circuit, line)[0] > 0))),
  resting: new Set(zeroDelayLoops(circuit).flat()),
}));

export class OpenedLoop {
  readonly draft = new Draft(64);
  /** The lines outside the loop whose values are given rather than worked out, with their sources. */
  readonly given = new Map<number, Signal>();
  /** What each line's gate makes of its inputs, X included. */
  readonly results = new Map<number, Signal>();
  readonly ties: Tie[] = [];
  readonly outerTies: Tie[] = [];
  /** The nodes that depend on the values at the cuts. */
  readonly inner: number[] = [];
  /** An X is a 0 or a 1 that the surroundings choose. By the buffer that settles an X: the source that says which. */
  private readonly choices = new Map<number, number>();

  /** `lines` and `cuts` are in an order that does not depend on the file's. */
  constructor(
    private readonly netlist: Netlist,
    lines: readonly number[],
    cuts: readonly number[],
  ) {
    const { draft } = this;
    const { circuit } = netlist;
    const { lagging, resting } = feedbackLinesOf(circuit);
    const [members, cutLines] = [new Set(lines), new Set(cuts)];
    const isFree = (line: number): boolean => lagging.has(line) || logicOf(circuit, line).kind === 'input';
    const isTied = (line: number): boolean =>
      !isFree(line) && (isStorage(logicOf(circuit, line)) || (members.has(line) ? cutLines : resting).has(line));
    for (let constant = 0; constant < FIRST_INPUT; constant++) draft.source();

    const signals = new Map<number, Signal>();
    const cone = evaluationOrder(netlist, lines, isFree);
    for (const line of cone.filter((each) => isFree(each) || isTied(each))) {
      signals.set(line, { value: draft.source(), floats: busFeedersOf(circuit)[line] ? draft.source() : FALSE });
      if (!members.has(line)) this.given.set(line, signals.get(line)!);
    }
    for (const line of evaluationOrder(netlist, cone, (each) => signals.has(each)))
      if (!signals.has(line)) signals.set(line, this.evaluate(line, signals));
    for (const line of cone.filter(isTied)) {
      const [source, next] = [signals.get(line)!, this.evaluate(line, signals)];
      const ties = members.has(line) ? this.ties : this.outerTies;
      ties.push({ source: source.value, next: next.value });
      if (source.floats !== FALSE) ties.push({ source: source.floats, next: next.floats });
    }

    const isInner = new Uint8Array(draft.count);
    for (const { source } of this.ties) isInner[source >> 1] = 1;
    for (let node = FIRST_INPUT; node < draft.count; node++) {
      if (this.operandsOf(node).some((operand) => isInner[operand >> 1] === 1)) isInner[node] = 1;
      if (isInner[node] === 1) this.inner.push(node);
    }
  }

  /** By node, all but the inner ones. */
  encodeSurroundings(formula: Formula): Rails[] {
    const values = [constantRails(ZERO), constantRails(X)];
    const inner = new Set(this.inner);
    for (let node = FIRST_INPUT; node < this.draft.count; node++) {
      if (inner.has(node)) values[node] = values[1];
      else if (this.draft.operations[node] === SOURCE) values[node] = binary(formula.variable());
      else values[node] = this.encode(formula, node, values);
    }
    return values;
  }

  /** Fills in the inner nodes for a state, which has a literal for each tie. Gives the state that follows. */
  encodeRound(formula: Formula, values: Rails[], state: readonly number[]): number[] {
    this.ties.forEach(({ source }, index) => (values[source >> 1] = binary(state[index])));
    for (const node of this.inner)
      if (this.draft.operations[node] !== SOURCE) values[node] = this.encode(formula, node, values);
    return this.ties.map(({ next }) => railsAt(values, next).one);
  }

  private operandsOf(node: number): number[] {
    const { operands, operations } = this.draft;
    return [...operands.subarray(3 * node, 3 * node + OPERAND_COUNTS[operations[node]])];
  }

  private encode(formula: Formula, node: number, values: readonly Rails[]): Rails {
    const operands = this.operandsOf(node).map((operand) => railsAt(values, operand));
    const rails = encodeNode(formula, this.draft.operations[node], operands);
    const choice = this.choices.get(node);
    return choice === undefined ? rails : binary(formula.mux(railsAt(values, choice).one, rails.one, -rails.zero));
  }

  private evaluate(gate: number, signals: ReadonlyMap<number, Signal>): Signal {
    const { draft, netlist } = this;
    const { circuit } = netlist;
    const first = draft.count;
    const behaviour = circuit.behaviours[circuit.behaviour[gate]];
    const inputs = slotsOf(netlist, gate).map((slot) =>
      actsAtOnce(circuit, gate, slot) ? signals.get(circuit.inputLines[slot])! : driven(FALSE),
    );
    const levels = inputs.map(({ value }) => value);
    const result = isStorage(behaviour.logic)
      ? driven(restedState(draft, behaviour, levels, signals.get(gate)!.value))
      : lowerGate(draft, circuit, gate, inputs);
    this.results.set(gate, result);
    const literals = [result.value, ...draft.operands.subarray(3 * first, 3 * draft.count)];
    if (literals.every((literal) => literal >> 1 !== UNKNOWN >> 1)) return result;
    const choice = draft.source();
    const value = draft.buffer(result.value);
    this.choices.set(value >> 1, choice);
    return { value, floats: result.floats };
  }
}

export function railsAt(values: readonly Rails[], literal: number): Rails {
  return invertedIf(literal & 1, values[literal >> 1]);
}
