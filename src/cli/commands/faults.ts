import type { FaultOptions } from '../../api/faults.js';
import { switchFlag, valueFlag, type Command } from '../command.js';
import { openFaultOutputs, RESULT_FLAGS } from '../fault-outputs.js';
import {
  DELAY_FLAGS,
  DESIGN_FLAGS,
  FAULT_FLAGS,
  faultOptions,
  loadFromFlags,
  NETLIST_FILES,
  STIMULUS_FLAGS,
} from '../options.js';

export const faultsCommand: Command = {
  name: 'faults',
  files: NETLIST_FILES,
  summary: 'Grade a stimulus: fault coverage',
  examples: [
    ['faults netlists/alu.xml --random 200', 'grade random vectors'],
    ['faults chip.v --lib cells.lib --stimulus test.vcd --clock clk --min-coverage 90', 'grade a functional test'],
  ],
  flags: {
    Design: { ...DESIGN_FLAGS, ...DELAY_FLAGS },
    Stimulus: STIMULUS_FLAGS,
    Faults: {
      ...FAULT_FLAGS,
      sample: valueFlag('Grade only this many faults, drawn at random'),
      'n-detect': valueFlag('Count the faults that at least N vectors detect'),
      dictionary: switchFlag('Record in the JSON every vector and output that shows each fault'),
    },
    Running: { engine: valueFlag('The fault engine (auto)', ['auto', 'concurrent', 'parallel']) },
    Outputs: { ...RESULT_FLAGS, undetected: valueFlag('Write the faults that are left, as a fault list') },
  },

  async run(flags, terminal) {
    const { gradeFaults, formatFaultList } = await import('../../api/faults.js');
    const finish = openFaultOutputs(flags, terminal);
    const undetected = terminal.open('undetected', flags.text('undetected'));
    const options: FaultOptions = {
      ...faultOptions(flags, terminal),
      sample: flags.wholeNumber('sample'),
      nDetect: flags.wholeNumber('n-detect'),
      dictionary: flags.isSet('dictionary'),
      engine: flags.text<NonNullable<FaultOptions['engine']>>('engine'),
    };
    const netlist = await loadFromFlags(flags, terminal);
    const result = await gradeFaults(netlist, options);
    undetected?.write(
      formatFaultList(
        netlist,
        result.faults.filter(({ status }) => status === 'undetected' || status === 'possible'),
      ),
    );
    return finish(result);
  },
};
