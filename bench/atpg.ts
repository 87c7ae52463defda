/**
 * Test generation against FAN_ATPG, whole processes, on the same circuits.
 *
 * GATEWHEEL_FAN_ATPG is a built checkout of NTU-LaDS-II/FAN_ATPG. It runs with both compactions and with fill.
 */
import { readFileSync, writeFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { GATEWHEEL, inScratchFolder, measure, pathFrom, printTable, ratio, seconds } from './measure.js';

const SUITES = [
  ['ISCAS-85', 'iscas85', 'c432 c499 c880 c1355 c1908 c2670 c3540 c5315 c6288 c7552'],
  ['ISCAS-89 under full scan', 'iscas89', 's5378 s9234 s15850 s35932 s38417 s38584'],
];

/** FAN_ATPG's cells have at most this many inputs. */
const WIDEST = 4;

interface Outcome {
  readonly vectors: number;
  readonly aborted: number;
  readonly cpu: number;
}

/** The circuit in the cells and with the scan ports that FAN_ATPG expects. */
function asCells(name: string, bench: string): string {
  const named = (pattern: RegExp): string[] => [...bench.matchAll(pattern)].map((match) => `n_${match[1].trim()}`);
  const inputs = named(/^INPUT\((.+)\)/gm);
  const shown = named(/^OUTPUT\((.+)\)/gm);
  const [wires, cells]: string[][] = [[], []];
  const add = (cell: string, pins: Record<string, string>): void => {
    const connections = Object.entries(pins).map(([pin, net]) => `.${pin}(${net})`);
    cells.push(`${cell}_X1 u${cells.length} (${connections.join(', ')});`);
  };
  let chain = 'test_si';
  const gate = (type: string, output: string, from: string[]): string => {
    wires.push(output);
    while (from.length > WIDEST)
      from.push(gate(type.replace(/^N/, ''), `${output}_part${from.length}`, from.splice(0, WIDEST)));
    if (type === 'DFF') add('SDFF', { SI: chain, SE: 'test_se', D: from[0], CK: 'CK', Q: (chain = output) });
    else if (type === 'XOR') add('XOR2', { A: from[0], B: from[1], Z: output });
    else if (from.length > 1)
      add(type + from.length, { ...Object.fromEntries(from.map((net, pin) => [`A${pin + 1}`, net])), ZN: output });
    else if (type.startsWith('N')) add('INV', { A: from[0], ZN: output });
    else add('BUF', { A: from[0], Z: output });
    return output;
  };
  for (const [, output, type, list] of bench.matchAll(/^(\w+) *= *(\w+)\((.+)\)/gm)) {
    const from = list.split(',').map((net) => `n_${net.trim()}`);
    gate(type.toUpperCase(), `n_${output}`, from);
  }
  const outputs = shown.map((net) => (inputs.includes(net) ? gate('BUF', `${net}_out`, [net]) : net));
  if (chain !== 'test_si') {
    inputs.push('CK', 'test_se', 'test_si');
    outputs.push('test_so');
    cells.push(`assign test_so = ${chain};`);
  }
  const declared = (kind: string, nets: string[]): string[] => nets.map((net) => `${kind} ${net};`);
  const inner = wires.filter((net) => !outputs.includes(net));
  return [
    `module ${name} (${[...inputs, ...outputs].join(', ')});`,
    ...[declared('input', inputs), declared('output', outputs), declared('wire', inner), cells].flat(),
    'endmodule\n',
  ].join('\n');
}

function figure(text: string, pattern: RegExp): number {
  const match = pattern.exec(text);
  if (!match) throw new Error(`no ${pattern} in:\n${text}`);
  return Number(match[1].replaceAll(',', ''));
}

function runFan(checkout: string, path: string, folder: string): Outcome {
  writeFileSync(join(folder, 'circuit.v'), asCells(basename(path, '.bench'), readFileSync(path, 'utf8')));
  const script = [
    `read_lib ${resolve(checkout, 'techlib/mod_nangate45.mdt')}`,
    'read_netlist circuit.v',
    'build_circuit --frame 1',
    'set_fault_type saf',
    'add_fault --all',
    ...['static_compression', 'dynamic_compression', 'X-Fill'].map((setting) => `set_${setting} on`),
    'run_atpg',
    'report_statistics',
    'write_pattern fan.pat',
    'exit\n',
  ];
  writeFileSync(join(folder, 'script'), script.join('\n'));
  const { cpu, stdout } = measure([resolve(checkout, 'bin/opt/fan'), '-f', 'script'], { cwd: folder });
  return { cpu, vectors: figure(stdout, /#Patterns +(\d+)/), aborted: figure(stdout, /atpg abort\) +(\d+)/) };
}

function runGatewheel(path: string, scan: boolean, folder: string): Outcome {
  const { cpu, stdout } = measure([
    ...GATEWHEEL,
    'atpg',
    path,
    ...(scan ? ['--scan'] : []),
    '--out',
    join(folder, 'tests'),
  ]);
  return { cpu, vectors: figure(stdout, /([\d,]+) vectors/), aborted: figure(stdout, /undetected +([\d,]+)/) };
}

export async function run(): Promise<void> {
  const corpus = pathFrom('GATEWHEEL_CORPUS', 'test generation');
  if (corpus === undefined) return;
  const fan = pathFrom('GATEWHEEL_FAN_ATPG', 'FAN_ATPG');
  const row = (name: string, [own, peer]: readonly Outcome[]): string[] => [
    name,
    ...[own, peer].flatMap((each) => (each ? [`${each.vectors}`, `${each.aborted}`, seconds(each.cpu)] : [])),
    ratio(peer && peer.cpu / own.cpu),
  ];
  for (const [title, suite, list] of SUITES) {
    const names = list.split(' ');
    const outcomes = names.map((name) =>
      inScratchFolder((folder) => {
        const path = resolve(corpus, suite, `${name}.bench`);
        return [runGatewheel(path, suite === 'iscas89', folder), ...(fan ? [runFan(fan, path, folder)] : [])];
      }),
    );
    const totals = outcomes[0].map((_, tool) => {
      const sum = (key: keyof Outcome): number => outcomes.reduce((total, each) => total + each[tool][key], 0);
      return { vectors: sum('vectors'), aborted: sum('aborted'), cpu: sum('cpu') };
    });
    printTable(
      `Test generation: ${title}`,
      ['circuit', 'vectors', 'left open', 'CPU', ...(fan ? ['FAN_ATPG vectors', 'aborted', 'CPU', 'speed-up'] : [])],
      [...names.map((name, place) => row(name, outcomes[place])), row('all', totals)],
    );
  }
}
