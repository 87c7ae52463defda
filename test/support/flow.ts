/** The open flow, for tests and benchmarks: Yosys, OpenSTA and Icarus Verilog on the OSU library. Needs no test runner. */
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const OSU_LIBERTY = '/usr/share/qflow/tech/osu018/osu018_stdcells.lib';
export const OSU_MODELS = '/usr/share/qflow/tech/osu018/osu018_stdcells.v';
export const PROCESSOR = fileURLToPath(new URL('../../netlists/processor', import.meta.url));
/** Picoseconds, as in its testbench. */
export const PROCESSOR_PERIOD = 20_000;

export function hasProgram(name: string) {
  return (process.env.PATH ?? '').split(delimiter).some((folder) => existsSync(join(folder, name)));
}

/** What the flow needs and this machine lacks; empty if it can run. */
export const missingForFlow = [
  ...['yosys', 'sta', 'iverilog', 'vvp'].filter((name) => !hasProgram(name)),
  ...(existsSync(OSU_MODELS) ? [] : ['qflow-tech-osu018']),
];

export function runIn(folder: string, program: string, ...parameters: string[]) {
  return execFileSync(program, parameters, { cwd: folder, encoding: 'utf8', maxBuffer: 1 << 28, stdio: 'pipe' });
}

/** Synthesises the processor into `folder`, and gives the paths of what it made. */
export function synthesiseProcessor(folder: string) {
  const [netlist, sdf, models] = ['netlist.v', 'netlist.sdf', 'models.v'].map((name) => join(folder, name));
  const synthesis = [
    'synth -flatten -top processor',
    `dfflibmap -liberty ${OSU_LIBERTY}`,
    // With constraints ABC buffers large fanouts, which would otherwise take the delay tables below zero.
    `abc -liberty ${OSU_LIBERTY} -constr abc.constraints`,
    'opt_clean -purge',
    'write_verilog -noattr -noexpr netlist.v',
  ];
  writeFileSync(join(folder, 'abc.constraints'), 'set_driving_cell INVX2\nset_load 10\n');
  runIn(folder, 'yosys', '-q', '-p', synthesis.join('; '), join(PROCESSOR, 'processor.v'));
  const timing = [
    `read_liberty ${OSU_LIBERTY}`,
    'read_verilog netlist.v',
    'link_design processor',
    'write_sdf -digits 3 netlist.sdf',
  ];
  writeFileSync(join(folder, 'timing.tcl'), `${timing.join('\n')}\n`);
  runIn(folder, 'sta', '-no_splash', '-exit', 'timing.tcl');
  // Icarus rounds an SDF's delays to the precision of the models.
  writeFileSync(models, readFileSync(OSU_MODELS, 'latin1').replaceAll('1ns/10ps', '1ns/1ps'));
  return { folder, netlist, sdf, models };
}

/**
 * Compiles the testbench with Icarus, around the RTL, the netlist at zero delay, or the netlist with its SDF.
 * `run` simulates, and gives the path of a VCD of the processor's ports or of all its nets, whose scope is `testbench.dut`.
 */
export function compileTestbench(flow: ReturnType<typeof synthesiseProcessor>, kind: 'rtl' | 'zero' | 'sdf') {
  const sources = {
    rtl: [join(PROCESSOR, 'processor.v')],
    zero: [flow.netlist, flow.models],
    sdf: ['-gspecify', '-DSDF="netlist.sdf"', flow.netlist, flow.models],
  }[kind];
  runIn(
    flow.folder,
    'iverilog',
    '-Tmax',
    '-s',
    'testbench',
    '-o',
    `${kind}.vvp`,
    ...sources,
    join(PROCESSOR, 'testbench.v'),
  );
  const run = (cycles: number, dump: 'ports' | 'nets' = 'ports') => {
    const vcd = `${kind}-${cycles}-${dump}.vcd`;
    runIn(
      flow.folder,
      'vvp',
      '-n',
      `${kind}.vvp`,
      `+cycles=${cycles}`,
      `+vcd=${vcd}`,
      `+${dump}`,
      `+program=${join(PROCESSOR, 'program.hex')}`,
    );
    return join(flow.folder, vcd);
  };
  return { run };
}
