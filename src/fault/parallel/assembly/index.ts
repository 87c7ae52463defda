/** The kernel's entry points. ../kernel.ts has their types. */
import { allocateBlock } from './block';
import { allocateCone } from './cone';
import { allocateDifferences } from './difference';
import { allocateRegion } from './region';
import { orderNeighbours } from './task';
import { allocateTracing } from './tracing';

export { allocateActivity, noteFrames } from './activity';
export { evaluateBlock, fillSource, openBlock, storeFrame } from './block';
export { listFaults, restoreFaults, setDormant, sweepFaults, tableAddress, tableBytes } from './faults';
export { allocateFrames, describeFrame, maskFrame } from './frames';
export { buildGraph } from './graph';
export { gradeFrames, wakeFaults } from './grouping';
export { allocate, release } from '../../../platform/assembly/memory';
export { gradePatterns, preparePatterns } from './patterns';
export { fillRandom } from './random';
export { entriesAddress, entryCount, reserveEntries } from './states';
export { buildProgram, gather, step } from './stepper';
export { openTask, reportPositions, reportTask } from './task';

/** As in ../kernel.ts. */
export const REVISION: i32 = 4;

/** Once, after `buildGraph`. */
export function allocatePlanes(): void {
  orderNeighbours();
  allocateBlock();
  allocateCone();
  allocateDifferences();
  allocateTracing();
  allocateRegion();
}
