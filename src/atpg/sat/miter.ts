/** Asks a solver for a test: the good circuit beside the faulty one, as far as the fault can reach. */
import { AND, OPERAND_COUNTS, OUTPUT, sitePlace, SOURCE, UNKNOWN } from '../../fault/parallel/layout.js';
import { X, ZERO } from '../../netlist/values.js';
import type { Model, Target } from '../model.js';
import { ALWAYS, NEVER, withFormula, type Formula } from './formula.js';
import { binary, constantRails, encodeNode, invertedIf, isBinary, shows, type Goal, type Rails } from './rails.js';
import type { OpenSolver } from './solver.js';

/** The true literals of a test's sources; or there is none; or the effort was not enough to tell. */
export type Answer = number[] | 'none' | 'unknown';

/** Most redundancy is local, so windows with these many nodes after the site are tried before the whole. */
const WINDOWS = [24, 300];
/** The nodes that a window takes in before the site, for each that it may have after it. */
const SUPPORT_PER_NODE = 5;
/** Most tests need few of the sinks, so the cone is next tried only as far as so many. */
const FIRST_SINKS = 3;
const TRIAL_CONFLICTS = 1000;

/** `unmasked` asks for a test as if each X were a 0 or a 1 that could be chosen. */
type Question = Goal | 'unmasked';

/** An operand, in the good circuit or the faulty one. */
type Reader = (slot: number, values: (Rails | undefined)[]) => Rails;

export class Miter {
  /** By node, for the question at hand. */
  private readonly good: (Rails | undefined)[];
  private readonly faulty: (Rails | undefined)[];

  constructor(
    private readonly model: Model,
    private readonly open: OpenSolver,
    private readonly effort: number,
  ) {
    this.good = new Array<undefined>(model.nodeCount).fill(undefined);
    this.faulty = this.good.slice();
  }

  solve(target: Target, goal: Question): Answer {
    const cone = this.coneOf(target.site >> 3);
    const { hasUnknowns, sinks, nodeCount } = this.model;
    const conflicts = Math.min(this.effort, TRIAL_CONFLICTS);
    const isWorthTrying = (size: number): boolean => 2 * SUPPORT_PER_NODE * size < nodeCount;
    for (const size of hasUnknowns && goal !== 'unmasked' ? [] : WINDOWS.filter(isWorthTrying)) {
      const answer = this.ask(target, goal, cone, size, SUPPORT_PER_NODE * size, conflicts);
      if (answer !== 'unknown') return answer;
    }
    const end = cone.indexOf(cone.filter((node) => sinks[node] === 1)[FIRST_SINKS - 1]) + 1;
    if (end > 0 && 2 * end < cone.length) {
      const answer = this.ask(target, goal, cone, end, Infinity, conflicts);
      if (answer !== 'unknown') return answer;
    }
    return this.ask(target, goal, cone, cone.length, Infinity, this.effort);
  }

  /** All that a node reaches, in order. */
  private coneOf(root: number): Int32Array {
    const { readerStart, readerSlots } = this.model;
    const cone = new Set([root]);
    for (const node of cone)
      for (let index = readerStart[node]; index < readerStart[node + 1]; index++) cone.add(readerSlots[index] >> 2);
    return Int32Array.from(cone).sort();
  }

  /**
   * Takes only the first `size` nodes of the cone. In a window, what lies beyond `most` nodes of support is free and a
   * fault that leaves those nodes counts as observed, so only a failure is sure to hold for the whole. Otherwise it has to
   * reach a sink among them, so only a success is.
   */
  private ask(
    target: Target,
    goal: Question,
    whole: Int32Array,
    size: number,
    most: number,
    conflicts: number,
  ): Answer {
    const cone = whole.subarray(0, size);
    const { good, faulty } = this;
    const { operations, operands } = this.model;
    const support = new Set(cone).add(target.launch >> 1);
    const defined = new Set<number>();
    for (const node of support) {
      if (defined.size >= most + cone.length) break;
      defined.add(node);
      for (let place = 0; place < OPERAND_COUNTS[operations[node]]; place++)
        support.add(operands[4 * node + place] >> 1);
    }
    const nodes = Int32Array.from(support).sort();
    const isWindow = most < Infinity;
    const isWhole = size >= whole.length && defined.size === support.size;
    const answer = withFormula(this.open, (formula): Answer => {
      const unknown = (): Rails => (goal === 'unmasked' ? binary(formula.variable()) : constantRails(X));
      const unknowns = new Map<number, Rails>();
      const read: Reader = (slot, values) =>
        operands[slot] >> 1 === UNKNOWN >> 1
          ? (unknowns.get(slot) ?? unknowns.set(slot, unknown()).get(slot)!)
          : this.railsOf(operands[slot], values);
      for (const node of nodes) {
        if (node < 2) good[node] = node === 0 ? constantRails(ZERO) : unknown();
        else if (operations[node] === SOURCE || !defined.has(node)) good[node] = binary(formula.variable());
        else good[node] = this.encode(formula, node, (slot) => read(slot, good));
      }
      this.encodeFault(formula, target, cone, read);
      this.requirePath(formula, goal === 'possible' ? goal : 'detected', cone, isWindow);
      const found = formula.solver.solve(conflicts);
      if (found === undefined || (!isWhole && found === isWindow)) return 'unknown';
      if (!found) return 'none';
      const sources = [...nodes].filter((node) => node > 1 && operations[node] === SOURCE);
      return sources.map((node) => 2 * node + +formula.solver.holds(good[node]!.zero));
    });
    for (const node of nodes) good[node] = faulty[node] = undefined;
    return answer;
  }

  private railsOf(literal: number, values = this.good): Rails {
    return invertedIf(literal & 1, values[literal >> 1] ?? this.good[literal >> 1]!);
  }

  private encode(formula: Formula, node: number, read: (slot: number) => Rails): Rails {
    const operation = this.model.operations[node];
    const operands: Rails[] = [];
    for (let place = 0; place < OPERAND_COUNTS[operation]; place++) operands.push(read(4 * node + place));
    return encodeNode(formula, operation, operands);
  }

  private encodeFault(formula: Formula, { site, launch }: Target, cone: Int32Array, read: Reader): void {
    const { good, faulty } = this;
    const exciting = invertedIf(site & 1, sitePlace(site) === OUTPUT ? good[site >> 3]! : read(site >> 1, good));
    const launched = this.railsOf(launch);
    formula.require([-exciting.zero]);
    formula.require([-launched.zero]);
    // After an X in the frame before, a slow site is X too.
    const acting = isBinary(launched)
      ? constantRails(site & 1)
      : invertedIf(site & 1, encodeNode(formula, AND, [exciting, invertedIf(1, launched)]));
    const passed = (slot: number): Rails => (slot === site >> 1 ? acting : read(slot, faulty));
    for (const node of cone)
      faulty[node] = 4 * node + OUTPUT === site >> 1 ? acting : this.encode(formula, node, passed);
  }

  /** Larrabee's clauses: the fault has to show at every node of some path from its site to a sink. */
  private requirePath(formula: Formula, goal: Goal, cone: Int32Array, isWindow: boolean): void {
    const { readerStart, readerSlots, sinks } = this.model;
    const onPath = new Map(Array.from(cone, (node) => [node, formula.variable()]));
    for (const [node, literal] of onPath) {
      const [good, faulty] = [this.good[node]!, this.faulty[node]!];
      if (isBinary(good) && isBinary(faulty)) {
        formula.require([-literal, good.one, faulty.one]);
        formula.require([-literal, good.zero, faulty.zero]);
      } else formula.require([-literal, shows(formula, goal, good, faulty)]);
      if (sinks[node] === 1) continue;
      const onward = [-literal];
      for (let index = readerStart[node]; index < readerStart[node + 1]; index++)
        onward.push(onPath.get(readerSlots[index] >> 2) ?? (isWindow ? ALWAYS : NEVER));
      formula.require(onward);
    }
    formula.require([onPath.get(cone[0])!]);
  }
}
