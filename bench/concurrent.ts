/** The concurrent engine with delays, against the event simulator run once for each fault. */
import { join } from 'node:path';
import { prepareSetup } from '../src/api/fault-setup.js';
import { faultUniverse } from '../src/fault/universe.js';
import { createConcurrentEngine } from '../src/fault/concurrent/engine.js';
import type { FaultSetup } from '../src/fault/engine.js';
import { loadNetlist } from '../src/index.js';
import { SimulatorDriver } from '../src/logic/driver.js';
import { LogicSimulator } from '../src/logic/simulator.js';
import { X } from '../src/netlist/values.js';
import { openStimulus } from '../src/netlist/vector-player.js';
import { GATEWHEEL, measureOnce, pathFrom, printTable, ratio, seconds } from './measure.js';

const SAMPLED_FAULTS = 100;

function cpuSeconds(work: () => void): number {
  const before = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e6;
}

/** Plays vectors until `stops` says so, and gives that vector's number, or 0. */
function playUntil(
  { circuit, pins, stimulus }: FaultSetup,
  fault: number | undefined,
  stops: (outputs: Uint8Array, vector: number) => boolean,
): number {
  const injected = fault === undefined ? undefined : { pins, pin: fault >> 1, value: fault & 1, transition: false };
  let [vector, stopped] = [0, false];
  const driver = new SimulatorDriver(
    new LogicSimulator(circuit, undefined, { fault: injected }),
    (outputs) => (stopped = stops(outputs, vector++)),
  );
  const player = openStimulus(circuit, stimulus);
  while (!stopped && player.play(driver));
  return stopped ? vector : 0;
}

export async function run(): Promise<void> {
  const corpus = pathFrom('GATEWHEEL_CORPUS', 'the concurrent engine with delays');
  if (!corpus) return;
  const netlist = await loadNetlist(join(corpus, 'iscas89/s5378.bench'), { delay: 'unit' });
  const { setup } = await prepareSetup(netlist, { random: 1000 });
  const faults = faultUniverse(netlist, 'stuck-at').representatives;
  const engine = createConcurrentEngine(setup, { faults });
  const concurrent = cpuSeconds(() => {
    while (engine.advance());
  });

  const good: Uint8Array[] = [];
  playUntil(setup, undefined, (outputs) => good.push(outputs.slice()) < 0);
  const sampled = cpuSeconds(() => {
    for (let index = 0; index < SAMPLED_FAULTS; index++) {
      const place = Math.floor(((index + 0.5) * faults.length) / SAMPLED_FAULTS);
      const first = playUntil(setup, faults[place], (outputs, vector) =>
        outputs.some((value, point) => value < X && good[vector][point] === 1 - value),
      );
      if (first !== engine.verdicts.firstVector[place]) throw new Error(`the two disagree on fault ${faults[place]}`);
    }
  });
  const serial = (sampled * faults.length) / SAMPLED_FAULTS;
  const large = measureOnce([
    ...GATEWHEEL,
    'faults',
    join(corpus, 'iscas89/s38417.bench'),
    '--delay',
    'unit',
    '--random',
    '200',
    '--init',
    '0',
    '--jobs',
    '1',
  ]);
  printTable(
    'The concurrent engine with unit delays',
    ['Work', 'One fault at a time', 'Concurrent', 'Ratio', 'Peak memory'],
    [
      [
        `s5378, 1,000 vectors (from ${SAMPLED_FAULTS} faults)`,
        seconds(serial),
        seconds(concurrent),
        ratio(serial / concurrent),
      ],
      ['s38417, 200 vectors, `--init 0`', '', seconds(large.cpu), '', `${large.memory.toFixed(0)} MiB`],
    ],
  );
}
