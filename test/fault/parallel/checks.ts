import { expect } from 'vitest';
import { createConcurrentEngine } from '../../../src/fault/concurrent/engine.js';
import { emptyVerdicts, POSSIBLE, type FaultSetup, type FaultTask, type Verdicts } from '../../../src/fault/engine.js';
import { cycleSimulator } from '../../../src/fault/parallel/cycle-simulator.js';
import { createParallelEngine } from '../../../src/fault/parallel/engine.js';
import { planParallel } from '../../../src/fault/parallel/plan.js';
import { SimulatorDriver } from '../../../src/logic/driver.js';
import { LogicSimulator } from '../../../src/logic/simulator.js';
import { formatValues } from '../../../src/netlist/values.js';
import { openStimulus, tickOf } from '../../../src/netlist/vector-player.js';
import { finish } from '../../support/engine-checks.js';

export function seeds(usual: number) {
  return Array.from({ length: Number(process.env.GATEWHEEL_SEEDS ?? usual) }, (_, index) => index + 1);
}

export async function forEachSeed(usual: number, check: (seed: number) => unknown) {
  for (const seed of seeds(usual)) {
    try {
      await check(seed);
    } catch (error) {
      throw Object.assign(error, { message: `seed ${seed}: ${error.message}` });
    }
  }
}

/** Every fault that the plan has no objection to; undefined if it is not exact. */
export function takenFaults(setup: FaultSetup) {
  const plan = planParallel(setup);
  if (!plan.exact) return undefined;
  return Int32Array.from({ length: 2 * setup.pins.count }, (_, fault) => fault).filter(
    (fault) => !plan.objection(fault),
  );
}

/** As `auto` does it, counting the faults that each engine takes. */
export function gradeByPlan(setup: FaultSetup, { faults }: FaultTask, taken = { parallel: 0, concurrent: 0 }) {
  const plan = planParallel(setup);
  const verdicts = emptyVerdicts(faults.length, 0);
  for (const [name, create] of Object.entries({ parallel: createParallelEngine, concurrent: createConcurrentEngine })) {
    const places = [...faults.keys()].filter(
      (place) => (plan.exact && !plan.objection(faults[place])) === (name === 'parallel'),
    );
    if (places.length === 0) continue;
    taken[name] += places.length;
    const part = finish(create(setup, { faults: Int32Array.from(places, (place) => faults[place]) }));
    places.forEach((place, index) => {
      verdicts.firstVector[place] = part.firstVector[index];
      verdicts.marks[place] = part.marks[index];
    });
  }
  return verdicts;
}

/** All that engines must agree on. */
export function comparable({ firstVector, detections, marks, activity, dictionary }: Verdicts) {
  const entries = Array.from({ length: dictionary.length / 3 }, (_, entry) =>
    dictionary.slice(3 * entry, 3 * entry + 3).join(),
  );
  return {
    faults: Array.from(
      firstVector,
      (vector, place) => `${place}: ${vector} ${vector ? detections[place] : marks[place] & POSSIBLE}`,
    ),
    activity: firstVector.includes(0) ? [...activity] : undefined,
    dictionary: entries.sort(),
  };
}

/** Holds the parallel engine to the concurrent one. Gives the number of faults detected, or -1 if the plan declines. */
export function checkAgainstConcurrent(setup: FaultSetup, every = 1) {
  const faults = takenFaults(setup)?.filter((_, place) => place % every === 0);
  if (faults === undefined) return -1;
  const verdicts = finish(createParallelEngine(setup, { faults }));
  expect(comparable(verdicts)).toEqual(comparable(finish(createConcurrentEngine(setup, { faults }))));
  return verdicts.firstVector.filter(Boolean).length;
}

/** Holds the cycle simulator to the event simulator. False if it declines. */
export function checkAgainstEvents({ circuit, stimulus, initial }: FaultSetup) {
  const simulator = cycleSimulator(circuit, stimulus, initial);
  if (simulator === undefined) return false;
  const text = (values, expected, states, vector) =>
    `${vector} ${states} ${formatValues(values)} ${expected && formatValues(expected)}`;
  const [found, wanted] = [[], []];
  const count = simulator.run((...read) => found.push(text(...read)));
  let vector = 1;
  const events = new LogicSimulator(circuit, undefined, { initial, tick: tickOf(circuit, stimulus) });
  const driver = new SimulatorDriver(events, (...read) => wanted.push(text(...read, vector)));
  for (const player = openStimulus(circuit, stimulus); player.play(driver);) vector++;
  expect([count, found]).toEqual([vector - 1, wanted]);
  return true;
}
