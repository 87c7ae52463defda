import type { Hash } from 'node:crypto';

/** Loaded on demand: only stored results and checkpoints need it, and start-up time counts. */
export function newHash(): Hash {
  return process.getBuiltinModule('node:crypto').createHash('sha256');
}
