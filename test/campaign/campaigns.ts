import { spawn } from 'node:child_process';
import { createRequire } from 'node:module';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { packagePath } from '../../src/formats/text/package-path.js';
import { seededRandom } from '../support/random.js';

/**
 * A .bench circuit with many faults that random vectors are slow to detect, or never do, so a campaign on it lasts as
 * long as it is asked to, and goes on finding faults.
 */
export function stubbornBench(gates = 400, flipFlops = 12) {
  const { below, pick } = seededRandom(gates);
  const inputs = Array.from({ length: 24 }, (_, index) => `i${index}`);
  const states = Array.from({ length: flipFlops }, (_, index) => `q${index}`);
  const nets = [...inputs, ...states];
  const unread = new Set<string>();
  const lines = inputs.map((name) => `INPUT(${name})`);
  for (let gate = 0; gate < gates; gate++) {
    const type = pick(['AND', 'NAND', 'NOR', 'OR', 'XOR']);
    const operands = Array.from({ length: type === 'XOR' ? 2 : 2 + below(4) }, () => pick(nets));
    for (const operand of operands) unread.delete(operand);
    lines.push(`g${gate} = ${type}(${operands.join(', ')})`);
    nets.push(`g${gate}`);
    unread.add(`g${gate}`);
  }
  for (const state of states) lines.push(`${state} = DFF(${pick(nets)})`);
  return [...lines, ...[...unread].map((name) => `OUTPUT(${name})`), ''].join('\n');
}

const TSX = pathToFileURL(createRequire(import.meta.url).resolve('tsx')).href;
export const COMMAND = [process.execPath, '--import', TSX, packagePath('src/cli/main.ts')];

/** Starts the command as a process of its own. */
export function start(words: string[], options = {}, command = COMMAND) {
  const child = spawn(command[0], [...command.slice(1), ...words], options);
  const run = { child, stdout: '', stderr: '', hasEnded: false };
  child.stdout.on('data', (text) => (run.stdout += text));
  child.stderr.on('data', (text) => (run.stderr += text));
  const ended = new Promise<number | string>((resolve) =>
    child.on('close', (status, signal) => {
      run.hasEnded = true;
      resolve(status ?? signal!);
    }),
  );
  return Object.assign(run, { ended });
}

export async function until(condition: () => unknown, milliseconds = 10) {
  for (const deadline = Date.now() + 100_000; !condition(); await sleep(milliseconds))
    if (Date.now() > deadline) throw new Error(`waited in vain for ${condition}`);
}
