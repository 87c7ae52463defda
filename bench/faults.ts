/**
 * Fault simulation against HOPE and FSIM, whole processes, with the counts compared; and a million gates.
 *
 * GATEWHEEL_HOPE is HOPE 2.0 as it comes. GATEWHEEL_FSIM is FSIM's kernel behind a driver that is run as
 * `fsim CIRCUIT.bench COUNT SEED`, makes its vectors as src/netlist/random-vectors.ts does, and prints HOPE's lines
 * "Number of collapsed faults : N" and "Number of detected faults : N".
 */
import { readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { randomVectors } from '../src/netlist/random-vectors.js';
import { formatValues } from '../src/netlist/values.js';
import {
  GATEWHEEL,
  geometricMean,
  inScratchFolder,
  measureInTurn,
  pathFrom,
  printTable,
  ratio,
  seconds,
} from './measure.js';
import type { Job } from './measure.js';

const SEED = 1;
const LARGE = ['iscas89/s38417', 'iscas89/s38584', 'itc99/b15', 'itc99/b17'];

interface Work {
  readonly circuit: string;
  readonly vectors: number;
  /** The first state of a sequential run; without it the run is under scan. */
  readonly init?: '0' | 'x';
  readonly engine?: 'concurrent';
}

const TABLES: Record<string, readonly Work[]> = {
  'Sequential faults from `--init 0`': LARGE.map((circuit) => ({ circuit, vectors: 2000, init: '0' })),
  'Sequential faults from `--init x`, and long runs': [
    ...LARGE.map((circuit): Work => ({ circuit, vectors: 2000, init: 'x' })),
    { circuit: 'itc99/b14', vectors: 10_000, init: '0' },
    { circuit: 'iscas89/s35932', vectors: 10_000, init: '0' },
  ],
  'Scan faults': [
    { circuit: 'iscas85/c7552', vectors: 10_000_000 },
    { circuit: 'iscas89/s38417', vectors: 4_000_000 },
    { circuit: 'iscas89/s38584', vectors: 4_000_000 },
    { circuit: 'itc99/b17', vectors: 100_000 },
  ],
  'The concurrent engine at zero delay': [
    { circuit: 'iscas89/s5378', vectors: 1000, init: '0', engine: 'concurrent' },
    { circuit: 'itc99/b14', vectors: 1000, init: '0', engine: 'concurrent' },
  ],
};

function gatewheelJob(path: string, { vectors, init, engine }: Omit<Work, 'circuit'>): Job {
  const isSequential = /\bDFF\b/.test(readFileSync(path, 'latin1'));
  const mode = init ? ['--init', init] : isSequential ? ['--scan'] : [];
  const stimulus = ['--random', `${vectors}`, '--seed', `${SEED}`];
  const choice = engine ? ['--engine', engine] : [];
  return { command: [...GATEWHEEL, 'faults', path, ...mode, ...stimulus, ...choice, '--jobs', '1'] };
}

/** Of collapsed faults, such as "2903 of 4603". */
function detectedByGatewheel(stdout: string): string {
  const collapsed = (row: string): string =>
    new RegExp(`^ +${row} +[\\d,]+ +([\\d,]+)`, 'm').exec(stdout)![1].replaceAll(',', '');
  return `${collapsed('detected')} of ${collapsed('all')}`;
}

function detectedByPeer(stdout: string): string {
  const count = (kind: string): string | undefined =>
    new RegExp(`Number of ${kind} faults *: *(\\d+)`).exec(stdout)?.[1];
  return `${count('detected')} of ${count('collapsed')}`;
}

/** HOPE gets a file, because its own random vectors hold some inputs at 0. */
function hopeJob(hope: string, path: string, { vectors, init }: Work, folder: string): Job {
  const row = new Uint8Array(readFileSync(path, 'latin1').match(/^INPUT\(/gm)!.length);
  const reader = randomVectors(vectors, row.length, SEED).open();
  const lines: string[] = [];
  while (reader.next(row, row)) lines.push(`${lines.length + 1}: ${formatValues(row)}\n`);
  writeFileSync(join(folder, 'vectors.txt'), lines.join(''));
  // Its exit status means nothing.
  return { command: [hope, ...(init === '0' ? ['-0'] : []), '-t', 'vectors.txt', path], cwd: folder, anyStatus: true };
}

/** FSIM gets each flip-flop as an input, after the others, and an output. */
function fsimJob(fsim: string, path: string, { vectors }: Work, folder: string): Job {
  const lines = readFileSync(path, 'latin1').split('\n');
  const flipFlop = /^(\w+) *= *DFF\((\w+)\)/;
  const cuts = lines.flatMap((line) => flipFlop.exec(line)?.[1] ?? []);
  const text = [
    '# FSIM takes the first line for a name',
    ...lines.filter((line) => line.startsWith('INPUT(')),
    ...cuts.map((net) => `INPUT(${net})`),
    ...cuts.map((net) => `OUTPUT(${net}_ppo)`),
    ...lines.filter((line) => !line.startsWith('INPUT(')).map((line) => line.replace(flipFlop, '$1_ppo = BUFF($2)')),
  ];
  writeFileSync(join(folder, 'cut.bench'), text.join('\n'));
  return { command: [fsim, 'cut.bench', `${vectors}`, `${SEED}`], cwd: folder, anyStatus: true };
}

function compare(title: string, works: readonly Work[], corpus: string, peer: string | undefined): void {
  const [peerName, peerJob] = works[0].init ? ['HOPE', hopeJob] : ['FSIM', fsimJob];
  const ratios: number[] = [];
  const rows = works.map((work) => {
    const path = join(corpus, `${work.circuit}.bench`);
    const [own, other] = inScratchFolder((folder) =>
      measureInTurn([gatewheelJob(path, work), ...(peer === undefined ? [] : [peerJob(peer, path, work, folder)])]),
    );
    const detected = detectedByGatewheel(own.stdout);
    if (other && detectedByPeer(other.stdout) !== detected)
      throw new Error(
        `on ${work.circuit}, ${peerName} detects ${detectedByPeer(other.stdout)} and gatewheel ${detected}`,
      );
    if (other) ratios.push(other.cpu / own.cpu);
    const name = `${basename(work.circuit)}, ${work.vectors.toLocaleString('en')} vectors${work.init ? `, from ${work.init}` : ''}`;
    return [name, detected, seconds(other?.cpu), seconds(own.cpu), ratio(other && ratios.at(-1))];
  });
  if (ratios.length > 0) rows.push(['Geometric mean', '', '', '', ratio(geometricMean(ratios))]);
  printTable(title, ['Work', 'Detected', peerName, 'gatewheel', 'Ratio'], rows);
}

function scale(corpus: string): void {
  const circuit = readFileSync(join(corpus, 'iscas89/s38584.bench'), 'latin1').replace(/^#.*\n/gm, '');
  const copy = (index: number): string => circuit.replace(/\b(\w+)\b(?!\()/g, `c${index}_$1`);
  const sizes = [5, 50];
  const runs = inScratchFolder((folder) =>
    measureInTurn(
      sizes.map((copies) => {
        const path = join(folder, `${copies}.bench`);
        writeFileSync(path, Array.from({ length: copies }, (_, index) => copy(index)).join('\n'));
        return gatewheelJob(path, { vectors: 10_000 });
      }),
    ),
  );
  const rows = runs.map(({ stdout, cpu, memory }, place) => [
    `${sizes[place]} copies of s38584`,
    detectedByGatewheel(stdout),
    seconds(cpu),
    ratio(cpu / runs[0].cpu),
    `${memory.toFixed(0)} MiB`,
  ]);
  printTable('Scale, with 10,000 scan vectors', ['Work', 'Detected', 'Time', 'Against the first', 'Peak memory'], rows);
}

export async function run(): Promise<void> {
  const corpus = pathFrom('GATEWHEEL_CORPUS', 'fault simulation');
  if (!corpus) return;
  const [hope, fsim] = [pathFrom('GATEWHEEL_HOPE', 'HOPE'), pathFrom('GATEWHEEL_FSIM', 'FSIM')];
  for (const [title, works] of Object.entries(TABLES)) compare(title, works, corpus, works[0].init ? hope : fsim);
  scale(corpus);
}
