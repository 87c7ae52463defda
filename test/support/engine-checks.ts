import { expect } from 'vitest';
import { POSSIBLE, type FaultEngine, type FaultSetup, type FaultTask, type Verdicts } from '../../src/fault/engine.js';
import { faultUniverse, nameFault } from '../../src/fault/universe.js';
import { planStimulus } from '../../src/formats/stimulus/plan.js';
import { stimulusOf } from '../../src/formats/stimulus/recipe.js';
import { oracleFaults, oracleResponses, oracleVerdict, Unsettled, type OracleOptions } from './oracle.js';
import { clockPorts, compileDesign, type TestDesign } from './random-design.js';

export async function setupFor(netlist, stimulusOptions, { init = 'X', transition = false } = {}): Promise<FaultSetup> {
  const stimulus = await stimulusOf(
    await planStimulus(netlist, stimulusOptions, { launch: transition, report: () => {} }),
  );
  const { circuit, pins } = netlist;
  const model = transition ? 'transition' : 'stuck-at';
  const initial = '01X'.indexOf(init.toUpperCase());
  return { circuit, pins, stimulus, model, initial, observed: circuit.outputs, detectionLimit: 1, dictionary: false };
}

export function finish(engine: FaultEngine): Verdicts {
  while (engine.advance());
  engine.close();
  return engine.verdicts;
}

export function statusOf({ firstVector, marks }: Verdicts, place: number) {
  return firstVector[place] > 0 ? 'detected' : marks[place] & POSSIBLE ? 'possible' : 'undetected';
}

export function siteOf({ instance, pin, net }) {
  return instance === null ? `${pin} ${net}` : `${instance}/${pin}`;
}

/**
 * Holds an engine, run on one fault of each class, to the oracle's verdict on every fault. So it tests collapsing too.
 * Gives how many faults had each status.
 */
export async function checkAgainstOracle(
  design: TestDesign,
  rows: string[],
  options: OracleOptions,
  grade: (setup: FaultSetup, task: FaultTask) => Verdicts,
) {
  const tally = { detected: 0, possible: 0, undetected: 0, unsettled: 0, looped: 0 };
  let good: string[];
  try {
    good = oracleResponses(design, rows, options);
  } catch (error) {
    if (error instanceof Unsettled) return tally;
    throw error;
  }
  const netlist = compileDesign(design);
  const { scan, period } = options;
  const setup = await setupFor(netlist, { vectors: rows, clocks: clockPorts(design), scan, period }, options);
  const { classOf, representatives } = faultUniverse(netlist, setup.model);
  const verdicts = grade(setup, { faults: representatives });
  const found = new Map(
    Array.from(classOf, (own, fault) => [
      `${siteOf(nameFault(netlist, setup.model, fault))} ${fault & 1}`,
      `${statusOf(verdicts, own)} ${verdicts.firstVector[own] || null}`,
    ]),
  );
  const wanted = new Map(
    oracleFaults(design).map((fault) => {
      const name = `${fault.site} ${fault.value}`;
      const { status, vector, looped } = oracleVerdict(design, rows, good, fault, options);
      tally[status]++;
      tally.looped += +looped;
      return [name, status === 'unsettled' ? found.get(name) : `${status} ${vector}`];
    }),
  );
  expect(Object.fromEntries(found)).toEqual(Object.fromEntries(wanted));
  return tally;
}
