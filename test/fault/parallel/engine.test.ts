import { deserialize, serialize } from 'node:v8';
import { describe, expect, test } from 'vitest';
import { createParallelEngine } from '../../../src/fault/parallel/engine.js';
import { planParallel } from '../../../src/fault/parallel/plan.js';
import { checkAgainstOracle, finish, setupFor } from '../../support/engine-checks.js';
import { clockPorts, compileDesign, IMPLICIT, randomDesign, randomRows } from '../../support/random-design.js';
import { seededRandom } from '../../support/random.js';
import {
  checkAgainstConcurrent,
  checkAgainstEvents,
  comparable,
  forEachSeed,
  gradeByPlan,
  seeds,
  takenFaults,
} from './checks.js';
import { randomSteps } from './random-steps.js';

const library = { flipFlops: 4, cells: true, resets: true };

/** Adds what a synchronous design may also have: both edges, a second clock, a clock as data, a reset synchroniser. */
function embellished(seed: number, features) {
  const design = randomDesign(seed, features);
  if (!features.extras) return design;
  const { chance, pick } = seededRandom(seed + 5);
  const flipFlops = design.gates.filter(({ type }) => type === 'flip-flop');
  const add = (type, inputs, output, more = {}) =>
    design.gates.push({ name: `g${output}`, type, inputs, output, ...more });
  for (const flipFlop of flipFlops) {
    if (chance(0.25)) flipFlop.active = 0;
    if (chance(0.15)) flipFlop.inputs[1] = 'clockLow';
  }
  if (flipFlops.length > 0 && chance(0.4)) {
    const second = pick(['clock2', IMPLICIT]);
    design.clocks.push(second);
    pick(flipFlops).inputs[1] = second;
  }
  if (chance(0.3)) {
    add('xor', ['clockB', 'q0'], 'mixed');
    design.outputs.push('mixed');
  }
  if (chance(0.3)) {
    add('and', ['reset', 'i0'], 'decoded');
    for (const flipFlop of flipFlops) if (flipFlop.clear && chance(0.6)) flipFlop.inputs[2] = 'decoded';
  } else if (chance(0.5)) {
    add('flip-flop', ['i1', 'clockA', 'reset'], 'synchronised', { active: 1, clear: 1 });
    add('not', ['synchronised'], 'synchronisedHigh');
    for (const flipFlop of flipFlops)
      if (flipFlop.clear && flipFlop.preset === undefined) flipFlop.inputs[2] = 'synchronisedHigh';
  }
  return design;
}

describe('equals the serial oracle', () => {
  test.each([
    ['combinational', { cells: true }, {}],
    ['sequential', { flipFlops: 3 }, {}],
    ['cells, a clock tree and resets', library, {}],
    ['scan', library, { scan: true }],
    ['launch on capture', library, { scan: true, transition: true }],
    ['transition faults in a sequence', library, { transition: true }],
    ['several clocks, both edges and synchronised resets', { ...library, extras: true }, {}],
  ])('%s', async (_, features, options) => {
    const taken = { parallel: 0, concurrent: 0 };
    let detected = 0;
    await forEachSeed(6, async (seed) => {
      const design = embellished(seed, features);
      const rows = randomRows(seed, design, 10, { unknowns: seed % 2 ? 0 : 0.08, scan: options.scan });
      const grade = (setup, task) => gradeByPlan(setup, task, taken);
      detected += (await checkAgainstOracle(design, rows, { ...options, init: 'X01'[seed % 3] }, grade)).detected;
    });
    expect(detected).toBeGreaterThan(10 * seeds(6).length);
    expect(taken.parallel).toBeGreaterThan(2 * taken.concurrent);
  });
});

/** A setup that varies with the seed in all that a campaign can ask for. */
async function variedSetup(seed: number, features, options) {
  const { pick, chance, below } = seededRandom(seed + 9);
  const design = embellished(seed, features);
  const netlist = compileDesign(design);
  const { scan, steps, count = pick([12, 40, 150]) } = options;
  const unknowns = pick([0, 0, 0.02, 0.1]);
  const rows =
    !steps && chance(0.3) ? { random: count, seed } : { vectors: randomRows(seed, design, count, { unknowns, scan }) };
  const hold = chance(0.2) ? { i0: pick(['0', '1', 'X']) } : {};
  const stimulusOptions = { ...rows, hold, scan, clocks: clockPorts(design), period: chance(0.3) ? 10 : undefined };
  const setup = await setupFor(netlist, stimulusOptions, { init: pick(['X', '0', '1']), transition: chance(0.4) });
  const { circuit } = netlist;
  const resets = [design.inputs.indexOf('reset')];
  const stepOptions = { count, scan, unknowns, unknownControls: pick([0, 0, 0.05]) };
  return {
    ...setup,
    stimulus: steps ? randomSteps(seed, circuit, setup.stimulus.clocks, resets, stepOptions) : setup.stimulus,
    observed: chance(0.3) ? Int32Array.of(circuit.outputs[0], below(circuit.gateCount)) : circuit.outputs,
    detectionLimit: pick([1, 1, 3, Infinity]),
    dictionary: chance(0.3),
  };
}

describe('equals the concurrent engine in verdicts, counts, dictionary and activity', () => {
  test.each([
    ['combinational', { cells: true, gates: 40 }, {}],
    ['sequential', { flipFlops: 6, gates: 40 }, {}],
    ['scan', { ...library, gates: 30 }, { scan: true }],
    ['scan with the implicit clock', { flipFlops: 5, gates: 30 }, { scan: true }],
    [
      'lone tristate drivers and wild clocks, where it applies',
      { ...library, extras: true, tristates: true, gates: 6 },
      {},
    ],
    ['several clocks', { ...library, extras: true }, {}],
    ['several clocks under scan', { ...library, extras: true }, { scan: true }],
    ['inputs that change at any time', { ...library, extras: true }, { steps: true }],
    ['an implicit clock that pauses', { flipFlops: 4 }, { steps: true }],
    ['masked scan patterns', { ...library, extras: true }, { steps: true, scan: true }],
  ])('%s', async (_, features, options) => {
    let [exact, detected, simulated] = [0, 0, 0];
    await forEachSeed(10, async (seed) => {
      const setup = await variedSetup(seed, features, options);
      const count = checkAgainstConcurrent(setup);
      exact += +(count >= 0);
      detected += Math.max(0, count);
      simulated += +checkAgainstEvents(setup);
    });
    expect(Math.min(exact, simulated)).toBeGreaterThanOrEqual(seeds(10).length / 4);
    expect(detected).toBeGreaterThan(10 * exact);
  });

  test.each([
    ['patterns', { ...library, gates: 30 }, { scan: true, count: 1100 }],
    ['frames', { ...library, gates: 30, extras: true }, { count: 600 }],
    ['steps', library, { steps: true, count: 400 }],
    ['faults', { flipFlops: 20, cells: true, gates: 300 }, { count: 140 }],
  ])('with more %s than there are lanes', async (_, features, options) => {
    let detected = 0;
    await forEachSeed(
      2,
      async (seed) => (detected += checkAgainstConcurrent(await variedSetup(seed, features, options))),
    );
    expect(detected).toBeGreaterThan(100);
  });
});

test.each([
  ['patterns', { scan: true, count: 1500 }],
  ['frames', { count: 1200 }],
  ['steps', { steps: true, count: 500 }],
])('goes on from a snapshot after any block of %s', async (_, options) => {
  let resumed = 0;
  await forEachSeed(4, async (seed) => {
    const setup = await variedSetup(seed, { ...library, gates: 30 }, options);
    const task = { faults: takenFaults(setup) };
    if (task.faults === undefined) return;
    let engine = createParallelEngine(setup, task);
    while (engine.step()) {
      // A snapshot from before the first vector starts again.
      if (engine.vectorsDone === 0) continue;
      const snapshot = deserialize(serialize(engine.snapshot()));
      engine.close();
      engine = createParallelEngine(setup, task, snapshot);
      resumed++;
    }
    expect(comparable(finish(engine))).toEqual(comparable(finish(createParallelEngine(setup, task))));
  });
  expect(resumed).toBeGreaterThan(3);
});

test('ranges of independent vectors add up to the whole', async () => {
  await forEachSeed(4, async (seed) => {
    const design = randomDesign(seed, { ...library, gates: 30 });
    const rows = seed % 2 ? { random: 700, seed } : { vectors: randomRows(seed, design, 700, { scan: true }) };
    const plain = await setupFor(
      compileDesign(design),
      { ...rows, scan: true, clocks: ['clock'] },
      { transition: seed > 2 },
    );
    const setup = { ...plain, detectionLimit: Infinity };
    expect(planParallel(setup)).toMatchObject({ independentVectors: true });
    const faults = takenFaults(setup);
    const cuts = [0, 5, 77, 650, 700];
    const parts = cuts
      .slice(1)
      .map((end, part) => finish(createParallelEngine(setup, { faults, vectors: { start: cuts[part], end } })));
    const whole = finish(createParallelEngine(setup, { faults }));
    expect(whole.detections).toEqual(
      whole.detections.map((_, place) => parts.reduce((sum, part) => sum + part.detections[place], 0)),
    );
    expect(whole.firstVector).toEqual(
      whole.firstVector.map((_, place) => parts.map((part) => part.firstVector[place]).find(Boolean) ?? 0),
    );
  });
});

test('two engines on one circuit can run by turns', async () => {
  const setup = await variedSetup(1, { flipFlops: 5, gates: 30 }, { count: 1200 });
  const task = { faults: takenFaults(setup) };
  const alone = comparable(finish(createParallelEngine(setup, task)));
  const engines = [createParallelEngine(setup, task), createParallelEngine(setup, task)];
  while (engines.filter((engine) => engine.step()).length > 0);
  expect(engines.map((engine) => comparable(finish(engine)))).toEqual([alone, alone]);
});

test('a long run, which works out only the part of the circuit that it needs, misses no rare detection', async () => {
  let late = 0;
  await forEachSeed(3, async (seed) => {
    const design = randomDesign(seed, { flipFlops: 40, cells: true, gates: 200 });
    const setup = await setupFor(compileDesign(design), { random: 100_000, seed, scan: true });
    const task = { faults: takenFaults(setup) };
    const verdicts = finish(createParallelEngine(setup, task));
    // With a dictionary every block is worked out in full.
    const inFull = finish(createParallelEngine({ ...setup, dictionary: true }, task));
    expect(comparable(verdicts)).toEqual({ ...comparable(inFull), dictionary: [] });
    late += verdicts.firstVector.filter((vector) => vector > 5000).length;
  });
  expect(late).toBeGreaterThan(3);
});
