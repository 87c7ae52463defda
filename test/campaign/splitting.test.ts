import { expect, test } from 'vitest';
import { split } from '../../src/campaign/splitting.js';
import { createConcurrentEngine } from '../../src/fault/concurrent/engine.js';
import { createParallelEngine } from '../../src/fault/parallel/engine.js';
import { planParallel } from '../../src/fault/parallel/plan.js';
import { faultUniverse } from '../../src/fault/universe.js';
import { loadNetlist } from '../../src/index.js';
import { finish, setupFor } from '../support/engine-checks.js';
import { clockPorts, compileDesign, randomDesign, randomRows } from '../support/random-design.js';
import { stubbornBench } from './campaigns.js';

const ENGINES = { parallel: createParallelEngine, concurrent: createConcurrentEngine };

/** By place in the campaign: the verdict, and the entries of the dictionary. */
function verdictsOf(places: Int32Array, { firstVector, detections, marks, dictionary }) {
  const entries = Array.from(places, () => []);
  for (let at = 0; at < dictionary.length; at += 3) entries[dictionary[at]].push(`${dictionary.slice(at + 1, at + 3)}`);
  return Array.from(places, (place, index) => [
    place,
    `${firstVector[index]} ${detections[index]} ${marks[index] & (firstVector[index] ? 2 : 3)} ${entries[index].sort()}`,
  ]);
}

/** Splits after each of some steps, and the first part once more before it has run. */
function check(setup, faults: Int32Array, engine: keyof typeof ENGINES, steps: number[]) {
  const open = ({ places, snapshot }) =>
    ENGINES[engine](setup, { faults: places.map((place) => faults[place]) }, snapshot);
  const run = (portion, [step, ...later]: number[]) => {
    const running = open(portion);
    expect(running.vectorsDone).toBe(portion.snapshot?.vectorsDone ?? 0);
    let goesOn = step !== undefined;
    for (let done = 0; done < step && goesOn; done++) goesOn = running.step();
    if (!goesOn) return verdictsOf(portion.places, finish(running));
    const [first, ...others] = split({ ...portion, snapshot: running.snapshot() }, 2);
    running.close();
    return [...split(first, 2), ...others].flatMap((part) => run(part, later));
  };
  const whole = { engine, places: faults.map((_, place) => place), weight: 1, snapshot: undefined };
  expect(new Map(run(whole, steps))).toEqual(new Map(run(whole, [])));
}

test.each([1, 2, 3, 4, 5, 6])('the parts of a concurrent pass go on as the whole would: design %i', async (seed) => {
  const features = { flipFlops: 4, cells: true, wildClocks: true, latches: true, tristates: true, feedback: true };
  const design = randomDesign(seed, { ...features, delays: 0.5 });
  const netlist = compileDesign(design);
  const stimulus = { vectors: randomRows(seed, design, 12), clocks: clockPorts(design), period: 10 };
  const setup = await setupFor(netlist, stimulus, { init: '0', transition: seed % 2 === 0 });
  const faults = faultUniverse(netlist, setup.model).representatives;
  check({ ...setup, detectionLimit: 2, dictionary: seed % 3 === 0 }, faults, 'concurrent', [3, 4]);
});

test.each([
  ['stuck-at faults from 0', { init: '0' }],
  ['transition faults', { init: '0', transition: true }],
  ['stuck-at faults from X', { init: 'X' }],
])('the parts of a parallel run go on as the whole would: %s', async (_, options) => {
  const netlist = await loadNetlist({ path: 'stubborn.bench', text: stubbornBench(200) });
  const setup = await setupFor(netlist, { random: 3000 }, options);
  const plan = planParallel(setup);
  const faults = faultUniverse(netlist, setup.model).representatives.filter((fault) => !plan.objection(fault));
  check({ ...setup, detectionLimit: 3, dictionary: true }, faults, 'parallel', [2, 2]);
});

test('a concurrent pass is split between cones, in whatever order the file has their gates', async () => {
  const stages = Array.from({ length: 20 }, (_, stage) =>
    ['a', 'b'].map((chain) => `${chain}${stage + 1} = DFF(${chain}${stage})`),
  );
  const text = ['INPUT(a0)', 'INPUT(b0)', 'OUTPUT(a20)', 'OUTPUT(b20)', ...stages.flat()].join('\n');
  const netlist = await loadNetlist({ path: 'chains.bench', text });
  const setup = await setupFor(netlist, { random: 5 }, { init: '0' });
  const faults = faultUniverse(netlist, setup.model).representatives;
  const engine = createConcurrentEngine(setup, { faults });
  engine.step();
  const places = faults.map((_, place) => place);
  const parts = split({ engine: 'concurrent', places, weight: 1, snapshot: engine.snapshot() }, 2);
  engine.close();
  const { inputs, inputStart, inputLines } = setup.circuit;
  const chainOf = (line: number) => (inputs.includes(line) ? line : chainOf(inputLines[inputStart[line]]));
  const chainsIn = (part) => new Set(part.places.map((place) => chainOf(setup.pins.line[faults[place] >> 1]))).size;
  expect(parts.map(chainsIn)).toEqual([1, 1]);
});

test('a portion is split where half of its measured work lies', () => {
  const verdicts = { firstVector: [0, 0, 0, 0], detections: [0, 0, 0, 0], marks: [0, 0, 0, 0], dictionary: [] };
  const snapshot = { vectorsDone: 9, verdicts, positions: Float64Array.of(0.9, 0, 0.8, 0.7) };
  const parts = split({ engine: 'parallel', places: Int32Array.of(10, 11, 12, 13), weight: 1, snapshot }, 2);
  expect(parts.map(({ places, vectorsDone }) => [[...places], vectorsDone])).toEqual([
    [[11], 9],
    [[10, 12, 13], 9],
  ]);
});
