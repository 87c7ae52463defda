import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { afterEach, describe, expect, test } from 'vitest';
import { peekProgress } from '../../../src/campaign/checkpoint.js';
import { gatewheel } from '../../support/cli.js';
import { scratchFolder } from '../../support/scratch.js';
import { buildCommand, start, stubbornBench, until } from '../campaigns.js';

/** Only the cluster that .ci/slurm.sh starts, and never a real farm. */
const { SLURM_CONF = '' } = process.env;
const hasCluster = existsSync(SLURM_CONF) && /^ClusterName=gatewheel$/m.test(readFileSync(SLURM_CONF, 'utf8'));

const scratch = scratchFolder();
const slurm = (command, ...words) => execFileSync(command, words, { encoding: 'utf8' }).trim();
const AWKWARD = `it's "a" $HOME \`touch x\` %j;\\\n#SBATCH`;
const COMMAND = hasCluster ? buildCommand(scratch('package')) : [];
const runs = [];

function submit(folder: string, words: string[]) {
  runs.push(start([...COMMAND, 'faults', ...words], { cwd: folder }));
  return runs.at(-1);
}

async function jobOf(run) {
  await until(() => run.hasEnded || /job \d+/.test(run.stderr));
  expect(run.stderr).toMatch(/job \d+/);
  return /job (\d+)/.exec(run.stderr)[1];
}

function workFolder(folder: string) {
  return `${folder}/${readdirSync(folder).find((name) => name.startsWith('gatewheel-'))}`;
}

function folderWithNetlist(name: string) {
  mkdirSync(scratch(name));
  scratch(`${name}/${AWKWARD}.bench`, stubbornBench());
  return scratch(name);
}

afterEach(() => Promise.all(runs.splice(0).map((run) => run.child.kill('SIGINT') && run.ended)));

describe.skipIf(!hasCluster)(
  hasCluster ? 'on Slurm' : 'on Slurm (skipped: SLURM_CONF is not that of .ci/slurm.sh)',
  () => {
    test('a campaign loses a task and then its supervisor, and still equals the local result', async () => {
      const folder = folderWithNetlist(AWKWARD);
      const subject = ['--random', '400k', '--init', '0', '--exclude', 'g1?'];
      const resources = [
        '--slurm-partition',
        'test',
        '--slurm-time',
        '17',
        '--slurm-memory',
        '300M',
        '--slurm-option',
        `comment=a "b"`,
      ];
      const words = [
        `${AWKWARD}.bench`,
        ...subject,
        '--slurm',
        '2',
        ...resources,
        '--checkpoint-interval',
        '0',
        '--json',
        'result.json',
      ];
      const first = submit(folder, words);
      const job = await jobOf(first);
      expect(slurm('squeue', '--noheader', `--jobs=${job}_1`, '--format=%P %l %m %k')).toBe('test 17:00 300M a "b"');
      const checkpoint = `${workFolder(folder)}/2.checkpoint`;
      await until(() => peekProgress(checkpoint)?.vectorsDone > 0, 2);
      slurm('scancel', `${job}_2`);
      await until(() => first.stderr.includes('with 1 task') || first.hasEnded);
      expect(first.stderr).toContain('shard 2 of 2 ended without a result (CANCELLED)');
      const saved = peekProgress(checkpoint).vectorsDone;
      first.child.kill('SIGKILL');

      const second = submit(folder, words);
      await until(() => {
        expect(peekProgress(checkpoint)?.vectorsDone ?? saved).toBeGreaterThanOrEqual(saved);
        return second.hasEnded;
      });
      expect(await second.ended, second.stderr).toBe(0);
      expect(second.stderr).not.toContain('submitted');
      const local = await gatewheel('faults', `${folder}/${AWKWARD}.bench`, ...subject, '--json', '-');
      expect(readFileSync(`${folder}/result.json`, 'utf8')).toBe(local.stdout);
      expect(readdirSync(folder).sort()).toEqual([`${AWKWARD}.bench`, 'result.json']);
    });

    test('Ctrl-C cancels the tasks, which save their checkpoints', async () => {
      const folder = folderWithNetlist('cancelled');
      const run = submit(folder, [
        `${AWKWARD}.bench`,
        '--random',
        '1e12',
        '--slurm',
        '1',
        '--checkpoint-interval',
        '999',
      ]);
      const job = await jobOf(run);
      const checkpoint = `${workFolder(folder)}/1.checkpoint`;
      await until(() => peekProgress(checkpoint));
      run.child.kill('SIGINT');
      expect(await run.ended).toBe(130);
      await until(() => slurm('squeue', '--noheader', `--jobs=${job}`) === '', 200);
      expect(peekProgress(checkpoint).vectorsDone).toBeGreaterThan(0);
      expect(existsSync(`${workFolder(folder)}/1.json`)).toBe(false);
    });

    test("sbatch's refusal is passed on", async () => {
      const run = submit(folderWithNetlist('refused'), [
        `${AWKWARD}.bench`,
        '--random',
        '9',
        '--slurm',
        '2',
        '--slurm-partition',
        'none',
      ]);
      expect([await run.ended, run.stderr]).toEqual([2, expect.stringMatching(/sbatch failed: .*invalid partition/i)]);
    });
  },
);
