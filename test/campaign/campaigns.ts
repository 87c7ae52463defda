import { spawn } from 'node:child_process';
import { readdirSync, symlinkSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { buildSync } from 'esbuild';
import { packagePath } from '../../src/platform/package-path.js';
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

/** Builds the package into a folder, since its processes start much sooner than those from the source. Gives the command. */
export function buildCommand(folder: string) {
  const entryPoints = readdirSync(packagePath('src'), { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.ts') && !name.includes('assembly/'))
    .map((name) => packagePath(`src/${name}`));
  buildSync({ entryPoints, outdir: `${folder}/dist`, outbase: packagePath('src'), format: 'esm' });
  for (const name of ['package.json', 'node_modules', 'build']) symlinkSync(packagePath(name), `${folder}/${name}`);
  return [process.execPath, `${folder}/dist/cli/main.js`];
}

/** Starts a process of its own. */
export function start([program, ...words]: string[], options = {}) {
  const child = spawn(program, words, options);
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
