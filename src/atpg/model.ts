/**
 * What one test does to a circuit, as a combinational graph: one frame of its network, or two for transition faults.
 *
 * Nodes, literals and sites are as in a network, and every node comes after its operands. Nodes 0 and 1 are the constants
 * 0 and X; every other SOURCE is a bit of the test. Operand p of node n is at slot `4 * n + p`, so a site is twice its
 * slot plus its value. Nodes are numbered from the observed points back, which hides the order of the netlist's lines.
 */
import { constantLiteral } from '../fault/parallel/lowering/recipes.js';
import { BUFFER, FIRST_INPUT, OPERAND_COUNTS, OUTPUT, SOURCE, UNKNOWN } from '../fault/parallel/layout.js';
import { groupByKey, IntList } from '../netlist/int-list.js';
import type { Value } from '../netlist/values.js';
import type { Frame } from './frames/frame.js';

/** `single` is one frame. Of two, the second follows from the first under `launch`, and is free of it in a `pair`. */
export type Framing = 'single' | 'launch' | 'pair';

export interface ModelRequest {
  readonly network: Frame;
  readonly framing: Framing;
  /** The network's sources that no test can change. */
  readonly fixed: ReadonlyMap<number, Value>;
  /** The places in `circuit.flipFlops` of the next states, in an order that does not depend on the file's. */
  readonly flipFlopOrder: readonly number[];
}

export interface Model {
  readonly nodeCount: number;
  readonly operations: Uint8Array;
  readonly operands: Int32Array;
  /** The slots that read node n are `readerSlots[readerStart[n]]` to `readerSlots[readerStart[n + 1] - 1]`. */
  readonly readerStart: Int32Array;
  readonly readerSlots: Int32Array;
  /** 1 for each node that is observed. */
  readonly sinks: Uint8Array;
  /** For each SOURCE that is a bit of the test: its frame, and the network's source that it sets. */
  readonly bits: ReadonlyMap<number, { readonly frame: number; readonly source: number }>;
  /** For each frame, the node that stands for each of the network's; -1 for one that reaches no sink. */
  readonly frames: readonly Int32Array[];
  /** Some node reads the constant X. */
  readonly hasUnknowns: boolean;
}

export function buildModel({ network, framing, fixed, flipFlopOrder }: ModelRequest): Model {
  const { firstState, firstPulse, firstGate, firstSink, firstNextState } = network;
  const frames = Array.from({ length: framing === 'single' ? 1 : 2 }, () =>
    new Int32Array(network.nodeCount).fill(0, 0, 1).fill(1, 1, 2).fill(-1, FIRST_INPUT),
  );
  const capacity = frames.length * network.nodeCount;
  const operations = new Uint8Array(capacity);
  const operands = new Int32Array(4 * capacity);
  const bits = new Map<number, { frame: number; source: number }>();
  let nodeCount = FIRST_INPUT;

  /** A fixed or carried source is a buffer, so that it has a place for its faults. */
  const addSource = (frame: number, source: number): number => {
    const isState = source >= firstState && source < firstPulse;
    let literal = fixed.has(source) ? constantLiteral(fixed.get(source)!) : undefined;
    if (literal === undefined && frame === 1 && framing === 'launch')
      literal = 2 * reach(0, isState ? firstNextState + source - firstState : source);
    operations[nodeCount] = literal === undefined ? SOURCE : BUFFER;
    if (literal === undefined) bits.set(nodeCount, { frame, source });
    else operands[4 * nodeCount] = literal;
    return nodeCount++;
  };
  const reach = (frame: number, root: number): number => {
    const copies = frames[frame];
    const path = copies[root] < 0 ? [root] : [];
    while (path.length > 0) {
      const node = path[path.length - 1];
      const count = OPERAND_COUNTS[network.operations[node]];
      let place = 0;
      while (place < count && copies[network.operands[3 * node + place] >> 1] >= 0) place++;
      if (place < count) path.push(network.operands[3 * node + place] >> 1);
      else if (path.pop()! < firstGate) copies[node] = addSource(frame, node);
      else {
        for (place = 0; place < count; place++) {
          const operand = network.operands[3 * node + place];
          operands[4 * nodeCount + place] = 2 * copies[operand >> 1] + (operand & 1);
        }
        operations[nodeCount] = network.operations[node];
        copies[node] = nodeCount++;
      }
    }
    return copies[root];
  };

  const points = Array.from({ length: firstNextState - firstSink }, (_, point) => firstSink + point).concat(
    flipFlopOrder.map((flipFlop) => firstNextState + flipFlop),
  );
  const sinks = new Uint8Array(capacity);
  for (let frame = 0; frame < frames.length; frame++)
    for (const point of points) sinks[reach(frame, point)] = +(frame === frames.length - 1);

  const slots = new IntList();
  for (let node = FIRST_INPUT; node < nodeCount; node++)
    for (let place = 0; place < OPERAND_COUNTS[operations[node]]; place++) slots.push(4 * node + place);
  const used = slots.toArray();
  const { start, items } = groupByKey(
    used.map((slot) => operands[slot] >> 1),
    nodeCount,
  );
  return {
    nodeCount,
    operations,
    operands,
    readerStart: start,
    readerSlots: items.map((index) => used[index]),
    sinks,
    bits,
    frames,
    hasUnknowns: start[(UNKNOWN >> 1) + 1] > start[UNKNOWN >> 1],
  };
}

/** A fault as the search sees it. */
export interface Target {
  /** Stuck there in the last frame. */
  readonly site: number;
  /** A literal that has to be true for the fault to act: that a slow site had its value in the frame before. */
  readonly launch: number;
}

/** The literal whose good value reaches a site. */
export function literalAt({ operands }: Model, site: number): number {
  return ((site >> 1) & 3) === OUTPUT ? 2 * (site >> 3) : operands[site >> 1];
}
