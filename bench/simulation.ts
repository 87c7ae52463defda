/** Logic simulation against Icarus Verilog and Verilator, whole processes, with the responses compared. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describeNetlist, loadNetlist, type NetlistInfo } from '../src/index.js';
import {
  compileTestbench,
  hasProgram,
  missingForFlow,
  PROCESSOR,
  runIn,
  synthesiseProcessor,
} from '../test/support/flow.js';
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

interface Work {
  readonly circuit: string;
  readonly vectors: number;
  readonly delay: 'zero' | 'unit';
  readonly peer: 'Icarus' | 'Verilator';
}

const WORK: readonly Work[] = [
  { circuit: 'iscas85/c6288', vectors: 2000, delay: 'unit', peer: 'Icarus' },
  { circuit: 'iscas89/s38417', vectors: 5000, delay: 'unit', peer: 'Icarus' },
  { circuit: 'iscas89/s38417', vectors: 20_000, delay: 'zero', peer: 'Icarus' },
  { circuit: 'iscas89/s38417', vectors: 1_000_000, delay: 'zero', peer: 'Verilator' },
];
/** Longer than the deepest circuit's unit delays. */
const PERIOD = 400;

/** The circuit as plain gate primitives, translated line by line so that it owes nothing to gatewheel's writer. */
function verilogOf(bench: string, { inputs, outputs }: NetlistInfo, delay: string): string {
  const body = [...bench.matchAll(/^(\w+) *= *(\w+)\((.*)\)/gm)].map(([, net, type, list]) => {
    const pins = list.split(',').map((name) => `n${name.trim()}`);
    if (type === 'DFF') return [`reg n${net} = 0;`, `always @(posedge clock) n${net} <= ${delay} ${pins};`];
    return [`wire n${net};`, `${type === 'BUFF' ? 'buf' : type.toLowerCase()} ${delay} (n${net}, ${pins});`];
  });
  return `module circuit(input clock, input [0:${inputs.length - 1}] in, output [0:${outputs.length - 1}] out);
${inputs.map((name, index) => `wire n${name} = in[${index}];`).join('\n')}
${body.map(([declaration]) => declaration).join('\n')}
${body.map(([, gate]) => gate).join('\n')}
assign out = {${outputs.map((name) => `n${name}`)}};
endmodule\n`;
}

function testbenchOf({ inputs, outputs }: NetlistInfo, vectors: number): string {
  return `module bench;
reg clock = 0;
reg [0:${inputs.length - 1}] in, vectors [0:${vectors - 1}];
wire [0:${outputs.length - 1}] out;
circuit circuit(clock, in, out);
integer index, file;
initial begin
  $readmemb("vectors.txt", vectors);
  file = $fopen("peer.txt");
  for (index = 0; index < ${vectors}; index = index + 1) begin
    in = vectors[index];
    clock = 0;
    #${PERIOD / 2} $fdisplay(file, "%b", out);
    clock = 1;
    #${PERIOD / 2};
  end
  $fclose(file);
  $finish;
end
endmodule\n`;
}

/** CPU seconds: the peer's build and run, and gatewheel's whole command. */
interface Times {
  readonly build: number;
  readonly run: number;
  readonly own: number;
}

function timesOf(cwd: string, ...commands: [build: string[], run: string[], own: string[]]): Times {
  const [build, run, own] = measureInTurn(commands.map((command) => ({ command, cwd }))).map(({ cpu }) => cpu);
  return { build, run, own };
}

function compare(path: string, info: NetlistInfo, { vectors, delay, peer }: Work): Times {
  return inScratchFolder((cwd) => {
    const sim = [...GATEWHEEL, 'sim', path, '--init', '0'];
    runIn(
      cwd,
      sim[0],
      ...sim.slice(1),
      '--delay',
      'zero',
      '--random',
      String(vectors),
      '--save-vectors',
      'vectors.txt',
    );
    const circuit = verilogOf(readFileSync(path, 'utf8'), info, delay === 'unit' ? '#1' : '');
    writeFileSync(join(cwd, 'bench.v'), circuit + testbenchOf(info, vectors));
    const [build, run] =
      peer === 'Icarus'
        ? ['iverilog -o bench.vvp bench.v', 'vvp -n bench.vvp']
        : [
            'rm -rf obj_dir && verilator --binary -O3 -Wno-fatal -Wno-lint --top-module bench bench.v',
            'obj_dir/Vbench',
          ];
    const timing = delay === 'unit' ? ['--period', String(PERIOD)] : [];
    const own = [...sim, '--delay', delay, ...timing, '--vectors', 'vectors.txt', '--responses', 'own.txt'];
    const times = timesOf(cwd, ['sh', '-c', build], ['sh', '-c', run], own);
    if (!readFileSync(join(cwd, 'own.txt')).equals(readFileSync(join(cwd, 'peer.txt'))))
      throw new Error(`${peer} disagrees on ${path}`);
    return times;
  });
}

/** Gatewheel replays Icarus's VCD, and exits with 1 if any output differs at any clock edge. */
function compareProcessor(cycles: number): Times {
  return inScratchFolder((cwd) => {
    const flow = synthesiseProcessor(cwd);
    const vcd = compileTestbench(flow, 'sdf').run(cycles);
    const sources = [flow.netlist, flow.models, join(PROCESSOR, 'testbench.v')];
    const design = [flow.netlist, '--lib', flow.models, '--sdf', flow.sdf, '--corner', 'max'];
    const waves = ['--stimulus', vcd, '--clock', 'clock', '--vcd', 'own.vcd', '--vcd-only', 'result'];
    return timesOf(
      cwd,
      ['iverilog', '-Tmax', '-gspecify', '-DSDF="netlist.sdf"', '-s', 'testbench', '-o', 'timed.vvp', ...sources],
      ['vvp', '-n', 'timed.vvp', `+cycles=${cycles}`, `+program=${join(PROCESSOR, 'program.hex')}`],
      [...GATEWHEEL, 'sim', ...design, ...waves],
    );
  });
}

export async function run(): Promise<void> {
  const corpus = pathFrom('GATEWHEEL_CORPUS', 'simulation of the ISCAS circuits');
  const rows: string[][] = [];
  const unitRatios: number[] = [];
  const add = (name: string, peer: string, { own, build, run }: Times): number => {
    rows.push([name, peer, seconds(build), seconds(run), seconds(own), ratio((build + run) / own), ratio(run / own)]);
    return (build + run) / own;
  };
  for (const work of corpus ? WORK : []) {
    if (!hasProgram(work.peer === 'Icarus' ? 'iverilog' : 'verilator')) {
      console.log(`${work.peer} is not installed, so it is left out.`);
      continue;
    }
    const path = join(corpus!, `${work.circuit}.bench`);
    const info = describeNetlist(await loadNetlist(path));
    const name = `${info.design}, ${work.delay} delay, ${work.vectors.toLocaleString('en')} vectors`;
    const factor = add(name, work.peer, compare(path, info, work));
    if (work.delay === 'unit') unitRatios.push(factor);
  }
  if (missingForFlow.length === 0) add('processor with SDF, 10,000 cycles', 'Icarus', compareProcessor(10_000));
  else console.log(`The processor is left out, for want of ${missingForFlow.join(', ')}.`);
  if (unitRatios.length > 0)
    rows.push(['unit delay, geometric mean', '', '', '', '', ratio(geometricMean(unitRatios))]);
  printTable('Logic simulation', ['Work', 'Peer', 'Its build', 'Its run', 'gatewheel', 'Ratio', 'Run alone'], rows);
}
