/** The kernel's entry points. ../kernel.ts has their types. */
import { allocateBlock } from './block';
import { allocateCone } from './cone';
import { allocateDifferences } from './difference';
import { allocateFrames } from './frames';
import { allocateRegion } from './region';
import { resetStates } from './states';
import { allocateTracing } from './tracing';

export { allocateActivity, noteFrames } from './activity';
export { evaluateBlock, fillSource, openBlock, storeFrame } from './block';
export { allocateFaults, listFaults, sweepFaults } from './faults';
export { describeFrame, maskFrame } from './frames';
export { buildGraph } from './graph';
export { gradeFrames, wakeFaults } from './grouping';
export { allocate, release } from './memory';
export { gradePatterns, preparePatterns } from './patterns';
export { fillRandom } from './random';
export { entriesAddress, reserveEntries } from './states';
export { gather, step } from './stepper';

/** As in ../kernel.ts. */
export const REVISION: i32 = 2;

/** Once, after `buildGraph`. */
export function allocatePlanes(): void {
  allocateBlock();
  allocateCone();
  allocateDifferences();
  allocateTracing();
  allocateRegion();
}

/** For each task whose frames follow on each other. */
export function prepareFrames(): void {
  allocateFrames();
  resetStates();
}
