import type { NetlistFormat } from '../../api/convert.js';
import { fail } from '../../diagnostics/diagnostic.js';
import { extensionOf } from '../../formats/text/read.js';
import { DONE, valueFlag, type Command } from '../command.js';
import { DESIGN_FLAGS, loadFromFlags, NETLIST_FILES } from '../options.js';

const FORMATS = new Map<string, NetlistFormat>([
  ['.xml', 'xml'],
  ['.v', 'verilog'],
  ['.bench', 'bench'],
]);

export const convertCommand: Command = {
  name: 'convert',
  files: NETLIST_FILES,
  summary: 'Write the design as XML, Verilog or .bench',
  examples: [['convert netlists/alu.xml --out alu.v', 'write one Verilog file, with the cells that it uses']],
  flags: {
    Design: DESIGN_FLAGS,
    Outputs: {
      out: valueFlag("The file to write: .xml, .v or .bench; '-' is standard output"),
      format: valueFlag("The format, if the file's name does not give it", [...FORMATS.values()]),
    },
  },

  async run(flags, terminal) {
    const path = flags.text('out') ?? fail('usage', 'convert needs --out FILE');
    if (/\.gz$/i.test(path)) fail('usage', 'convert does not compress', undefined, 'pipe --out - through gzip');
    const hint = 'end its name in .xml, .v or .bench, or give --format';
    const format =
      flags.text<NetlistFormat>('format') ??
      FORMATS.get(extensionOf(path)) ??
      fail('usage', `cannot tell the format to write from '${path}'`, undefined, hint);
    const { convertNetlist } = await import('../../api/convert.js');
    const output = terminal.open('out', path)!;
    const { text, diagnostics } = await convertNetlist(await loadFromFlags(flags, terminal), format);
    for (const diagnostic of diagnostics) terminal.report(diagnostic);
    output.write(text);
    return DONE;
  },
};
