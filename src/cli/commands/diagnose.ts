import { DONE, valueFlag, type Command } from '../command.js';
import {
  DELAY_FLAGS,
  DESIGN_FLAGS,
  FAULT_FLAGS,
  faultOptions,
  JSON_FLAG,
  loadFromFlags,
  STIMULUS_FLAGS,
} from '../options.js';

export const diagnoseCommand: Command = {
  name: 'diagnose',
  files: ['netlist', 'Netlist files, or one result of faults --dictionary'],
  summary: 'Rank the faults that could explain failing responses',
  examples: [
    [
      'diagnose netlists/adder.xml --vectors netlists/adder.vectors --failures tester.txt',
      'find what is wrong with a part',
    ],
  ],
  flags: {
    Failures: {
      failures: {
        ...valueFlag('A line for each failing vector: its number, then the failing outputs or the response'),
        demandOption: true,
      },
    },
    Design: { ...DESIGN_FLAGS, ...DELAY_FLAGS },
    Stimulus: STIMULUS_FLAGS,
    Faults: FAULT_FLAGS,
    Outputs: JSON_FLAG,
  },

  async run(flags, terminal) {
    const { diagnose } = await import('../../api/diagnose.js');
    const { formatDiagnosis } = await import('../../report/text/faults.js');
    const writeJson = terminal.openJson(flags.text('json'));
    const source = await loadFromFlags(flags, terminal);
    const result = await diagnose(source, { ...faultOptions(flags, terminal), failures: flags.text('failures')! });
    writeJson(result);
    terminal.print((paint) => formatDiagnosis(result, paint));
    return DONE;
  },
};
