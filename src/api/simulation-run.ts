import { ResponseCollector } from '../logic/responses.js';
import type { SimulationResult } from '../logic/simulation-result.js';
import type { InjectedFault } from '../logic/simulator.js';
import type { Netlist } from '../netlist/netlist.js';
import { vectorCountOf, type Stimulus } from '../netlist/stimulus.js';
import { initialValue } from './options.js';
import type { SimulationOptions } from './simulate.js';

/** Gates times vectors. Below this, events are done before the cycle simulator would be set up. */
const WORTH_COMPILING = 1e6;

/** Runs a cycle at a time, with no events, where only responses are wanted and that is exact. False if it is not. */
async function runByCycles(
  netlist: Netlist,
  stimulus: Stimulus,
  options: SimulationOptions,
  responses: ResponseCollector,
): Promise<boolean> {
  const { circuit, checks } = netlist;
  const { vcd, waveform, statistics, explain } = options;
  if (vcd || waveform || statistics || explain || checks.length > 0 || circuit.delayTables.length > 0) return false;
  if (circuit.gateCount * (vectorCountOf(stimulus) ?? Infinity) < WORTH_COMPILING) return false;
  const { cycleSimulator } = await import('../fault/parallel/cycle-simulator.js');
  const vectors = cycleSimulator(circuit, stimulus, initialValue(options))?.run((values, expected, states, vector) => {
    while (responses.vectors < vector - 1) responses.endVector();
    responses.read(values, expected, states);
  });
  while (responses.vectors < (vectors ?? 0)) responses.endVector();
  return vectors !== undefined;
}

export async function runSimulation(
  netlist: Netlist,
  stimulus: Stimulus,
  options: SimulationOptions,
  fault?: InjectedFault,
): Promise<SimulationResult> {
  const responses = new ResponseCollector(netlist, options.onResponse ?? undefined);
  const done = fault === undefined && (await runByCycles(netlist, stimulus, options, responses));
  const run = done
    ? undefined
    : new (await import('./event-run.js')).EventRun(netlist, stimulus, options, responses, fault);
  const extras = run?.run();
  return {
    format: 'gatewheel-simulation',
    version: 1,
    design: netlist.name,
    vectors: responses.vectors,
    stopped: run?.stopped ?? false,
    loops: run?.sortedLoops() ?? [],
    compared: responses.compared,
    mismatchCount: responses.mismatchCount,
    mismatches: responses.mismatches,
    violationCount: run?.violationCount ?? 0,
    violations: run?.violations ?? [],
    ...extras,
  };
}
