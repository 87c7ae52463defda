import { createRequire } from 'node:module';
import type * as Crypto from 'node:crypto';

/** Loaded on demand: only stored results and checkpoints need it, and start-up time counts. */
export function newHash(): Crypto.Hash {
  return (createRequire(import.meta.url)('node:crypto') as typeof Crypto).createHash('sha256');
}
