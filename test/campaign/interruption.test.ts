/** Real processes, and real signals. */
import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { peekProgress } from '../../src/campaign/checkpoint.js';
import { readResult } from '../../src/index.js';
import { gatewheel } from '../support/cli.js';
import { seededRandom } from '../support/random.js';
import { scratchFolder } from '../support/scratch.js';
import { buildCommand, start, stubbornBench, until } from './campaigns.js';

const scratch = scratchFolder();
const stubborn = scratch('stubborn.bench', stubbornBench());
const COMMAND = buildCommand(scratch('package'));
const KILLS = Number(process.env.GATEWHEEL_KILLS ?? 2);
const ENDLESS = ['faults', stubborn, '--scan', '--random', '1e12'];

function folderFor(name: string) {
  mkdirSync(scratch(name));
  return scratch(name);
}

describe.skipIf(process.platform === 'win32')('a campaign', () => {
  test.concurrent.for([
    ['patterns', 4e6, ['--scan', '--n-detect', '2']],
    ['frames', 6e4, ['--init', '0']],
    ['concurrent', 2.5e3, ['--engine', 'concurrent']],
  ])('that is killed at random moments ends as an unbroken one does: %s', async ([name, length, flags], { expect }) => {
    const { below } = seededRandom(name.length);
    const folder = folderFor(name);
    const words = ['faults', stubborn, '--random', String(length * KILLS), ...flags];
    const saving = ['--checkpoint', `${folder}/saved`, '--checkpoint-interval', '0', '--json', `${folder}/result.json`];
    const vectorsDone = () => peekProgress(`${folder}/saved`)?.vectorsDone ?? 0;
    const endings = [];
    for (let kill = 0; kill < KILLS; kill++) {
      const before = vectorsDone();
      const run = start([...COMMAND, ...words, ...saving, '--jobs', String(1 + (kill % 3))]);
      await until(() => vectorsDone() > before || run.hasEnded, 2);
      await sleep(below(40 * KILLS));
      run.child.kill('SIGKILL');
      endings.push(await run.ended);
    }
    expect(endings[0]).toBe('SIGKILL');
    expect((await gatewheel(...words, ...saving, '--jobs', '1')).status).toBe(0);
    const unbroken = await gatewheel(...words, '--jobs', '1', '--json', '-');
    expect(readFileSync(`${folder}/result.json`, 'utf8')).toBe(unbroken.stdout);
    expect(readdirSync(folder).sort()).toEqual(['result.json', 'saved']);
  });

  test.concurrent.for([
    ['SIGINT', 130, '1', 0],
    ['SIGTERM', 143, '2', 700],
  ])('saves at %s, and reports what is known as partial', async ([signal, status, jobs, milliseconds], { expect }) => {
    const folder = folderFor(signal);
    const run = start([...COMMAND, ...ENDLESS, '--jobs', jobs, '--checkpoint', 'saved', '--json', 'result.json'], {
      cwd: folder,
    });
    await until(() => peekProgress(`${folder}/saved`));
    await sleep(milliseconds);
    run.child.kill(signal);
    expect(await run.ended).toBe(status);
    expect(run.stdout).toContain('Partial');
    expect(run.stderr).toContain('the same command goes on from saved');
    const { partial, summary } = readResult(`${folder}/result.json`);
    expect([partial, summary.detected > 0]).toEqual([true, true]);
    expect(peekProgress(`${folder}/saved`).detected).toBe(summary.detected);
    expect(readdirSync(folder).sort()).toEqual(['result.json', 'saved']);
  });

  test('that runs out of room for its checkpoint says so, and gives no coverage', async () => {
    const folder = folderFor('full');
    // A limit on the size of files stands in for the disk.
    const limited = ['sh', '-c', 'ulimit -f 8; exec "$@"', 'sh', ...COMMAND];
    const run = start([...limited, ...ENDLESS, '--checkpoint', 'saved', '--json', 'result.json'], { cwd: folder });
    expect([await run.ended, run.stdout, readdirSync(folder)]).toEqual([2, '', []]);
    expect(run.stderr).toContain('cannot write saved');
  });
});

test('a simulation that is interrupted leaves no files', async () => {
  const folder = folderFor('sim');
  const run = start([...COMMAND, 'sim', stubborn, '--random', '1e12', '--vcd', 'waves.vcd', '--responses', '-'], {
    cwd: folder,
  });
  await until(() => run.stdout !== '');
  run.child.kill('SIGINT');
  expect([await run.ended, readdirSync(folder)]).toEqual(['SIGINT', []]);
});
