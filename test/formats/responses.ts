import { GatewheelError } from '../../src/diagnostics/diagnostic.js';
import { Executive } from '../../src/kernel/executive.js';
import { SimulatorDriver } from '../../src/logic/driver.js';
import { LogicSimulator } from '../../src/logic/simulator.js';
import type { Netlist } from '../../src/netlist/netlist.js';
import { formatValues } from '../../src/netlist/values.js';
import { openStimulus, tickOf } from '../../src/netlist/vector-player.js';
import { setupFor } from '../support/engine-checks.js';

/** The response to each row, and each change of an output as `femtoseconds output value`. */
export async function run(
  netlist: Netlist,
  rows: readonly string[],
  { init = undefined as string | undefined, ...options } = {},
) {
  const { circuit, stimulus, initial } = await setupFor(netlist, { vectors: rows, ...options }, { init });
  const tick = tickOf(circuit, stimulus);
  const executive = new Executive();
  const simulator = new LogicSimulator(circuit, executive, { tick, initial: init ? initial : undefined, onLoop: 'x' });
  const changes = new Map<string, string>();
  circuit.outputs.forEach((line, output) =>
    simulator.watch(line, (_, from, to) => changes.set(`${executive.now * tick} ${output}`, '01XZ'[to])),
  );
  const responses: string[] = [];
  const driver = new SimulatorDriver(simulator, (values, _, states) =>
    responses.push((states ? responses.pop() : '') + formatValues(values)),
  );
  const player = openStimulus(circuit, stimulus);
  while (player.play(driver));
  player.close();
  return { responses, changes: [...changes].map((change) => change.join(' ')).sort() };
}

export async function respond(netlist: Netlist, rows: readonly string[], options = {}) {
  return (await run(netlist, rows, options)).responses;
}

export const binary = (value: number, width: number) => value.toString(2).padStart(width, '0');

export function allRows(width: number, values = '01'): string[] {
  return width === 0 ? [''] : allRows(width - 1, values).flatMap((row) => [...values].map((value) => row + value));
}

/** The first diagnostic that `action` fails with, as `line:column message`, and its hint. */
export async function refusal(action: () => unknown) {
  try {
    await action();
  } catch (error) {
    if (!(error instanceof GatewheelError)) throw error;
    const [{ position, message, hint }] = error.diagnostics;
    return `${position?.line}:${position?.column} ${message}${hint ? ` (${hint})` : ''}`;
  }
  return 'no error';
}
