import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { gradeFaults, loadNetlist, mergeResults } from '../../src/index.js';
import { gatewheel } from '../support/cli.js';
import { corpusPath, describeCorpus } from '../support/corpus.js';
import { scratchFolder } from '../support/scratch.js';
import { stubbornBench } from './campaigns.js';

const scratch = scratchFolder();
const stubborn = scratch('stubborn.bench', stubbornBench(60));
const earlier = scratch('earlier.json');
await gatewheel('faults', stubborn, '--random', '8', '--seed', '4', '--json', earlier);
let files = 0;

async function shardsOf(words: string[], count: number) {
  const paths = Array.from({ length: count }, () => scratch(`${files++}.json`));
  for (const [place, path] of paths.entries())
    await gatewheel('faults', ...words, '--shard', `${place + 1}/${count}`, '--json', path);
  return paths;
}

async function checkMerge(words: string[], count = 3) {
  const whole = await gatewheel('faults', ...words, '--json', '-');
  expect(JSON.parse(whole.stdout).faults.length).toBeGreaterThan(0);
  const merged = await gatewheel('merge', ...(await shardsOf(words, count)).toReversed(), '--json', '-');
  expect([merged.status, merged.stdout]).toEqual([whole.status, whole.stdout]);
}

test.each([
  [[stubborn, '--random', '100']],
  [[stubborn, '--random', '100', '--scan', '--n-detect', '3']],
  [[stubborn, '--random', '10', '--dictionary', '--delay', 'unit']],
  [[stubborn, '--random', '50', '--scan', '--prove']],
  [[stubborn, '--random', '50', '--sample', '2']],
  [[stubborn, '--random', '50', '--after', earlier, '--exclude', 'g1*']],
  [['netlists/serial-multiplier.xml', '--random', '50', '--init', '0', '--model', 'transition']],
  [['netlists/scan-counter.xml', '--stil', 'netlists/scan-counter.stil']],
  [['netlists/accidental-loop.xml', '--vectors', 'netlists/accidental-loop.vectors', '--on-loop', 'x']],
  [
    [
      scratch('twice.bench', 'INPUT(a)\nINPUT(b)\nOUTPUT(y)\nOUTPUT(y)\nOUTPUT(a)\ny = AND(a, b, b)\n'),
      '--random',
      '3',
    ],
  ],
])('merged shards are the unsplit result, byte for byte: case %#', (words) => checkMerge(words));

describeCorpus('merged shards of real circuits', () => {
  test.each(['itc99/b05.bench', 'iscas85/c2670.bench'])('%s', (path) =>
    checkMerge([corpusPath(path), '--random', '200'], 7),
  );
});

test('shards are balanced, and the library merges them too', async () => {
  const netlist = await loadNetlist(stubborn);
  const shards = await Promise.all(
    [1, 2, 3, 4].map((index) => gradeFaults(netlist, { random: 20, shard: { index, count: 4 } })),
  );
  const sizes = shards.map(({ summary }) => summary.collapsed.faults);
  expect(Math.max(...sizes) - Math.min(...sizes)).toBeLessThanOrEqual(1);
  expect(mergeResults(shards)).toEqual(await gradeFaults(netlist, { random: 20 }));
});

test('a missing, repeated, partial or foreign shard is refused by name', async () => {
  const words = [stubborn, '--random', '20'];
  const [first, second, third, fourth] = await shardsOf(words, 4);
  const [reseeded] = await shardsOf([...words, '--seed', '2'], 4);
  const [initialised] = await shardsOf([...words, '--init', '0'], 4);
  const [adder] = await shardsOf(['netlists/adder.xml', '--random', '20'], 4);
  const [half] = await shardsOf(words, 2);
  const partial = scratch(
    'partial.json',
    JSON.stringify({ ...JSON.parse(readFileSync(first, 'utf8')), partial: true }),
  );
  const rest = [second, third, fourth];
  const foreign = (path, why) => `${path} is not of the same campaign as ${second}: ${why}`;
  for (const [paths, message] of [
    [[first, second, fourth], 'shard 3 of 4 is missing'],
    [[third], 'shards 1-2, 4 of 4 are missing'],
    [[first, first, ...rest], `shard 1 of 4 is given twice: ${first} and ${first}`],
    [[partial, ...rest], `${partial}, shard 1 of 4, is partial`],
    [[reseeded, ...rest], foreign(reseeded, 'its stimulus, delays or options differ')],
    [[initialised, ...rest], foreign(initialised, 'its stimulus, delays or options differ')],
    [[adder, ...rest], foreign(adder, 'it is for another netlist')],
    [[half, ...rest], foreign(half, 'it is shard 1 of 2')],
  ])
    expect(await gatewheel('merge', ...paths)).toEqual({
      status: 2,
      stdout: '',
      stderr: expect.stringContaining(message),
    });
  expect((await gatewheel('faults', ...words, '--after', first)).stderr).toContain('is only shard 1 of 4');
});

test.each([
  ['--shard 0/2', 'there is no shard 0 of 2'],
  ['--shard 3/2', 'there is no shard 3 of 2'],
  ['--shard 2', '--shard takes I/N'],
  ['--jobs 0', '--jobs takes a whole number'],
  ['--checkpoint-interval 3', 'needs --checkpoint'],
  ['--slurm-time 5', 'needs --slurm'],
  ['--slurm 2 --shard 1/2', 'does not go with --shard'],
])('%s is refused', async (words, message) => {
  const { status, stderr } = await gatewheel('faults', stubborn, '--random', '5', ...words.split(' '));
  expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
});
