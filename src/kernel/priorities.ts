/** Cota and Sargent's priorities for simultaneous events: by depth in the influence graph, spread out to leave gaps. */
import { SimulationError } from './errors.js';
import { influenceOrder, shortestCycle, type Graph } from './influence.js';
import type { Process } from './process.js';

export interface Rank {
  readonly process: Process;
  /** Lower runs first. NaN until it is assigned. */
  priority: number;
  readonly before: Set<Rank>;
  readonly after: Set<Rank>;
}

const PRIORITY_RANGE = 2 ** 48;

export class Priorities {
  /** How often every priority has been computed afresh. */
  renumberings = 0;
  private readonly ranks = new Set<Rank>();
  private readonly newcomers = new Set<Rank>();
  private inOrder = false;

  declare(source: Process, target: Process): void {
    const [from, to] = [this.rankOf(source), this.rankOf(target)];
    from.after.add(to);
    to.before.add(from);
    if (from === to || from.priority >= to.priority) this.inOrder = false;
  }

  forget(rank: Rank): void {
    for (const other of rank.before) other.after.delete(rank);
    for (const other of rank.after) other.before.delete(rank);
    this.ranks.delete(rank);
    // One that was cancelled may still be on the ready list, which must be able to sort it.
    if (this.newcomers.delete(rank)) rank.priority = 0;
  }

  /** Gives newcomers their priorities. True if those of the others changed too. */
  assign(): boolean {
    if (this.newcomers.size > 0) {
      for (const rank of this.newcomers) this.inOrder &&= placeInGap(rank);
      this.newcomers.clear();
    }
    if (this.inOrder) return false;
    this.renumber();
    return true;
  }

  private rankOf(process: Process): Rank {
    if (process.rank === undefined) {
      process.rank = { process, priority: NaN, before: new Set(), after: new Set() };
      this.ranks.add(process.rank);
      this.newcomers.add(process.rank);
    }
    return process.rank;
  }

  private renumber(): void {
    const ranks = [...this.ranks];
    const graph = graphOf(ranks);
    const { depth, group, cyclic } = influenceOrder(graph);
    const looped = group.findIndex((own) => cyclic[own] === 1);
    if (looped >= 0) {
      const cycle = shortestCycle(graph, looped, (node) => group[node] === group[looped]);
      throw unpredictable(cycle.map((node) => ranks[node].process));
    }
    const gap = Math.floor(PRIORITY_RANGE / (depth.reduce((deepest, own) => Math.max(deepest, own), 0) + 2));
    ranks.forEach((rank, node) => (rank.priority = (depth[node] + 1) * gap));
    this.inOrder = true;
    this.renumberings++;
  }
}

/** Takes the midpoint between the neighbours that have priorities. False if there is no room. */
function placeInGap(rank: Rank): boolean {
  let [low, high] = [0, PRIORITY_RANGE];
  for (const { priority } of rank.before) if (priority > low) low = priority;
  for (const { priority } of rank.after) if (priority < high) high = priority;
  rank.priority = Math.floor((low + high) / 2);
  return high - low > 1;
}

function graphOf(ranks: readonly Rank[]): Graph {
  const nodeOf = new Map(ranks.map((rank, node) => [rank, node]));
  const start = new Int32Array(ranks.length + 1);
  ranks.forEach(({ after }, node) => (start[node + 1] = start[node] + after.size));
  return { start, targets: Int32Array.from(ranks.flatMap(({ after }) => [...after].map((rank) => nodeOf.get(rank)!))) };
}

function unpredictable(cycle: readonly Process[]): SimulationError {
  const names = cycle.map(({ name }) => name);
  const message =
    `the model is not predictable: these processes influence each other with no delay: ` +
    `${[...names, names[0]].join(' -> ')}. Put a delay on one of the steps`;
  return new SimulationError('unpredictable', message, { names, time: cycle[0].driver.time });
}
