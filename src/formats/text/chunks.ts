/** A file's bytes a chunk at a time, synchronously, unpacked if it is gzipped. */
import { closeSync, openSync, readSync } from 'node:fs';
import type { Gunzip } from 'node:zlib';
import { failDamaged, failUnreadable, isGzip, loadZlib } from './read.js';

const CHUNK_BYTES = 1 << 16;
/** Deflate packs at most about a thousand to one, so this bounds an unpacked chunk. */
const PACKED_CHUNK_BYTES = 1 << 13;

interface SynchronousGunzip extends Gunzip {
  _handle: { close(): void } | null;
  _processChunk(chunk: Buffer, flush: number): Buffer;
}

/**
 * Node has no public way to unpack part of a stream synchronously. `_processChunk` does it, and Node keeps it for
 * the packages that call it, but it closes the stream after each chunk unless it is stopped from doing so.
 */
function* unpacked(path: string, chunks: Iterable<Buffer>): Generator<Buffer> {
  const { createGunzip, constants } = loadZlib();
  const stream = createGunzip({ chunkSize: CHUNK_BYTES }) as SynchronousGunzip;
  const handle = stream._handle!;
  const close = handle.close;
  handle.close = () => {};
  const unpack = (chunk: Buffer, flush: number): Buffer => {
    try {
      stream.removeAllListeners('error');
      return Buffer.from(stream._processChunk(chunk, flush));
    } catch (error) {
      return failDamaged(path, error);
    } finally {
      stream._handle = handle;
    }
  };
  try {
    for (const chunk of chunks) {
      for (let start = 0; start < chunk.length; start += PACKED_CHUNK_BYTES) {
        yield unpack(chunk.subarray(start, start + PACKED_CHUNK_BYTES), constants.Z_SYNC_FLUSH);
      }
    }
    yield unpack(Buffer.alloc(0), constants.Z_FINISH);
  } finally {
    close.call(handle);
  }
}

/** Closes the file when it ends, or is told to `return`. */
export function* chunksOf(path: string): Generator<Buffer> {
  let descriptor = -1;
  const read = (): Buffer => {
    try {
      if (descriptor < 0) descriptor = openSync(path, 'r');
      const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
      return chunk.subarray(0, readSync(descriptor, chunk));
    } catch (error) {
      return failUnreadable(path, error);
    }
  };
  function* from(first: Buffer): Generator<Buffer> {
    for (let chunk = first; chunk.length > 0; chunk = read()) yield chunk;
  }
  try {
    const first = read();
    yield* isGzip(first) ? unpacked(path, from(first)) : from(first);
  } finally {
    if (descriptor >= 0) closeSync(descriptor);
  }
}
