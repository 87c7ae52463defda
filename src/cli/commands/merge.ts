import type { Command } from '../command.js';
import { openFaultOutputs, RESULT_FLAGS } from '../fault-outputs.js';

export const mergeCommand: Command = {
  name: 'merge',
  files: ['result', 'The JSON results of all shards of one campaign, in any order'],
  summary: 'Join the results of shards',
  examples: [['merge shard-*.json --json all.json --min-coverage 95', 'join what faults --shard I/N wrote']],
  flags: { Outputs: RESULT_FLAGS },

  async run(flags, terminal) {
    const { mergeResults } = await import('../../api/merge.js');
    const finish = openFaultOutputs(flags, terminal);
    return finish(mergeResults(flags.texts('result')));
  },
};
