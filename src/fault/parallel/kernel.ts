/** Loads the SIMD kernel. The functions are described where they are written, in `assembly/`. */
import { Instance } from '../../platform/web-assembly.js';
import type { Network } from './layout.js';

/** The frames in a block, and the faults in a group. */
export const LANES = 512;

/** As in `assembly/index.ts`. Both go up with any change in what the two sides expect of each other. */
const REVISION = 4;

export interface KernelFunctions {
  allocate(bytes: number): number;
  release(address: number): void;
  buildGraph(
    operations: number,
    operands: number,
    count: number,
    state: number,
    gate: number,
    sink: number,
    nextState: number,
  ): void;
  allocatePlanes(): void;
  openTask(
    faults: number,
    count: number,
    sites: number,
    limit: number,
    dictionary: boolean,
    transition: boolean,
  ): number;
  reportTask(firstVectors: number, detections: number, marks: number): void;
  reportPositions(positions: number): void;
  restoreFaults(records: number): void;
  tableAddress(): number;
  tableBytes(): number;
  listFaults(dormant: boolean): number;
  setDormant(dormant: boolean): void;
  wakeFaults(): number;
  sweepFaults(openVector: number): number;
  fillSource(node: number, value: number): void;
  fillRandom(columns: number, count: number, blockKeys: number, bothRails: boolean): void;
  storeFrame(values: number, lane: number): number;
  openBlock(start: number, end: number, hasUnknowns: boolean): void;
  evaluateBlock(): void;
  preparePatterns(): void;
  gradePatterns(firstVector: number, activity: number): number;
  allocateFrames(): void;
  describeFrame(frame: number, flags: number, vector: number): void;
  maskFrame(frame: number, mask: number): void;
  gradeFrames(count: number): void;
  reserveEntries(count: number): number;
  entryCount(): number;
  entriesAddress(): number;
  allocateActivity(): number;
  noteFrames(activity: number, count: number, noting: number): void;
  buildProgram(operations: number, operands: number, count: number, firstGate: number, firstSink: number): void;
  step(sources: number): void;
  gather(firstPoint: number, count: number, values: number): void;
}

export class Kernel extends Instance<KernelFunctions> {
  /** Hears of each entry for the dictionary. */
  onDetection: (fault: number, vector: number, point: number) => void = () => {};

  constructor() {
    const recordDetection: Kernel['onDetection'] = (fault, vector, point) => this.onDetection(fault, vector, point);
    super('parallel', REVISION, { faults: { recordDetection } });
  }
}

/** A kernel that has a network laid out in it. */
interface LoadedKernel {
  readonly kernel: Kernel;
  /** The address of the network's `sites`. */
  readonly sites: number;
}

/** Such a kernel, lent for one task. */
export interface Lease extends LoadedKernel {
  /** Frees the task's memory, and leaves the kernel to the next task. */
  end(): void;
}

const idleKernels = new WeakMap<Network, LoadedKernel>();

function loadKernel(network: Network): LoadedKernel {
  const { nodeCount, firstState, firstGate, firstSink, firstNextState } = network;
  const kernel = new Kernel();
  const [operations, operands] = [kernel.copyIn(network.operations), kernel.copyIn(network.operands)];
  kernel.call.buildGraph(operations, operands, nodeCount, firstState, firstGate, firstSink, firstNextState);
  kernel.call.allocatePlanes();
  return { kernel, sites: kernel.copyIn(network.sites) };
}

export function leaseKernel(network: Network): Lease {
  const loaded = idleKernels.get(network) ?? loadKernel(network);
  idleKernels.delete(network);
  const mark = loaded.kernel.allocate(0);
  return {
    ...loaded,
    end() {
      loaded.kernel.call.release(mark);
      idleKernels.set(network, loaded);
    },
  };
}
