import type { FaultOptions } from '../../api/faults.js';
import { fail } from '../../diagnostics/diagnostic.js';
import type { FaultResult } from '../../fault/result.js';
import type { Netlist } from '../../netlist/netlist.js';
import { switchFlag, valueFlag, type Command, type FlagGroup } from '../command.js';
import { openFaultOutputs, RESULT_FLAGS } from '../fault-outputs.js';
import type { Flags } from '../flags.js';
import { Interruption } from '../interruption.js';
import {
  DELAY_FLAGS,
  DESIGN_FLAGS,
  FAULT_FLAGS,
  faultOptions,
  loadFromFlags,
  NETLIST_FILES,
  STIMULUS_FLAGS,
} from '../options.js';
import { ProgressDisplay } from '../progress.js';
import type { Terminal } from '../terminal.js';

const SUBJECT_FLAGS: Command['flags'] = {
  Design: { ...DESIGN_FLAGS, ...DELAY_FLAGS },
  Stimulus: STIMULUS_FLAGS,
  Faults: {
    ...FAULT_FLAGS,
    sample: valueFlag('Grade only this many faults, drawn at random'),
    after: valueFlag('The JSON result of earlier tests: grade what they left, and cover them all'),
    'n-detect': valueFlag('Count the faults that at least N vectors detect'),
    dictionary: switchFlag('Record in the JSON every vector and output that shows each fault'),
    prove: switchFlag('Prove which undetected faults are redundant'),
    effort: valueFlag('The conflicts that the solver may spend on one fault (100000)'),
  },
};

const RUNNING_FLAGS: FlagGroup = {
  engine: valueFlag('The fault engine (auto)', ['auto', 'concurrent', 'parallel']),
  jobs: valueFlag('The most threads to use (all cores)'),
  checkpoint: valueFlag('Save to this file while running, and go on from it if it is there'),
  'checkpoint-interval': valueFlag('Seconds between saves (a few)'),
  shard: valueFlag('Grade only part I of N of the faults, I/N, for merge to join'),
};

const SLURM_FLAGS: FlagGroup = {
  slurm: valueFlag('Run as a Slurm job array of this many shards, each with --jobs cores (1)'),
  'slurm-partition': valueFlag("sbatch's --partition"),
  'slurm-time': valueFlag("sbatch's --time, for each task"),
  'slurm-memory': valueFlag("sbatch's --mem, for each task"),
  'slurm-option': valueFlag("Any other option of sbatch, without its dashes, such as 'account=dft' (repeats)"),
  'slurm-retries': valueFlag('How often a task is submitted again (3)'),
  'slurm-folder': valueFlag("Where the tasks' files go; the nodes must see it (the current folder)"),
};

function shardFrom(flags: Flags): FaultOptions['shard'] {
  const text = flags.text('shard');
  if (text === undefined) return undefined;
  const [, index, count] =
    /^(\d+)\/(\d+)$/.exec(text) ?? fail('usage', `--shard takes I/N, such as 3/8, not '${text}'`);
  return { index: Number(index), count: Number(count) };
}

function intervalFrom(flags: Flags): number | undefined {
  const text = flags.text('checkpoint-interval');
  if (text === undefined) return undefined;
  return /^(\d+\.?\d*|\.\d+)s?$/.test(text)
    ? parseFloat(text)
    : fail('usage', `--checkpoint-interval takes seconds, not '${text}'`);
}

function checkCombination(flags: Flags): void {
  const has = (name: string): boolean => flags.texts(name).length > 0;
  if (flags.text('checkpoint') === '-') fail('usage', '--checkpoint needs a file, not standard output');
  if (has('checkpoint-interval') && !has('checkpoint') && !has('slurm'))
    fail('usage', '--checkpoint-interval needs --checkpoint');
  for (const name of Object.keys(SLURM_FLAGS)) if (has(name) && !has('slurm')) fail('usage', `--${name} needs --slurm`);
  for (const name of ['shard', 'checkpoint'])
    if (has(name) && has('slurm'))
      fail('usage', `--slurm gives each task a ${name} of its own, so it does not go with --${name}`);
}

async function optionsFrom(flags: Flags, terminal: Terminal): Promise<FaultOptions> {
  const after = flags.text('after');
  return {
    ...faultOptions(flags, terminal),
    sample: flags.wholeNumber('sample'),
    nDetect: flags.wholeNumber('n-detect'),
    dictionary: flags.isSet('dictionary'),
    prove: flags.isSet('prove'),
    effort: flags.wholeNumber('effort'),
    engine: flags.text<NonNullable<FaultOptions['engine']>>('engine'),
    jobs: flags.wholeNumber('jobs'),
    checkpoint: flags.text('checkpoint'),
    checkpointInterval: intervalFrom(flags),
    shard: shardFrom(flags),
    after: after === undefined ? undefined : (await import('../../api/merge.js')).readResult(after),
  };
}

async function gradeHere(
  netlist: Netlist,
  options: FaultOptions,
  terminal: Terminal,
  interruption: Interruption,
): Promise<FaultResult> {
  const { gradeFaults } = await import('../../api/faults.js');
  const display = new ProgressDisplay(terminal.errors);
  const onProgress: FaultOptions['onProgress'] = (progress) => {
    interruption.listen(!progress.ended);
    display.show(progress);
    if (!progress.ended || progress.vectorsDone === progress.vectors || !interruption.signal.aborted) return;
    const { checkpoint } = options;
    const hint = checkpoint
      ? `the same command goes on from ${checkpoint}`
      : 'with --checkpoint FILE a run can be taken up again';
    terminal.report({ severity: 'note', code: 'interrupted', message: 'interrupted', hint });
  };
  try {
    return await gradeFaults(netlist, { ...options, onProgress, signal: interruption.signal });
  } finally {
    interruption.listen(false);
    display.clear();
  }
}

export const faultsCommand: Command = {
  name: 'faults',
  files: NETLIST_FILES,
  summary: 'Grade a stimulus: fault coverage',
  examples: [
    ['faults netlists/alu.xml --random 200', 'grade random vectors'],
    ['faults chip.v --lib cells.lib --stimulus test.vcd --clock clk --min-coverage 90', 'grade a functional test'],
    [
      'faults chip.v --lib cells.lib --stil scan.stil --slurm 100 --slurm-time 4:00:00',
      'spread a campaign over a farm',
    ],
  ],
  flags: {
    ...SUBJECT_FLAGS,
    Running: RUNNING_FLAGS,
    Slurm: SLURM_FLAGS,
    Outputs: { ...RESULT_FLAGS, undetected: valueFlag('Write the faults that are left, as a fault list') },
  },

  async run(flags, terminal) {
    checkCombination(flags);
    const { formatFaultList } = await import('../../api/faults.js');
    const finish = openFaultOutputs(flags, terminal);
    const undetected = terminal.open('undetected', flags.text('undetected'));
    const options = await optionsFrom(flags, terminal);
    const netlist = await loadFromFlags(flags, terminal);
    const write = (result: FaultResult): Promise<number> => {
      const isLeft = ({ status }: FaultResult['faults'][number]): boolean =>
        status === 'undetected' || status === 'possible';
      undetected?.write(formatFaultList(netlist, result.faults.filter(isLeft)));
      return finish(result);
    };
    if (flags.text('slurm') !== undefined) {
      const { gradeOnSlurm } = await import('../slurm.js');
      const passed = [...Object.values(SUBJECT_FLAGS).flatMap(Object.keys), 'engine', 'checkpoint-interval'];
      return gradeOnSlurm({ netlist, options, flags, passed, terminal, write });
    }
    const interruption = new Interruption();
    const result = await gradeHere(netlist, options, terminal, interruption);
    const status = await write(result);
    return (result.partial && interruption.status) || status;
  },
};
