import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, test, vi } from 'vitest';
import { runJobArray } from '../../../src/campaign/slurm/job-array.js';
import { jobScript } from '../../../src/campaign/slurm/job-script.js';
import { fail } from '../../../src/diagnostics/diagnostic.js';
import { gatewheel } from '../../support/cli.js';
import { scratchFolder } from '../../support/scratch.js';

const scratch = scratchFolder();
let folders = 0;

/** Three shards, on a scheduler whose tasks end at once: with a result, or pre-empted as often as `failures` says. */
function farm(failures: Record<number, number>, silences = 0) {
  const folder = scratch(`farm-${folders++}`);
  mkdirSync(folder);
  const [submissions, tasks, messages] = [[], [], []];
  const scheduler = {
    async submit(_name, indices) {
      const job = submissions.push(indices);
      for (const index of indices) {
        const fails = failures[index]-- > 0;
        writeFileSync(`${folder}/${index}.${fails ? 'log' : 'json'}`, 'its last words\n');
        tasks.push({ id: `${job}_${index}`, index, state: fails ? 'PREEMPTED' : 'COMPLETED', isActive: false });
      }
      return String(job);
    },
    tasks: async () => (submissions.length > 0 && silences-- > 0 ? fail('slurm', 'squeue failed') : tasks),
    cancel: vi.fn(),
  };
  const onDiagnostic = ({ message }) => messages.push(message);
  const array = { folder, count: 3, retries: 2, signal: new AbortController().signal, onProgress() {}, onDiagnostic };
  return {
    submissions,
    messages,
    scheduler,
    run: () => runJobArray(array, scheduler, { least: 0, most: 0, shareOfElapsed: 0 }),
  };
}

test('only the tasks that failed are submitted again', async () => {
  const { run, submissions, messages } = farm({ 1: 1, 3: 2 });
  expect(await run()).toBe(true);
  expect(submissions).toEqual([[1, 2, 3], [1, 3], [3]]);
  expect(messages).toContainEqual(expect.stringContaining('shard 3 of 3 ended without a result (PREEMPTED)'));
});

test('a task that keeps failing ends the campaign with its log, and the next run takes it up', async () => {
  const { run, submissions, scheduler } = farm({ 2: 3 });
  await expect(run()).rejects.toThrow(/shard 2 of 3 .* after 3 attempts.*\n.*its last words/);
  expect(scheduler.cancel).toHaveBeenCalledOnce();
  expect(await run()).toBe(true);
  expect(submissions).toEqual([[1, 2, 3], [2], [2], [2]]);
});

test('a controller that is silent for a while is waited for; one that stays so leaves the tasks alone', async () => {
  expect(await farm({ 1: 1 }, 5).run()).toBe(true);
  const { run, scheduler, submissions } = farm({ 1: 1 }, Infinity);
  await expect(run()).rejects.toThrow(/the same command reattaches/);
  expect([submissions.length, scheduler.cancel.mock.calls.length]).toEqual([1, 0]);
});

test.each([0, 1, 2, 143])(
  'the job script keeps every word as text, and the result of status %i only if it is final',
  (status) => {
    const words = ["it's", '"a b"', '$HOME', '`touch x`', '$(touch x)', '\\', '*', 'a\r\n#SBATCH --hold', ''];
    const folder = scratch(`${status} ${words.join('')}`);
    mkdirSync(folder);
    const program = `fs.writeFileSync(process.argv.at(-1), JSON.stringify([process.cwd(), ...process.argv.slice(1)])); process.exit(${status})`;
    const script = jobScript([process.execPath, '-e', program, ...words], folder, folder, 9);
    expect(script).not.toMatch(/^#SBATCH|\r/m);
    spawnSync('sh', [scratch('job.sh', script)], {
      cwd: scratch(''),
      env: { ...process.env, SLURM_ARRAY_TASK_ID: '4' },
    });
    expect(existsSync(`${folder}/4.json`)).toBe(status <= 1);
    const seen = JSON.parse(readFileSync(`${folder}/4.${status <= 1 ? 'json' : 'new'}`, 'utf8'));
    expect(seen).toEqual([
      folder,
      ...words,
      '--shard',
      '4/9',
      '--checkpoint',
      `${folder}/4.checkpoint`,
      '--json',
      `${folder}/4.new`,
    ]);
  },
);

test('without Slurm the command says what to do', async () => {
  vi.stubEnv('PATH', scratch('nothing'));
  const run = await gatewheel(
    'faults',
    'netlists/adder.xml',
    '--random',
    '9',
    '--slurm',
    '2',
    '--slurm-folder',
    scratch('none'),
  );
  vi.unstubAllEnvs();
  expect([run.status, run.stderr]).toEqual([2, expect.stringMatching(/there is no squeue here\n.*--shard and merge/)]);
});
