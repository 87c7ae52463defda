/** Files that version 1 wrote, or that users wrote for it. They are never regenerated, and must always open. */
import { copyFileSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { gradeFaults, loadNetlist, readResult, simulate } from '../../src/index.js';
import { gatewheel } from '../support/cli.js';
import { scratchFolder } from '../support/scratch.js';

const scratch = scratchFolder();
const stored = (name: string) => `test/compatibility/fixtures/version-1/${name}`;
const json = (name: string) => JSON.parse(readFileSync(stored(name), 'utf8'));
const DESIGN = [stored('lock.xml'), '--lib', stored('lock-cells.xml')];
const load = () => loadNetlist(DESIGN[0], { libraries: [DESIGN[2]] });
const RUN = { random: 100_000, seed: 3, init: 0 } as const;

test('a seed gives the vectors that it always gave, and the XML the responses', async () => {
  const { stdout } = await gatewheel(
    'sim',
    ...DESIGN,
    '--random',
    '40',
    '--seed',
    '3',
    '--init',
    '0',
    '--save-vectors',
    '-',
  );
  const rows = readFileSync(stored('lock.vectors'), 'utf8');
  expect(stdout).toBe(rows.replace(/ .*/g, ''));
  const result = await simulate(await load(), { vectors: stored('lock.vectors'), clocks: ['clock'], init: 0 });
  expect(result).toMatchObject({ compared: 80, mismatchCount: 0 });
});

test('a result opens whole, is still what a run gives, and can be built on', async () => {
  const result = await readResult(stored('result.json'));
  expect(result).toEqual(json('result.json'));
  const { summary, faults, netlistHash } = result;
  expect(await gradeFaults(await load(), RUN)).toMatchObject({ summary, faults, netlistHash });
  expect((await gradeFaults(await load(), { random: 5, init: 0, after: result })).tests).toEqual([100_000, 5]);
});

test('shards merge', async () => {
  const { stdout } = await gatewheel('merge', stored('shard-1.json'), stored('shard-2.json'), '--json', '-');
  expect(JSON.parse(stdout)).toMatchObject(json('result.json'));
});

test.each([
  ['parallel', 'parallel'],
  ['concurrent', 'concurrent-2'],
  // Its state is in a layout that the engine no longer has, so its portion starts again.
  ['concurrent', 'concurrent'],
] as const)('a checkpoint of the %s engine, from the middle of a run, is taken up: %s', async (engine, name) => {
  const checkpoint = scratch(name);
  copyFileSync(stored(`${name}.checkpoint`), checkpoint);
  const { summary, faults } = json('result.json');
  expect(await gradeFaults(await load(), { ...RUN, engine, checkpoint })).toMatchObject({ summary, faults });
});
