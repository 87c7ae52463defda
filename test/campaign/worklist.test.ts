import { expect, test } from 'vitest';
import { subjectOf } from '../../src/api/faults.js';
import { pack, unpack } from '../../src/campaign/packing.js';
import { shareFaults } from '../../src/campaign/shares.js';
import { startingWork, Worklist } from '../../src/campaign/worklist.js';
import { createConcurrentEngine } from '../../src/fault/concurrent/engine.js';
import { createParallelEngine } from '../../src/fault/parallel/engine.js';
import { loadNetlist } from '../../src/index.js';
import { finish } from '../support/engine-checks.js';
import { seededRandom } from '../support/random.js';
import { stubbornBench } from './campaigns.js';

const netlist = await loadNetlist({ path: 'stubborn.bench', text: stubbornBench(200) });
const ENGINES = { parallel: createParallelEngine, concurrent: createConcurrentEngine };
const throughBytes = (value) => unpack(Buffer.concat(pack(value)));

test('packing keeps every kind of value that a snapshot has', () => {
  const value = {
    arrays: [Uint8Array.of(1, 2, 3).subarray(1), Int32Array.of(-1), Float64Array.of(NaN, 0.1), new Int32Array()],
    numbers: [1, 2 ** 53, -Infinity],
    rest: [Infinity, 'line\nend', null, true, [], { fraction: 1 / 3 }],
  };
  expect(throughBytes(value)).toEqual(value);
});

test('an array that several portions share is stored once', () => {
  const state = new Uint8Array(10_000).fill(7);
  const value = { first: { state }, second: { state } };
  expect(throughBytes(value)).toEqual(value);
  expect(Buffer.concat(pack(value)).length).toBeLessThan(11_000);
});

test.each([
  ['ranges of vectors', { scan: true, random: 8000 }],
  ['ranges of vectors, with N-detect', { scan: true, random: 8000, nDetect: 5 }],
  ['portions of faults', { random: 3000, init: 0, nDetect: 2 }],
  ['portions on the concurrent engine', { random: 30, engine: 'concurrent', nDetect: 2 }],
])('%s may be cut, finished, stopped and lost in any order', async (_, options) => {
  const { setup, universe } = await subjectOf(netlist, options, false);
  const faults = universe.representatives;
  const shares = await shareFaults(setup, faults, options.engine ?? 'auto');
  const expected = finish(ENGINES[shares[0].engine](setup, { faults }));
  for (let seed = 1; seed <= Number(process.env.GATEWHEEL_SEEDS ?? 3); seed++) {
    const { below, chance } = seededRandom(seed);
    let work = new Worklist(setup.detectionLimit, options.random, startingWork(setup, shares, options.random, 1e6));
    const running = [];
    while (!work.isFinished) {
      if (running.length === 0) work.spread(1 + below(4));
      const taken = running.length < 4 && work.take(() => 1 + below(2000));
      if (taken) {
        const task = { faults: taken.places.map((place) => faults[place]), vectors: taken.vectors };
        running.push({ portion: taken, engine: ENGINES[taken.engine](setup, task, taken.snapshot) });
      }
      if (running.length === 0 || chance(0.4)) continue;
      const place = below(running.length);
      const { portion, engine } = running[place];
      const goesOn = engine.step();
      if (goesOn && chance(0.5)) portion.snapshot = engine.snapshot();
      if (!goesOn) work.finish(portion, engine.verdicts);
      else if (chance(0.2)) work.putBack(portion, engine.snapshot());
      else if (chance(0.8)) continue;
      else {
        const saved = throughBytes({ verdicts: work.verdicts, portions: work.portions() });
        work = new Worklist(setup.detectionLimit, options.random, saved);
        for (const lost of running.splice(0)) lost.engine.close();
      }
      running.splice(place, 1)[0]?.engine.close();
    }
    const { firstVector, detections, activity } = work.verdicts;
    expect({ firstVector, detections, activity }).toEqual({
      firstVector: expected.firstVector,
      detections: expected.detections,
      activity: expected.activity,
    });
  }
});

test('no pass of the concurrent engine gets more faults than its bound', async () => {
  const { setup, universe } = await subjectOf(netlist, { random: 5 }, false);
  const shares = await shareFaults(setup, universe.representatives, 'concurrent');
  for (const most of [1, 7, 100, 333, 500]) {
    const sizes = startingWork(setup, shares, 5, most).portions.map(({ places }) => places.length);
    expect(Math.max(...sizes)).toBeLessThanOrEqual(most);
    expect(sizes.length).toBe(Math.ceil(universe.representatives.length / most));
  }
});
