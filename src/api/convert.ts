import { fail, type Diagnostic } from '../diagnostics/diagnostic.js';
import type { Report } from '../formats/writers/names.js';
import type { Netlist } from '../netlist/netlist.js';

export type NetlistFormat = 'xml' | 'verilog' | 'bench';

export interface Conversion {
  /** One file that stands alone: it holds the cells that the design uses. */
  readonly text: string;
  /** What the format could not hold as it was, such as a name or a delay. */
  readonly diagnostics: readonly Diagnostic[];
}

const WRITERS = new Map<NetlistFormat, (netlist: Netlist, report: Report) => Promise<string>>([
  ['xml', async ({ design }, report) => (await import('../formats/writers/xml.js')).writeXml(design, report)],
  [
    'verilog',
    async ({ design }, report) => (await import('../formats/writers/verilog.js')).writeVerilog(design, report),
  ],
  ['bench', async (netlist, report) => (await import('../formats/writers/bench.js')).writeBench(netlist, report)],
]);

/**
 * Writes a design in another format, with the netlist's and the cells' own delays but not those of an SDF.
 * Throws a `GatewheelError` if the format cannot hold what the design does.
 */
export async function convertNetlist(netlist: Netlist, format: NetlistFormat): Promise<Conversion> {
  const write = WRITERS.get(format) ?? fail('usage', `the format is xml, verilog or bench, not '${format}'`);
  const diagnostics: Diagnostic[] = [];
  const text = await write(netlist, (diagnostic) => void diagnostics.push(diagnostic));
  return { text, diagnostics };
}
