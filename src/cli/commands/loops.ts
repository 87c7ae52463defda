import { DONE, FINDING, type Command } from '../command.js';
import { DELAY_FLAGS, DESIGN_FLAGS, HTML_FLAG, JSON_FLAG, loadFromFlags, NETLIST_FILES } from '../options.js';

export const loopsCommand: Command = {
  name: 'loops',
  files: NETLIST_FILES,
  summary: 'Find zero-delay loops without simulating',
  examples: [['loops netlists/accidental-loop.xml', 'name the gates of each loop']],
  flags: { Design: { ...DESIGN_FLAGS, ...DELAY_FLAGS }, Outputs: { ...JSON_FLAG, ...HTML_FLAG } },

  async run(flags, terminal) {
    const { findLoops } = await import('../../api/loops.js');
    const { formatLoops } = await import('../../report/text/static-loops.js');
    const writeJson = terminal.openJson(flags.text('json'));
    const html = terminal.open('html', flags.text('html'));
    const result = await findLoops(await loadFromFlags(flags, terminal));
    writeJson(result);
    html?.write(await (await import('../../report/html/loops.js')).loopsPage(result));
    terminal.print((paint) => formatLoops(result, paint));
    return result.loops.length > 0 ? FINDING : DONE;
  },
};
