// Compiled and run against the installed package, so it has only what a user's program has.
import { gradeFaults, loadNetlist, type FaultResult } from 'gatewheel';
import { Simulation } from 'gatewheel/kernel';

declare const process: { on(event: 'worker', listener: () => void): void };

const simulation = new Simulation();
simulation.schedule(3, () => {});
simulation.run();
if (simulation.now !== 3) throw new Error('the kernel did not run');

let threads = 0;
process.on('worker', () => threads++);
// The tied gate is never detected, so the run is long enough to start threads.
const text = 'INPUT(a)\nINPUT(b)\nOUTPUT(y)\nn = NOT(a)\nnever = AND(a, n)\ny = OR(never, b)';
const result: FaultResult = await gradeFaults(await loadNetlist({ path: 'long.bench', text }), {
  random: 2e9,
  jobs: 2,
});
if (result.engine !== 'parallel' || threads === 0) throw new Error(`${result.engine} engine, ${threads} threads`);
