/** HOPE's results in the corpus, and the means to hold a fault engine to them. */
import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { loadNetlist } from '../../src/api/load.js';
import type { FaultSetup, FaultTask, Verdicts } from '../../src/fault/engine.js';
import { faultUniverse, nameFault } from '../../src/fault/universe.js';
import { corpusPath } from './corpus.js';
import { setupFor, statusOf } from './engine-checks.js';

export function corpusLines(...parts: string[]) {
  return readFileSync(corpusPath(...parts), 'utf8')
    .split('\n')
    .map((line) => line.trim())
    .filter(Boolean);
}

export function expectedRuns() {
  const summary = JSON.parse(readFileSync(corpusPath('expected/summary.json'), 'utf8'));
  return Object.entries(summary).flatMap(([circuit, { netlist, collapsedFaults, runs }]) =>
    Object.entries(runs).map(([run, counts]) => ({
      circuit,
      run,
      path: corpusPath(netlist),
      vectors: corpusPath('expected', circuit, 'vectors.txt'),
      init: run === 'init-0' ? '0' : 'x',
      collapsedFaults,
      ...counts,
      responses: () => corpusLines('expected', circuit, `${run}.responses.txt`).map((line) => line.toUpperCase()),
      undetected: () => corpusLines('expected', circuit, `${run}.undetected.txt`),
    })),
  );
}

/** The classes of some faults in the corpus's notation, sorted. */
export function classesOf(netlist, universe, lines: string[]) {
  const classes = new Map();
  for (let fault = 0; fault < universe.count; fault++) {
    const { instance, pin, net } = nameFault(netlist, 'stuck-at', fault);
    let names = [`${net}->${instance}`];
    if (['Y', 'Q', 'input'].includes(pin)) names = [net];
    else if (pin === 'output') names = [`${net}->${net}_PO`];
    else if (pin === 'D') names.push(`${instance}_DUMMY->${instance}`, `${instance}_ppo`, `${net}->${instance}_ppo`);
    // A net that is twice on one gate has one name for two pins.
    for (const name of names.map((each) => `${each} /${fault & 1}`))
      classes.set(name, [...(classes.get(name) ?? []), universe.classOf[fault]]);
  }
  return lines.map((line) => classes.get(line)?.shift() ?? line).sort();
}

export async function checkExpectedRun(run, grade: (setup: FaultSetup, task: FaultTask) => Verdicts) {
  const netlist = await loadNetlist(run.path);
  const universe = faultUniverse(netlist, 'stuck-at');
  const verdicts = grade(await setupFor(netlist, { vectors: run.vectors }, run), { faults: universe.representatives });
  const statuses = Array.from(universe.representatives, (_, place) => statusOf(verdicts, place));
  const count = (status: string) => statuses.filter((each) => each === status).length;
  expect([statuses.length, count('detected'), count('possible')]).toEqual([
    run.collapsedFaults,
    run.detected,
    run.possible,
  ]);
  const left = [...statuses.keys()].filter((place) => statuses[place] !== 'detected');
  expect(left.sort()).toEqual(classesOf(netlist, universe, run.undetected()));
}
