/** Finds the scan chains of a netlist, and the input values that make them shift, with no pattern file to go by. */
import { inputsOf, isStorage, logicOf } from './circuit.js';
import { coneOf } from './clocks.js';
import type { ScanPins } from './design.js';
import { gateLeavesOf } from './names.js';
import type { Netlist } from './netlist.js';
import { ChainTracer, type ScanChain, type ShiftMode } from './scan-chains.js';
import { storageRuleOf } from './storage.js';
import { ONE, X, ZERO } from './values.js';

export interface ScanDesign {
  readonly mode: ShiftMode;
  readonly chains: readonly ScanChain[];
  /** The places in `circuit.flipFlops` of those in no chain. */
  readonly unscanned: readonly number[];
}

const ENABLE_NAME = /(scan|shift|test)_?(en|enable|se|mode)|^(se|tm|scan|shift)(_?n)?$/i;
const OUTPUT_NAME = /scan|(^|_)(so|tdo)/i;

/** For each flip-flop of a cell that states its scan pins, the line on the pin with that role; else -1. */
function roleLines(netlist: Netlist, role: keyof ScanPins): number[] {
  const { circuit, leaves, pins, design } = netlist;
  return [...circuit.flipFlops].map((gate) => {
    const leaf = gateLeavesOf(netlist)[gate];
    const item = leaves.item[leaf];
    const name = 'type' in item ? design.modules.get(item.type)?.scan?.[role] : undefined;
    for (let pin = leaves.pinStart[leaf]; pin < leaves.pinStart[leaf + 1]; pin++) {
      if (pins.name[pin] === name) return pins.line[pin];
    }
    return -1;
  });
}

/** The inputs that may have a say in whether the cells shift: those behind enables, clocks, sets and resets. */
function controlInputs(netlist: Netlist): number[] {
  const { circuit, inputs } = netlist;
  const lines = roleLines(netlist, 'scanEnable').filter((line) => line >= 0);
  for (const gate of circuit.flipFlops) {
    const { triggerPins } = storageRuleOf(circuit.behaviours[circuit.behaviour[gate]]);
    lines.push(...inputsOf(circuit, gate).filter((_, pin) => (triggerPins >> pin) & 1));
  }
  const flipFlops = new Set(circuit.flipFlops);
  // A clock gate's enable is behind its latch.
  coneOf(circuit, lines).forEach((inside, gate) => {
    if (inside && !flipFlops.has(gate) && isStorage(logicOf(circuit, gate))) lines.push(...inputsOf(circuit, gate));
  });
  const cone = coneOf(circuit, lines);
  return [...inputs.keys()].filter((input) => cone[circuit.inputs[input]] || ENABLE_NAME.test(inputs[input].name));
}

/** The longest chain from each input. Other outputs are only taps on it. */
function chainsOf({ outputs }: Netlist, tracer: ChainTracer): ScanChain[] {
  const longest = new Map<number, ScanChain>();
  const merit = ({ cells, output }: ScanChain): number => 2 * cells.length + +OUTPUT_NAME.test(outputs[output].name);
  for (const output of outputs.keys()) {
    const chain = tracer.chainTo(output);
    if ('cause' in chain || chain.cells.length === 0) continue;
    const rival = longest.get(chain.input);
    if (!rival || merit(chain) > merit(rival)) longest.set(chain.input, chain);
  }
  return [...longest.values()].sort((first, second) => first.input - second.input);
}

/**
 * Climbs from all controls at 0, and from all at 1, one input at a time. `clocks` rest at 0 and are pulsed together.
 * Whatever it finds has been traced, so a failed search shows only as `unscanned` flip-flops.
 */
export function findScanChains(netlist: Netlist, clocks: readonly number[]): ScanDesign {
  const { circuit } = netlist;
  const controls = controlInputs(netlist).filter((input) => !clocks.includes(input));
  const scanInLines = roleLines(netlist, 'scanIn');
  const modeOf = (atRest: Uint8Array): ShiftMode => ({
    atRest,
    inPulse: atRest.map((value, input) => (clocks.includes(input) ? ONE : value)),
  });
  const score = (atRest: Uint8Array): number => {
    const tracer = new ChainTracer(circuit, modeOf(atRest));
    return circuit.flipFlops.reduce((sum, gate, index) => {
      const link = tracer.linkInto(gate);
      const scanIn = scanInLines[index];
      const shifts = 'gates' in link && (scanIn < 0 || link.source === scanIn || link.gates.includes(scanIn));
      return sum + +tracer.machine.isClocked(gate) + +tracer.machine.isSteady(gate) + +shifts;
    }, 0);
  };
  const climb = (start: number): ScanDesign => {
    let atRest = new Uint8Array(circuit.inputs.length).fill(X);
    for (const input of clocks) atRest[input] = ZERO;
    for (const input of controls) atRest[input] = start;
    let best = score(atRest);
    const attempt = (input: number, value: number, margin: number): boolean => {
      const trial = atRest.slice();
      trial[input] = value;
      const reached = score(trial);
      if (reached < best + margin) return false;
      [atRest, best] = [trial, reached];
      return true;
    };
    while (controls.filter((input) => attempt(input, atRest[input] ^ 1, 1)).length > 0);
    for (const input of controls) attempt(input, X, 0);
    const mode = modeOf(atRest);
    const chains = chainsOf(netlist, new ChainTracer(circuit, mode));
    const scanned = new Set(chains.flatMap(({ cells }) => cells.map(({ flipFlop }) => flipFlop)));
    return { mode, chains, unscanned: [...circuit.flipFlops.keys()].filter((index) => !scanned.has(index)) };
  };
  const first = climb(ONE);
  if (first.unscanned.length === 0) return first;
  const second = climb(ZERO);
  return second.unscanned.length < first.unscanned.length ? second : first;
}
