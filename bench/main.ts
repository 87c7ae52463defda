/** `npm run bench` runs every benchmark, and `npm run bench -- faults kernel` only those named. */
import { availableParallelism, cpus } from 'node:os';
import { resolve } from 'node:path';

const BENCHMARKS = [
  'faults',
  'concurrent',
  'simulation',
  'start-up',
  'threads',
  'campaign',
  'atpg',
  'liberty',
  'kernel',
];

const named = process.argv.slice(2);
const unknown = named.find((name) => !BENCHMARKS.includes(name));
if (unknown) {
  console.error(`There is no benchmark '${unknown}'; they are ${BENCHMARKS.join(', ')}.`);
  process.exit(2);
}
// The peers run in scratch folders.
if (process.env.GATEWHEEL_CORPUS) process.env.GATEWHEEL_CORPUS = resolve(process.env.GATEWHEEL_CORPUS);
console.log(`${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.version}`);
for (const name of named.length > 0 ? named : BENCHMARKS) await (await import(`./${name}.js`)).run();
