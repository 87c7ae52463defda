import { setFlagsFromString } from 'node:v8';
import type { TestOptions } from '../../api/atpg.js';
import { fail } from '../../diagnostics/diagnostic.js';
import { valueFlag, type Command } from '../command.js';
import { openFaultOutputs, RESULT_FLAGS } from '../fault-outputs.js';
import { DESIGN_FLAGS, FAULT_FLAGS, faultOptions, loadFromFlags, NETLIST_FILES, STIMULUS_FLAGS } from '../options.js';

const { scan, clock, hold, seed } = STIMULUS_FLAGS;

export const atpgCommand: Command = {
  name: 'atpg',
  files: NETLIST_FILES,
  summary: 'Generate tests, and prove the rest untestable',
  examples: [
    ['atpg netlists/alu.xml --out alu.tests', 'test every fault that can be tested'],
    ['atpg chip.v --lib cells.lib --scan --model transition --out chip.stil', 'write scan patterns'],
  ],
  flags: {
    Design: DESIGN_FLAGS,
    Tests: {
      scan,
      clock,
      hold,
      seed,
      effort: valueFlag('The conflicts that the solver may spend on one fault (100k)'),
    },
    'Topping up': {
      vectors: valueFlag('Keep these vectors, and add what they miss'),
      random: valueFlag('Start with this many random vectors'),
      after: valueFlag('The JSON result of earlier tests: write only what they miss'),
    },
    Faults: FAULT_FLAGS,
    Outputs: {
      out: valueFlag("Write the tests here; '-' is standard output"),
      format: valueFlag('STIL for a name that ends in .stil, else vectors', ['vectors', 'stil']),
      ...RESULT_FLAGS,
    },
  },

  async run(flags, terminal) {
    // The search is many small functions, which V8 would spend long inlining for little gain.
    setFlagsFromString('--max-inlined-bytecode-size-cumulative=200');
    const { generateTests } = await import('../../api/atpg.js');
    const path =
      flags.text('out') ?? fail('usage', 'there is nowhere to write the tests', undefined, 'give --out FILE');
    const out = terminal.open('out', path)!;
    const finish = openFaultOutputs(flags, terminal);
    const after = flags.text('after');
    const options: TestOptions = {
      ...faultOptions(flags, terminal),
      format: flags.text<NonNullable<TestOptions['format']>>('format') ?? (/\.stil$/i.test(path) ? 'stil' : 'vectors'),
      effort: flags.wholeNumber('effort'),
      after: after === undefined ? undefined : (await import('../../api/merge.js')).readResult(after),
    };
    const { text, result } = await generateTests(await loadFromFlags(flags, terminal), options);
    out.write(text);
    return finish(result);
  },
};
