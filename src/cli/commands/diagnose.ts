import { fail } from '../../diagnostics/diagnostic.js';
import type { FaultResult } from '../../fault/result.js';
import { DONE, valueFlag, type Command } from '../command.js';
import type { Flags } from '../flags.js';
import {
  DELAY_FLAGS,
  DESIGN_FLAGS,
  FAULT_FLAGS,
  faultOptions,
  JSON_FLAG,
  loadFromFlags,
  STIMULUS_FLAGS,
} from '../options.js';

async function storedDictionary(flags: Flags): Promise<FaultResult | undefined> {
  const { isStoredResult, readResult } = await import('../../campaign/stored-result.js');
  const files = flags.texts('netlist');
  const path = files.find(isStoredResult);
  if (path === undefined) return undefined;
  if (files.length > 1) fail('usage', `${path} is a stored result, so it must be the only file`);
  const needless = Object.keys({ ...DESIGN_FLAGS, ...DELAY_FLAGS, ...STIMULUS_FLAGS, ...FAULT_FLAGS }).find(
    (name) => flags.texts(name).length > 0,
  );
  if (needless)
    fail('usage', `--${needless} does not go with a stored result, whose design, stimulus and faults are settled`);
  const result = readResult(path);
  if (result.shard && result.shard.count > 1)
    fail(
      'partial-result',
      `${path} is only shard ${result.shard.index} of ${result.shard.count}`,
      undefined,
      'merge the shards first',
    );
  return result;
}

export const diagnoseCommand: Command = {
  name: 'diagnose',
  files: ['netlist', 'Netlist files, or one result of faults --dictionary'],
  summary: 'Rank the faults that could explain failing responses',
  examples: [
    [
      'diagnose netlists/adder.xml --vectors netlists/adder.vectors --failures tester.txt',
      'find what is wrong with a part',
    ],
    ['diagnose dictionary.json --failures tester.txt', 'use what faults --dictionary --json stored'],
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
    const source = (await storedDictionary(flags)) ?? (await loadFromFlags(flags, terminal));
    const result = await diagnose(source, { ...faultOptions(flags, terminal), failures: flags.text('failures')! });
    writeJson(result);
    terminal.print((paint) => formatDiagnosis(result, paint));
    return DONE;
  },
};
