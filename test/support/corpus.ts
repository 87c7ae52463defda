import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describe } from 'vitest';

const root = process.env.GATEWHEEL_CORPUS;

if (root && !existsSync(root)) throw new Error(`GATEWHEEL_CORPUS names ${root}, which does not exist`);

export const hasCorpus = Boolean(root);

export function corpusPath(...parts: string[]) {
  return join(resolve(root ?? '.'), ...parts);
}

/** A suite that needs the corpus. Without it the body is not run, and the suite says why it is skipped. */
export function describeCorpus(name: string, body: () => void) {
  if (hasCorpus) describe(name, body);
  else describe.skip(`${name} (skipped: GATEWHEEL_CORPUS is not set)`, (test) => test('needs the corpus', body));
}
