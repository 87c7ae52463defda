/**
 * Runs the bundled command on some samples, and saves what V8 compiled for them; see src/cli/launcher.ts. A cache of every
 * function would take longer to load than it saves. The commands print, so this runs as a process of its own.
 */
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { Script } from 'node:vm';

const COUNTER = 'netlists/counter/counter.v --lib netlists/counter/cells.v';
const RUNS = [
  `sim ${COUNTER} --sdf netlists/counter/counter.sdf --random 10 --responses -`,
  `faults ${COUNTER} --random 10 --init 0`,
  `faults ${COUNTER} --random 10 --scan`,
  `faults ${COUNTER} --random 10 --engine concurrent`,
];

const filename = resolve('dist/command.js');
const script = new Script(readFileSync(filename, 'latin1'), { filename });
const require = createRequire(filename);
// V8 takes a cache only under the flags that it was made with, and the launcher loads it before the command sets any.
require('node:v8').setFlagsFromString = () => {};
for (const run of RUNS) {
  process.argv = [process.execPath, filename, ...run.split(' ')];
  script.runInThisContext()(require, filename);
  const [status] = await once(process, 'beforeExit');
  if (status !== 0) throw new Error(`gatewheel ${run} exited with ${status}`);
  // So that the next run ends with an event of its own.
  await setImmediate();
}
writeFileSync('dist/command.cache', script.createCachedData());
