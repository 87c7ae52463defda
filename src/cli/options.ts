/** The flags that several commands share, and what they mean to the library. */
import type { LoadOptions } from '../api/load.js';
import type { RunOptions } from '../api/options.js';
import type { FaultOptions } from '../api/faults.js';
import type { DelayMode, Netlist } from '../netlist/netlist.js';
import { switchFlag, valueFlag, type Command, type FlagGroup } from './command.js';
import type { Flags } from './flags.js';
import type { Terminal } from './terminal.js';

export const NETLIST_FILES: Command['files'] = [
  'netlist',
  'Netlist files: .v, .bench, .blif, Yosys .json or .xml, gzipped or not',
];

export const DESIGN_FLAGS: FlagGroup = {
  lib: valueFlag('A cell library: Liberty, Verilog models or XML (repeats)'),
  top: valueFlag('The top module'),
  define: valueFlag('A Verilog macro, NAME[=VALUE] (repeats)'),
  'black-box': switchFlag('Give cells that nothing defines X outputs'),
  corner: valueFlag('Which of min:typ:max delays to take', ['min', 'typ', 'max']),
};

export const DELAY_FLAGS: FlagGroup = {
  delay: valueFlag('Annotated for sim and with --sdf, else zero', ['zero', 'unit', 'annotated']),
  sdf: valueFlag('An SDF file of delays and timing checks'),
};

export const STIMULUS_FLAGS: FlagGroup = {
  vectors: valueFlag('A vector file, plain or a table'),
  random: valueFlag('This many random vectors'),
  seed: valueFlag('The seed of what is random (1)'),
  stimulus: valueFlag('A VCD that drives the inputs'),
  scope: valueFlag("Where the ports are in the VCD, such as 'tb.dut'"),
  stil: valueFlag('STIL scan patterns'),
  clock: valueFlag('A clock input (repeats)'),
  period: valueFlag("The time from one vector to the next, such as '20ns'"),
  hold: valueFlag('Keep an input constant, PORT=VALUE (repeats)'),
  init: valueFlag('The state of all storage at the start (x)', ['x', 'X', '0', '1']),
  scan: switchFlag('Load and observe every flip-flop directly'),
  'on-loop': valueFlag('At a loop: stop, or set it to X and go on (stop)', ['stop', 'x']),
};

export const FAULT_FLAGS: FlagGroup = {
  model: valueFlag('The fault model (stuck-at)', ['stuck-at', 'transition']),
  include: valueFlag("Only the faults on matching instances, pins or nets, such as 'cpu.*' (repeats)"),
  exclude: valueFlag('Leave out matching faults (repeats)'),
  'fault-list': valueFlag("Only the faults in this file, in gatewheel's, HOPE's or Atalanta's notation"),
  observe: valueFlag('Observe matching outputs or nets in place of all outputs (repeats)'),
};

export const JSON_FLAG: FlagGroup = { json: valueFlag("Write the result as JSON; '-' is standard output") };

export const HTML_FLAG: FlagGroup = { html: valueFlag('Write a report as one page that works offline') };

/** The flags that name files to read, which no output may overwrite. */
export const INPUT_FILE_FLAGS = [
  'netlist',
  'result',
  'lib',
  'sdf',
  'vectors',
  'stimulus',
  'stil',
  'fault-list',
  'failures',
  'after',
  'checkpoint',
];

export async function loadFromFlags(flags: Flags, terminal: Terminal, defaultDelay?: DelayMode): Promise<Netlist> {
  const { loadNetlist } = await import('../api/load.js');
  const netlist = await loadNetlist(flags.texts('netlist'), {
    libraries: flags.texts('lib'),
    top: flags.text('top'),
    defines: flags.assignments('define', ''),
    blackBoxes: flags.isSet('black-box'),
    corner: flags.text<NonNullable<LoadOptions['corner']>>('corner'),
    delay: flags.text<DelayMode>('delay') ?? defaultDelay,
    sdf: flags.text('sdf'),
  });
  for (const diagnostic of netlist.diagnostics) terminal.report(diagnostic);
  return netlist;
}

export function runOptions(flags: Flags, terminal: Terminal): RunOptions {
  return {
    vectors: flags.text('vectors'),
    random: flags.wholeNumber('random'),
    seed: flags.wholeNumber('seed', 0),
    stimulus: flags.text('stimulus'),
    scope: flags.text('scope'),
    stil: flags.text('stil'),
    clocks: flags.texts('clock'),
    period: flags.text('period'),
    hold: flags.assignments('hold'),
    init: flags.text<'x' | '0' | '1'>('init'),
    scan: flags.isSet('scan'),
    onLoop: flags.text<'stop' | 'x'>('on-loop'),
    onDiagnostic: (diagnostic) => terminal.report(diagnostic),
  };
}

export function faultOptions(flags: Flags, terminal: Terminal): FaultOptions {
  return {
    ...runOptions(flags, terminal),
    model: flags.text<NonNullable<FaultOptions['model']>>('model'),
    include: flags.texts('include'),
    exclude: flags.texts('exclude'),
    faultList: flags.text('fault-list'),
    observe: flags.texts('observe'),
  };
}
