import { convertNetlist, type NetlistFormat } from '../../../src/api/convert.js';
import { loadNetlist } from '../../../src/api/load.js';
import type { DelayMode, Netlist } from '../../../src/netlist/netlist.js';
import { seededRandom } from '../../support/random.js';

export const VERSION_1 = 'test/formats/xml/fixtures/version-1.xml';
export const WORKED_CELLS = 'test/formats/liberty/fixtures/cells.lib';
export const EXTENSIONS = { xml: 'xml', verilog: 'v', bench: 'bench' };

export async function converted(netlist: Netlist, format: NetlistFormat, delay: DelayMode = netlist.delayMode) {
  const { text } = await convertNetlist(netlist, format);
  return loadNetlist({ path: `converted.${EXTENSIONS[format]}`, text }, { delay });
}

export function noisyRows(width: number, count: number, values = '0000111XZ') {
  const { pick } = seededRandom(width);
  return Array.from({ length: count }, () => Array.from({ length: width }, () => pick([...values])).join(''));
}

export const fromXml = (body: string) =>
  loadNetlist({
    path: 'test.xml',
    text: `<netlist version="1"><module name="m"><input name="a"/><input name="b"/><output name="y"/>\n${body}</module></netlist>`,
  });
export const messages = async (netlist: Netlist, format: NetlistFormat) =>
  (await convertNetlist(netlist, format)).diagnostics.map(({ message }) => message);
