/** A directed graph in compressed rows: node n's successors are `targets[start[n]]` to `targets[start[n + 1] - 1]`. */
export interface Graph {
  readonly start: Int32Array;
  readonly targets: Int32Array;
}

/** The graph with its strongly connected groups contracted. */
export interface InfluenceOrder {
  /** Each node's group. A group influences only groups of a higher number. */
  readonly group: Int32Array;
  /** The members of group g are `members[groupStart[g]]` to `members[groupStart[g + 1] - 1]`. */
  readonly groupStart: Int32Array;
  readonly members: Int32Array;
  /** 1 for each group that holds a cycle. */
  readonly cyclic: Uint8Array;
  /** Each node's priority: the longest chain of groups that leads to its own. */
  readonly depth: Int32Array;
}

/** Tarjan's algorithm, on an explicit stack so that depth is no limit. */
export function influenceOrder({ start, targets }: Graph): InfluenceOrder {
  const count = start.length - 1;
  const group = new Int32Array(count).fill(-1);
  const visit = new Int32Array(count);
  const lowest = new Int32Array(count);
  const cursor = start.slice(0, count);
  const path = new Int32Array(count);
  const open = new Int32Array(count);
  // Groups close in reverse order of influence, so `members` fills from its end.
  const members = new Int32Array(count);
  const closedAt = new Int32Array(count + 1);
  let [visits, openCount, groupCount, filled] = [0, 0, 0, count];

  for (let root = count - 1; root >= 0; root--) {
    if (visit[root] !== 0) continue;
    let top = 0;
    path[0] = open[openCount++] = root;
    visit[root] = lowest[root] = ++visits;
    while (top >= 0) {
      const node = path[top];
      if (cursor[node] < start[node + 1]) {
        const target = targets[cursor[node]++];
        if (visit[target] === 0) {
          path[++top] = open[openCount++] = target;
          visit[target] = lowest[target] = ++visits;
        } else if (group[target] < 0 && visit[target] < lowest[node]) lowest[node] = visit[target];
        continue;
      }
      if (lowest[node] === visit[node]) {
        do group[(members[--filled] = open[--openCount])] = groupCount;
        while (members[filled] !== node);
        closedAt[groupCount++] = filled;
      }
      if (--top >= 0 && lowest[node] < lowest[path[top]]) lowest[path[top]] = lowest[node];
    }
  }

  const groupStart = new Int32Array(groupCount + 1).fill(count);
  groupStart.set(closedAt.subarray(0, groupCount).reverse());
  for (let node = 0; node < count; node++) group[node] = groupCount - 1 - group[node];
  return { group, groupStart, members, ...measureDepths({ start, targets }, group, members, groupCount) };
}

function measureDepths(
  { start, targets }: Graph,
  group: Int32Array,
  members: Int32Array,
  groupCount: number,
): Pick<InfluenceOrder, 'cyclic' | 'depth'> {
  const cyclic = new Uint8Array(groupCount);
  const groupDepth = new Int32Array(groupCount);
  const depth = new Int32Array(members.length);
  for (let index = 0; index < members.length; index++) {
    const node = members[index];
    const own = group[node];
    depth[node] = groupDepth[own];
    for (let edge = start[node]; edge < start[node + 1]; edge++) {
      const other = group[targets[edge]];
      if (other === own) cyclic[own] = 1;
      else if (groupDepth[other] <= depth[node]) groupDepth[other] = depth[node] + 1;
    }
  }
  return { cyclic, depth };
}

/** A shortest cycle through `first` among the nodes that `inside` accepts, starting there; empty if there is none. */
export function shortestCycle({ start, targets }: Graph, first: number, inside: (node: number) => boolean): number[] {
  const reachedFrom = new Map<number, number>([[first, -1]]);
  for (const node of reachedFrom.keys()) {
    for (let edge = start[node]; edge < start[node + 1]; edge++) {
      const target = targets[edge];
      if (target === first) {
        const cycle: number[] = [];
        for (let step = node; step >= 0; step = reachedFrom.get(step)!) cycle.push(step);
        return cycle.reverse();
      }
      if (inside(target) && !reachedFrom.has(target)) reachedFrom.set(target, node);
    }
  }
  return [];
}
