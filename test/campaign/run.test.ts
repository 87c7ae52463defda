import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { subjectOf } from '../../src/api/faults.js';
import { Pacer } from '../../src/campaign/pacer.js';
import { runCampaign } from '../../src/campaign/run.js';
import { createConcurrentEngine } from '../../src/fault/concurrent/engine.js';
import { gradeFaults, loadNetlist } from '../../src/index.js';
import { finish } from '../support/engine-checks.js';
import { seededRandom } from '../support/random.js';
import { clockPorts, compileDesign, randomDesign, randomRows } from '../support/random-design.js';
import { scratchFolder } from '../support/scratch.js';
import { stubbornBench } from './campaigns.js';

const pools = vi.hoisted(() => []);
vi.mock('tinypool', async (original) => {
  const { Tinypool } = await original();
  return {
    Tinypool: class extends Tinypool {
      constructor(options) {
        super(options);
        pools.push(this);
      }
    },
  };
});

const scratch = scratchFolder();
const stubborn = await loadNetlist({ path: 'stubborn.bench', text: stubbornBench(200) });
const EAGER = { mostConcurrent: 1e6, threadSeconds: 1e-9, rangeSeconds: 0, splitSeconds: 0 };

/** Makes the clock of this thread race, so that the engines pause after every step and every chore is always due. */
function hurry() {
  let now = 0;
  vi.spyOn(performance, 'now').mockImplementation(() => (now += 1000));
  vi.spyOn(Pacer.prototype, 'whenDue').mockImplementation((chore) => chore());
}

afterEach(() => {
  vi.restoreAllMocks();
  pools.length = 0;
});

async function campaignOf(netlist, options) {
  const { setup, recipe, universe, identity } = await subjectOf(netlist, options, false);
  const faults = universe.representatives;
  const weights = () => ({ members: faults.map(() => 1), detectedBefore: 0, faults: faults.length });
  return { setup, recipe, faults, vectors: setup.stimulus.source.count, identity, weights };
}

/** What a result is made from, less what may differ without showing in it. */
function essence({ firstVector, detections, marks, activity, dictionary }) {
  const entries = Array.from({ length: dictionary.length / 3 }, (_, index) =>
    dictionary.slice(3 * index, 3 * index + 3),
  );
  return {
    verdicts: Array.from(firstVector, (vector, place) =>
      [vector, detections[place], marks[place] & (vector ? 2 : 3)].join(),
    ),
    activity: firstVector.includes(0) ? activity.join('') : '',
    dictionary: entries.map(String).sort().join(' '),
  };
}

/** One engine, all faults, one go: no part of the campaign's code. */
const plainly = ({ setup, faults }) => essence(finish(createConcurrentEngine(setup, { faults })));

describe('the choice of engine', () => {
  const design = randomDesign(3, { flipFlops: 3, cells: true, resets: true });
  const transition = { vectors: randomRows(3, design, 20), clocks: clockPorts(design), model: 'transition' };

  test('gives the concurrent engine only what the parallel one objects to, and says why', async () => {
    const netlist = compileDesign(design);
    const [auto, parallel, concurrent] = await Promise.all(
      ['auto', 'parallel', 'concurrent'].map((engine) => gradeFaults(netlist, { ...transition, engine })),
    );
    expect(auto.engines.map(({ engine, reason }) => [engine, reason])).toEqual([
      ['parallel', expect.stringContaining('synchronous')],
      ['concurrent', expect.stringContaining('clock')],
    ]);
    expect(auto.engines[0].faults + auto.engines[1].faults).toBe(auto.summary.collapsed.faults);
    expect(parallel.engines).toEqual(auto.engines);
    expect(concurrent.engines).toEqual([
      { engine: 'concurrent', faults: auto.summary.faults, reason: 'it was asked for' },
    ]);
    expect(auto.faults).toEqual(concurrent.faults);
  });

  test('refuses the parallel engine where it is not exact', async () => {
    const netlist = await loadNetlist('netlists/adder.xml', { delay: 'unit' });
    await expect(gradeFaults(netlist, { random: 5, engine: 'parallel' })).rejects.toThrow(/not be exact.*delays/);
    expect((await gradeFaults(netlist, { random: 5 })).engines).toMatchObject([
      { engine: 'concurrent', reason: /delays/ },
    ]);
  });

  test('names an engine even when nothing is left to simulate', async () => {
    const netlist = await loadNetlist('netlists/adder.xml');
    const after = await gradeFaults(netlist, { random: 2000 });
    expect(after.summary.faultCoverage).toBe(100);
    expect((await gradeFaults(netlist, { random: 5, after })).engines).toMatchObject([
      { engine: 'parallel', faults: 0 },
    ]);
  });
});

describe('threads', () => {
  const { below } = seededRandom(5);
  const rows = Array.from({ length: 3000 }, () =>
    Array.from({ length: 36 }, () => (below(200) ? below(2) : 'X')).join(''),
  );

  test.each([
    ['ranges of vectors, with N-detect', { scan: true, random: 5000, nDetect: 3 }],
    ['ranges of a vector file', { scan: true, vectors: scratch('rows.vectors', rows.join('\n')) }],
    ['faults on the parallel engine', { random: 4000, init: 0, nDetect: 2 }],
    ['faults on the concurrent engine, with a dictionary', { random: 40, engine: 'concurrent', dictionary: true }],
  ])('change no verdict: %s', async (_, options) => {
    const campaign = await campaignOf(stubborn, options);
    hurry();
    const { verdicts, partial } = await runCampaign(campaign, { ...options, jobs: 2 }, EAGER);
    expect([pools.length, partial]).toEqual([1, false]);
    expect(pools[0].completed).toBeGreaterThan(1);
    expect(pools[0].options.workerData.setup.circuit.inputLines.buffer).toBeInstanceOf(SharedArrayBuffer);
    expect(essence(verdicts)).toEqual(plainly(campaign));
  });

  test('are not started for a small job', async () => {
    await gradeFaults(stubborn, { random: 100, jobs: 8 });
    expect(pools).toEqual([]);
  });

  test('that die are an error, and the checkpoint stays good', async () => {
    const options = { scan: true, random: 1e12, jobs: 2, checkpoint: scratch('dead') };
    const campaign = await campaignOf(stubborn, options);
    const onProgress = () => pools[0]?.completed > 0 && void pools[0].threads[1]?.terminate();
    await expect(runCampaign(campaign, { ...options, onProgress }, EAGER)).rejects.toThrow(/a worker thread died/);
    expect((await runCampaign(campaign, { ...options, signal: AbortSignal.abort() })).partial).toBe(true);
  });
});

describe('a campaign that is stopped again and again ends as an unbroken one does', () => {
  async function check(name, netlist, options, tuning) {
    const campaign = await campaignOf(netlist, options);
    const expected = plainly(campaign);
    const { below } = seededRandom(name.length);
    hurry();
    for (let stops = 0; ; stops++) {
      const controller = new AbortController();
      // A fault that is simulated alone starts again after a stop, so the stops must get rarer.
      let calls = 2 + below(4 + stops);
      const onProgress = () => void (--calls === 0 && controller.abort());
      const running = { jobs: 1, checkpoint: scratch(name), onProgress, signal: controller.signal };
      const { verdicts, partial } = await runCampaign(campaign, { ...options, ...running }, tuning);
      const found = essence(verdicts);
      if (!partial) return [expect(found).toEqual(expected), expect(stops).toBeGreaterThan(0)];
      // What is reported on the way is true too.
      const wrong = found.verdicts.filter(
        (verdict, place) => parseInt(verdict) && parseInt(verdict) !== parseInt(expected.verdicts[place]),
      );
      expect(wrong).toEqual([]);
    }
  }

  test.each([
    ['patterns', { scan: true, random: 5000, nDetect: 4 }],
    ['frames', { random: 3000 }],
  ])('%s', (name, options) => check(name, stubborn, options, EAGER));

  test.each([1, 2, 3])('delays, latches and feedback, in portions: design %i', (seed) => {
    const features = { flipFlops: 4, cells: true, wildClocks: true, latches: true, tristates: true, feedback: true };
    const design = randomDesign(seed, { ...features, delays: 0.5 });
    const options = {
      vectors: randomRows(seed, design, 8),
      clocks: clockPorts(design),
      period: 10,
      dictionary: seed === 2,
    };
    return check(`design ${seed}`, compileDesign(design), options, { ...EAGER, mostConcurrent: 150 });
  });
});

describe('a checkpoint', () => {
  const options = { random: 50, checkpoint: scratch('saved') };

  test('of other inputs is refused with the reason, and left untouched', async () => {
    await gradeFaults(stubborn, options);
    const bytes = readFileSync(options.checkpoint);
    const other = await loadNetlist({ path: 'stubborn.bench', text: stubbornBench(200).replace('NAND', 'NOR') });
    for (const [netlist, change, reason] of [
      [other, {}, 'another netlist'],
      [stubborn, { seed: 2 }, 'another stimulus'],
      [stubborn, { init: 0 }, 'other options'],
      [stubborn, { nDetect: 2 }, 'other options'],
      [stubborn, { exclude: ['g7'] }, 'other options'],
      [stubborn, { shard: { index: 1, count: 2 } }, 'another shard or engine'],
      [stubborn, { engine: 'concurrent' }, 'another shard or engine'],
    ])
      await expect(gradeFaults(netlist, { ...options, ...change })).rejects.toThrow(`is a checkpoint for ${reason}`);
    expect(readFileSync(options.checkpoint)).toEqual(bytes);
  });

  test('that is damaged anywhere is refused, and left untouched', async () => {
    await gradeFaults(stubborn, options);
    const bytes = readFileSync(options.checkpoint);
    const { below } = seededRandom(1);
    for (const place of [
      0,
      21,
      22,
      40,
      87,
      100,
      bytes.length - 1,
      ...Array.from({ length: 8 }, () => below(bytes.length)),
    ]) {
      for (const damaged of [bytes.subarray(0, place), Buffer.from(bytes.with(place, bytes[place] ^ 1))]) {
        const checkpoint = scratch('damaged', damaged);
        await expect(gradeFaults(stubborn, { ...options, checkpoint })).rejects.toThrow(/damaged/);
        expect(readFileSync(checkpoint).equals(damaged)).toBe(true);
      }
    }
    const later = scratch('later', 'gatewheel-checkpoint 2\n');
    await expect(gradeFaults(stubborn, { ...options, checkpoint: later })).rejects.toThrow('needs a later gatewheel');
  });

  test('that can no longer be written is an error', async () => {
    const folder = scratch('vanishing');
    mkdirSync(folder);
    let calls = 0;
    const onProgress = () => void (++calls === 3 && rmSync(folder, { recursive: true }));
    hurry();
    const running = gradeFaults(stubborn, { random: 1e9, jobs: 1, checkpoint: `${folder}/saved`, onProgress });
    await expect(running).rejects.toThrow(/cannot write .*saved/);
    expect(existsSync(folder)).toBe(false);
  });

  test('that a kill left half written is cleared away, and nothing else is', async () => {
    const folder = scratch('littered');
    mkdirSync(folder);
    for (const name of ['saved.77-3.tmp', 'saved.tmp', 'other.77-3.tmp']) writeFileSync(`${folder}/${name}`, '');
    await gradeFaults(stubborn, { random: 5, checkpoint: `${folder}/saved` });
    expect(readdirSync(folder).sort()).toEqual(['other.77-3.tmp', 'saved', 'saved.tmp']);
  });
});

test('progress rises to the final figures, counting what earlier tests detected', async () => {
  const after = await gradeFaults(stubborn, { random: 10, seed: 9 });
  const calls = [];
  hurry();
  const { summary } = await gradeFaults(stubborn, {
    random: 3000,
    jobs: 1,
    after,
    onProgress: (call) => calls.push(call),
  });
  expect(calls[0]).toMatchObject({ vectorsDone: 0, detected: after.summary.detected, ended: false });
  const { faults, detected } = summary;
  expect(calls.at(-1)).toEqual({ vectorsDone: 3000, vectors: 3000, detected, faults, secondsLeft: 0, ended: true });
  for (const field of ['vectorsDone', 'detected']) {
    const values = calls.map((call) => call[field]);
    expect(values).toEqual(values.toSorted((first, second) => first - second));
    expect(new Set(values).size).toBeGreaterThan(3);
  }
  expect(calls.at(-2).secondsLeft).toBeGreaterThan(0);
});
