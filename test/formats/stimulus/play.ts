/** Plays a stimulus through its recipe, as a worker thread would. */
import { fileURLToPath } from 'node:url';
import { loadNetlist } from '../../../src/api/load.js';
import { GatewheelError, type Diagnostic } from '../../../src/diagnostics/diagnostic.js';
import { planStimulus, type StimulusOptions } from '../../../src/formats/stimulus/plan.js';
import { stimulusOf } from '../../../src/formats/stimulus/recipe.js';
import { SimulatorDriver } from '../../../src/logic/driver.js';
import { LogicSimulator } from '../../../src/logic/simulator.js';
import type { Netlist } from '../../../src/netlist/netlist.js';
import { formatValues, X } from '../../../src/netlist/values.js';
import { openStimulus, tickOf } from '../../../src/netlist/vector-player.js';

export const samplePath = (name: string) => fileURLToPath(new URL(`../../../netlists/${name}`, import.meta.url));
export const GENERIC = fileURLToPath(new URL('../../../cells/generic.xml', import.meta.url));

export const verilog = (text: string) => loadNetlist({ path: 'design.v', text }, { libraries: [GENERIC] });

export function collector() {
  const sink = { text: '', write: (text: string) => void (sink.text += text) };
  return sink;
}

export async function plan(netlist: Netlist, options: StimulusOptions, launch = false) {
  const diagnostics: Diagnostic[] = [];
  const recipe = await planStimulus(netlist, options, { launch, report: (diagnostic) => diagnostics.push(diagnostic) });
  return { recipe, diagnostics, stimulus: await stimulusOf(structuredClone(recipe)) };
}

/** The error that planning gives. */
export async function refusal(netlist: Netlist, options: StimulusOptions) {
  const error = await plan(netlist, options).catch((error) => error);
  if (!(error instanceof GatewheelError)) throw new Error(`not refused: ${error}`, { cause: error });
  return error.diagnostics[0];
}

/** Each row of a vector stimulus, with its expected response if it has one. */
export async function rowsOf(netlist: Netlist, options: StimulusOptions) {
  const { stimulus } = await plan(netlist, options);
  if (stimulus.kind !== 'vectors') throw new Error('not vectors');
  const { source, scan } = stimulus;
  const row = new Uint8Array(source.width);
  const expected = new Uint8Array(netlist.outputs.length + (scan ? netlist.circuit.flipFlops.length : 0));
  const rows: string[] = [];
  for (const reader = source.open(); reader.next(row, expected);) {
    rows.push(formatValues(row) + (source.expects ? ` ${formatValues(expected)}` : ''));
  }
  return rows;
}

/** Every call that the stimulus makes, as text. */
export async function stepsOf(netlist: Netlist, options: StimulusOptions) {
  const { stimulus } = await plan(netlist, options);
  const steps: string[] = [];
  const log = (name: string) => (value?: Uint8Array | number | boolean) =>
    void steps.push(`${name} ${value instanceof Uint8Array ? formatValues(value) : (value ?? '')}`.trim());
  const target = {
    drive: log('drive'),
    load: log('load'),
    wait: log('wait'),
    settle: log('settle'),
    readOutputs: log('read'),
    readStates: log('states'),
    beginCycle: log('begin'),
    endCycle: log('end'),
  };
  const player = openStimulus(netlist.circuit, stimulus);
  while (player.play(target));
  player.close();
  return steps;
}

/** Simulates, and counts the values that were expected and those that were wrong. */
export async function run(netlist: Netlist, options: StimulusOptions, launch = false) {
  const { circuit } = netlist;
  const { stimulus, diagnostics } = await plan(netlist, options, launch);
  const result = { responses: [] as string[], compared: 0, wrong: 0, diagnostics };
  let response = '';
  const simulator = new LogicSimulator(circuit, undefined, { tick: tickOf(circuit, stimulus) });
  const driver = new SimulatorDriver(simulator, (values, expected) => {
    response += formatValues(values);
    expected?.forEach((value, index) => {
      if (value === X) return;
      result.compared++;
      if (value !== values[index]) result.wrong++;
    });
  });
  const player = openStimulus(circuit, stimulus);
  for (; player.play(driver); response = '') result.responses.push(response);
  player.close();
  return result;
}
