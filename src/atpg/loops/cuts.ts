/** A smallest set of nodes that meets every cycle of a graph: Levy and Low's reductions, then branch and bound. */
import type { Graph } from '../../kernel/influence.js';

/** What the reductions leave is searched only if it has at most so many nodes, and for at most so many branches. */
const SEARCHED_NODES = 200;
const BRANCHES = 3000;

class Remainder {
  taken: number[] = [];
  readonly nodes = new Map<number, { readonly sources: Set<number>; readonly targets: Set<number> }>();
  /** Those to which a reduction may apply. */
  private readonly touched = new Set<number>();

  copy(): Remainder {
    const copy = new Remainder();
    copy.taken = [...this.taken];
    for (const [node, { sources, targets }] of this.nodes)
      copy.nodes.set(node, { sources: new Set(sources), targets: new Set(targets) });
    return copy;
  }

  link(source: number, target: number): void {
    this.nodes.get(source)!.targets.add(target);
    this.nodes.get(target)!.sources.add(source);
  }

  take(node: number): this {
    this.taken.push(node);
    this.remove(node);
    return this;
  }

  /** Does without a node, unless it is a cycle on its own. */
  bypass(node: number): this {
    const { sources, targets } = this.nodes.get(node)!;
    if (targets.has(node)) return this.take(node);
    this.remove(node);
    for (const source of sources) for (const target of targets) this.link(source, target);
    return this;
  }

  /** A node with one source or one target is on no cycle that its neighbour is not on. */
  reduce(all = false): this {
    const { touched, nodes } = this;
    if (all) touched.clear();
    if (all) for (const node of [...nodes.keys()].reverse()) touched.add(node);
    for (const node of touched) {
      touched.delete(node);
      const { sources, targets } = nodes.get(node)!;
      if (targets.has(node) || sources.size <= 1 || targets.size <= 1) this.bypass(node);
    }
    return this;
  }

  busiest(): number {
    let [best, most] = [-1, -1];
    for (const [node, { sources, targets }] of this.nodes)
      if (sources.size * targets.size > most) [best, most] = [node, sources.size * targets.size];
    return best;
  }

  private remove(node: number): void {
    const { sources, targets } = this.nodes.get(node)!;
    for (const source of sources) this.nodes.get(source)!.targets.delete(node);
    for (const target of targets) this.nodes.get(target)!.sources.delete(node);
    for (const neighbour of [...sources, ...targets]) this.touched.add(neighbour);
    this.touched.delete(node);
    this.nodes.delete(node);
  }
}

/** A node that `mayCut` refuses is taken only for a cycle that has no other kind. Ties go to the lower nodes. */
export function smallestCuts(
  { start, targets }: Graph,
  mayCut: (node: number) => boolean,
): { nodes: number[]; isFewest: boolean } {
  const whole = new Remainder();
  const all = Array.from({ length: start.length - 1 }, (_, node) => node);
  for (const node of all) whole.nodes.set(node, { sources: new Set(), targets: new Set() });
  for (const node of all)
    for (const target of targets.slice(start[node], start[node + 1]).sort()) whole.link(node, target);
  for (const node of all) if (!mayCut(node)) whole.bypass(node);
  whole.reduce(true);

  const greedy = whole.copy();
  while (greedy.nodes.size > 0) greedy.take(greedy.busiest()).reduce();
  let best = greedy.taken;
  const waiting = [whole];
  for (let branch = 0; waiting.length > 0 && branch < BRANCHES && whole.nodes.size <= SEARCHED_NODES; branch++) {
    const remainder = waiting.pop()!;
    if (remainder.taken.length + +(remainder.nodes.size > 0) >= best.length) continue;
    const node = remainder.busiest();
    if (node < 0) best = remainder.taken;
    else waiting.push(remainder.copy().bypass(node).reduce(), remainder.take(node).reduce());
  }
  return { nodes: best.sort((first, second) => first - second), isFewest: waiting.length === 0 };
}
