import { DONE, FINDING, valueFlag, type Command } from '../command.js';
import { DELAY_FLAGS, DESIGN_FLAGS, HTML_FLAG, JSON_FLAG, loadFromFlags, NETLIST_FILES } from '../options.js';

export const loopsCommand: Command = {
  name: 'loops',
  files: NETLIST_FILES,
  summary: 'Find zero-delay loops without simulating',
  examples: [['loops netlists/accidental-loop.xml', 'say what each loop can do, and where to cut it']],
  flags: {
    Design: { ...DESIGN_FLAGS, ...DELAY_FLAGS },
    Proofs: { effort: valueFlag('The conflicts that the solver may spend on one question (100k)') },
    Outputs: { ...JSON_FLAG, ...HTML_FLAG },
  },

  async run(flags, terminal) {
    const { findLoops } = await import('../../api/loops.js');
    const { formatLoops } = await import('../../report/text/static-loops.js');
    const writeJson = terminal.openJson(flags.text('json'));
    const html = terminal.open('html', flags.text('html'));
    const effort = flags.wholeNumber('effort');
    const result = await findLoops(await loadFromFlags(flags, terminal), { effort });
    writeJson(result);
    html?.write(await (await import('../../report/html/loops.js')).loopsPage(result));
    terminal.print((paint) => formatLoops(result, paint));
    return result.loops.length > 0 ? FINDING : DONE;
  },
};
