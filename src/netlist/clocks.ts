/** Which inputs are clocks, and which flip-flops they reach. */
import { fanoutOf, inputsOf, isStorage, logicOf, type Circuit } from './circuit.js';
import { storageRuleOf } from './storage.js';

const CLOCK_NAME = /cl(oc)?k|(^|[^a-z])[st]?ck($|[^a-z])/i;
const CONTROL_NAME = /(^|[^a-z]|cl(oc)?k)(en|ena|enable|sel|select|gate|inv|stop|dis)($|[^a-z])/i;

/** The line on a storage gate's clock pin, or -1 if it has none. */
export function clockLineOf(circuit: Circuit, gate: number): number {
  const { clockPin } = storageRuleOf(circuit.behaviours[circuit.behaviour[gate]]);
  return clockPin < 0 ? -1 : circuit.inputLines[circuit.inputStart[gate] + clockPin];
}

/** The lines that a gate's value depends on at once: none for storage, and for a path delay only what it passes on. */
export function sourcesOf(circuit: Circuit, gate: number): Int32Array {
  const logic = logicOf(circuit, gate);
  const inputs = inputsOf(circuit, gate);
  return isStorage(logic) ? inputs.subarray(0, 0) : logic.kind === 'paths' ? inputs.subarray(0, 1) : inputs;
}

/** 1 for each of the lines, and for all that feeds them through gates of at most `widest` inputs. */
export function coneOf(circuit: Circuit, lines: Iterable<number>, widest = Infinity): Uint8Array {
  const cone = new Uint8Array(circuit.gateCount);
  for (const stack = [...lines]; stack.length > 0;) {
    const line = stack.pop()!;
    if (cone[line] === 1) continue;
    cone[line] = 1;
    const sources = sourcesOf(circuit, line);
    if (sources.length <= widest) for (const source of sources) stack.push(source);
  }
  return cone;
}

/**
 * The places in `circuit.inputs` of the ports that drive only clock pins. One that gets there through buffers and
 * inverters alone is a clock. At a bare gate a clock and its enable look alike, so one that is always gated counts
 * only if its name says so, or nothing else can be the clock.
 */
export function clockInputsOf(circuit: Circuit, names: readonly string[] = []): number[] {
  const clockLines = new Set<number>();
  const dataLines = [...circuit.outputs];
  const stores = circuit.behaviours.map(({ logic }) => isStorage(logic));
  for (let gate = 0; gate < circuit.gateCount; gate++) {
    if (!stores[circuit.behaviour[gate]]) continue;
    const { clockPin } = storageRuleOf(circuit.behaviours[circuit.behaviour[gate]]);
    inputsOf(circuit, gate).forEach((line, pin) => (pin === clockPin ? clockLines.add(line) : dataLines.push(line)));
  }
  clockLines.delete(circuit.inputs[circuit.implicitClock]);
  if (clockLines.size === 0) return [];

  const feedsClock = coneOf(circuit, clockLines);
  const ungated = coneOf(circuit, clockLines, 1);
  const feedsData = coneOf(circuit, dataLines);
  const sources = [...circuit.inputs.keys()].filter(
    (input) => input !== circuit.implicitClock && feedsClock[circuit.inputs[input]],
  );
  const isControl = (input: number): boolean => CONTROL_NAME.test(names[input] ?? '');
  const isEvident = (input: number): boolean =>
    ungated[circuit.inputs[input]] === 1 || (CLOCK_NAME.test(names[input] ?? '') && !isControl(input));
  const candidates = sources.filter((input) => !feedsData[circuit.inputs[input]]);
  if (sources.some(isEvident) || circuit.implicitClock >= 0) return candidates.filter(isEvident);
  const others = candidates.filter((input) => !isControl(input));
  return others.length === 1 ? others : [];
}

/** The flip-flops whose clock pin no change of the `moving` inputs can reach. */
export function unclockedFlipFlops(circuit: Circuit, moving: readonly number[]): number[] {
  const reached = new Uint8Array(circuit.gateCount);
  const stack = moving.map((input) => circuit.inputs[input]);
  for (const line of stack) reached[line] = 1;
  const unreached = (): number[] => [...circuit.flipFlops].filter((gate) => !reached[clockLineOf(circuit, gate)]);
  if (unreached().length === 0) return [];
  const { start, targets } = fanoutOf(circuit);
  while (stack.length > 0) {
    const line = stack.pop()!;
    for (let place = start[line]; place < start[line + 1]; place++) {
      if (reached[targets[place]] === 0) stack.push(targets[place]);
      reached[targets[place]] = 1;
    }
  }
  return unreached();
}
