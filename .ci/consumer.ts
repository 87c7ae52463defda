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
// Some faults here have no test, so every vector is simulated. Only a run that is long enough starts threads.
const text = 'INPUT(a)\nINPUT(b)\nOUTPUT(y)\nn = NOT(a)\nnever = AND(a, n)\ny = OR(never, b)';
const netlist = await loadNetlist({ path: 'long.bench', text });
for (let random = 2e9; threads === 0; random *= 4) {
  if (random > 2e11) throw new Error('no thread was started');
  const { engine, summary }: FaultResult = await gradeFaults(netlist, { random, jobs: 2 });
  if (engine !== 'parallel' || summary.detected === 0)
    throw new Error(`the ${engine} engine detected ${summary.detected}`);
}
