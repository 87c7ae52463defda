import { loadNetlist, type LoadOptions } from '../../../src/api/load.js';
import { GatewheelError } from '../../../src/diagnostics/diagnostic.js';
import { LogicSimulator } from '../../../src/logic/simulator.js';
import type { Netlist } from '../../../src/netlist/netlist.js';

export interface Options extends LoadOptions {
  readonly library?: string;
}

export function load(text: string, { library, ...options }: Options = {}) {
  const libraries = library === undefined ? [] : [{ path: 'cells.v', text: library }];
  return loadNetlist({ path: 'design.v', text }, { libraries, ...options });
}

/** Applies each row to all the inputs, clocks too, and reads the outputs once all is quiet. Rows are split by spaces. */
export function responses({ circuit }: Netlist, rows: string) {
  const simulator = new LogicSimulator(circuit);
  const respond = (row: string) => {
    [...row.replace(/[_.]/g, '')].forEach((value, input) => simulator.setInput(input, '01xz'.indexOf(value)));
    simulator.runUntilQuiet();
    simulator.endStartUp();
    return [...circuit.outputs].map((line) => '01xz'[simulator.values[line]]).join('');
  };
  return rows.split(' ').map(respond).join(' ');
}

export async function run(text: string, rows: string, options?: Options) {
  return responses(await load(text, options), rows);
}

export async function refusal(text: string, options?: Options) {
  const error = await load(text, options).then(
    () => 'it was accepted',
    (thrown) => thrown,
  );
  if (!(error instanceof GatewheelError)) throw new Error(`expected a diagnostic, but: ${error}`, { cause: error });
  const [first] = error.diagnostics;
  return { ...first, line: first.position?.line, path: first.position?.path };
}

export const top = (ports: string, body: string) => ` module top(${ports});\n${body}\nendmodule\n`;
