/** What happens in each frame of a block, when each follows on the one before. The flags are those of ../framer.ts. */
import { firstSink, nodeCount } from './graph';
import { allocate } from '../../../platform/assembly/memory';
import { LANES, Row, ROW_SHIFT } from './row';

export const LOAD: u32 = 1;
export const READ_OUTPUTS: u32 = 2;
export const READ_STATES: u32 = 4;
export const BEGIN_CYCLE: u32 = 8;
export const END_CYCLE: u32 = 16;
export const FAULT_FREE: u32 = 32;
export const FRESH: u32 = 64;

const FLAGS = memory.data(LANES);
const VECTORS = memory.data(8 * LANES, 8);

/** A row for each sink: the frames in which a tester's mask hides it. */
let hidden: usize = 0;

export class Frame {
  @inline static flags(frame: i32): u32 {
    return load<u8>(FLAGS + frame);
  }

  /** The vector that its reads belong to, counted from 1. */
  @inline static vector(frame: i32): f64 {
    return load<f64>(VECTORS + 8 * frame);
  }

  @inline static hides(frame: i32, sink: u32): bool {
    return Row.bit(hidden + ((sink - firstSink) << ROW_SHIFT), frame) !== 0;
  }
}

export function allocateFrames(): void {
  hidden = allocate((nodeCount - firstSink) << ROW_SHIFT);
}

export function describeFrame(frame: i32, flags: u32, vector: f64): void {
  store<u8>(FLAGS + frame, flags);
  store<f64>(VECTORS + 8 * frame, vector);
}

/** `mask` has a byte for each sink, 1 to hide it. */
export function maskFrame(frame: i32, mask: usize): void {
  for (let point: u32 = 0; point < nodeCount - firstSink; point++) {
    if (load<u8>(mask + point)) Row.set(hidden + (point << ROW_SHIFT), frame);
    else Row.unset(hidden + (point << ROW_SHIFT), frame);
  }
}
