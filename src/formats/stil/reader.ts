/** From a STIL file to scan patterns for one netlist. */
import { diagnostic, fail } from '../../diagnostics/diagnostic.js';
import { checkLimit } from '../../diagnostics/limits.js';
import type { SourceFile } from '../../diagnostics/source.js';
import { counted, listed, suggestion } from '../../diagnostics/wording.js';
import type { PortBit } from '../../netlist/netlist.js';
import { X, type Value } from '../../netlist/values.js';
import type { Wiring } from '../stimulus/wiring.js';
import { declaredChains, holderName, tracedChains } from './chains.js';
import { Declarations } from './declarations.js';
import { Interpreter } from './interpreter.js';
import type { PatternStep, ScanPattern, StilRecipe } from './patterns.js';
import { Recorder, type Capture, type PortSignals } from './recorder.js';
import { named, parseStil, refuse } from './syntax.js';

function portSignals({ netlist, held, report }: Wiring, { signals }: Declarations): PortSignals {
  const plain = (name: string): string => name.replace(/^\\| /g, '');
  const signalsOf = (bits: readonly PortBit[], direction: string): number[] => {
    const byName = new Map<string, number>();
    signals.forEach((signal, index) => {
      if (signal.direction === direction || signal.direction === 'InOut') byName.set(plain(signal.name), index);
    });
    return bits.map(({ name }) => byName.get(plain(name)) ?? -1);
  };
  const inputs = signalsOf(netlist.inputs, 'In');
  const outputs = signalsOf(netlist.outputs, 'Out');
  const used = new Set([...inputs, ...outputs]);
  signals.forEach(({ name, direction, location }, signal) => {
    if (used.has(signal) || ['Supply', 'Pseudo'].includes(direction) || netlist.powerPorts.includes(name)) return;
    const [what, bits] = direction === 'Out' ? ['output', netlist.outputs] : ['input', netlist.inputs];
    const hint = suggestion(
      name,
      bits.map((bit) => bit.name),
    );
    fail('unknown-port', `'${netlist.name}' has no ${what} '${name}'`, location, hint);
  });
  const missing = netlist.inputs.filter((_, input) => inputs[input] < 0 && !held.has(input)).map(({ name }) => name);
  if (missing.length > 0) {
    const message = `the patterns leave ${counted(missing.length, 'input')} at X: ${listed(missing)}`;
    report(diagnostic('warning', 'undriven-input', message, undefined, 'give each a value with --hold'));
  }
  return { inputs, outputs };
}

/**
 * A cycle ends at its first strobe or clock edge. The next begins with the tester cycle after a pulse, or with one
 * that changes the other inputs; so forcing, measuring and pulsing in three tester cycles is still one.
 */
function stepsOf(
  captures: readonly Capture[],
  start: Uint8Array,
  clocks: ReadonlyMap<number, Value>,
  outputCount: number,
): PatternStep[] {
  const steps: PatternStep[] = [];
  let inputs = start;
  let ended = false;
  let pulsed = false;
  let lastEnd = 0;
  const end = (): void => {
    if (!ended) lastEnd = steps.push({ kind: 'end' });
    ended = true;
  };
  const differs = (next: Uint8Array, inClocks: boolean): boolean =>
    next.some((value, input) => value !== inputs[input] && clocks.has(input) === inClocks);
  captures.forEach(({ frames }, index) => {
    const acts = frames.some((frame) => frame.expected || differs(frame.inputs, true));
    if (index > 0 && ((pulsed && acts) || frames.some((frame) => differs(frame.inputs, false)))) {
      end();
      steps.push({ kind: 'begin' });
      ended = pulsed = false;
    }
    for (const frame of frames) {
      const edge = differs(frame.inputs, true);
      if (edge || frame.expected) end();
      pulsed ||= edge;
      if (edge || differs(frame.inputs, false)) steps.push({ kind: 'drive', values: (inputs = frame.inputs) });
      if (frame.expected) steps.push({ kind: 'read', values: frame.expected });
    }
  });
  end();
  // Every pattern has a response, even if nothing is expected of it.
  if (!steps.some(({ kind }) => kind === 'read')) {
    steps.splice(lastEnd, 0, { kind: 'read', values: new Uint8Array(outputCount).fill(X) });
  }
  return steps;
}

export function readStil(file: SourceFile, wiring: Wiring, launch: boolean): StilRecipe {
  const { netlist, held, report } = wiring;
  const { circuit } = netlist;
  const start = { file, offset: 0 };
  const statements = parseStil(file);
  for (const statement of named(statements, 'Include')) refuse(statement, 'put the patterns in one file');
  if (circuit.implicitClock >= 0) {
    fail(
      'usage',
      `the flip-flops of '${netlist.name}' have no clock port, so STIL cannot shift them`,
      undefined,
      'use --scan',
    );
  }
  const declarations = new Declarations(statements);
  const ports = portSignals(wiring, declarations);
  const declared = declaredChains(statements, declarations, ports);
  const recorder = new Recorder(ports, declared, held);
  new Interpreter(statements, declarations, recorder).run();
  const { loads, clocks, mode, unchecked } = recorder;
  if (!mode || declared.length === 0) {
    fail(
      'no-vectors',
      'this file shifts no scan chain',
      start,
      'a pattern calls a procedure whose Shift block pulses a clock',
    );
  }
  const chains = tracedChains(wiring, declared, mode);
  checkLimit('fileBytes', loads.length * circuit.flipFlops.length, start);

  const unknown = (): Uint8Array => new Uint8Array(circuit.flipFlops.length).fill(X);
  const turned = (bit: Value | undefined, inversion: number): Value => (bit! < X ? bit! ^ inversion : X);
  const patterns: ScanPattern[] = [];
  loads.forEach(({ shiftedIn, captures }, index) => {
    const shiftedOut = loads[index + 1]?.shiftedOut;
    if (!shiftedOut && !captures.some(({ frames }) => frames.some(({ expected }) => expected))) return;
    const loaded = unknown();
    const unloaded = unknown();
    chains.forEach(({ cells, inversion }, chain) =>
      cells.forEach((cell, place) => {
        loaded[cell.flipFlop] = turned(shiftedIn[chain][shiftedIn[chain].length - 1 - place], cell.inversion);
        unloaded[cell.flipFlop] = turned(shiftedOut?.[chain][cells.length - 1 - place], cell.inversion ^ inversion);
      }),
    );
    const inputs = (captures[0]?.frames[0].inputs ?? mode.atRest).map((value, input) => clocks.get(input) ?? value);
    patterns.push({ inputs, loaded, unloaded, steps: stepsOf(captures, inputs, clocks, circuit.outputs.length) });
  });
  if (patterns.length === 0) fail('no-vectors', 'this file loads the chains, but observes nothing', start);

  const warn = (code: string, message: string, location?: typeof start): void =>
    report(diagnostic('warning', code, message, location));
  const beyond = loads.find(({ shiftedOut }, index) =>
    shiftedOut.some((bits, chain) =>
      bits.subarray(index === 0 ? 0 : chains[chain].cells.length).some((bit) => bit !== X),
    ),
  );
  if (unchecked ?? beyond) {
    const message =
      'some values expected here are not compared: the chains are loaded in parallel, and only captures are simulated';
    warn('unchecked-values', message, unchecked ?? beyond?.location);
  }
  const scanned = new Set(chains.flatMap(({ cells }) => cells.map(({ flipFlop }) => flipFlop)));
  const unscanned = [...circuit.flipFlops]
    .filter((_, index) => !scanned.has(index))
    .map((gate) => holderName(netlist, gate));
  if (unscanned.length > 0) {
    warn(
      'unscanned',
      `each load leaves X in ${counted(unscanned.length, 'flip-flop')} outside the chains: ${listed(unscanned)}`,
    );
  }
  if (launch && !patterns.some(({ steps }) => steps.some(({ kind }) => kind === 'begin'))) {
    warn('no-launch', 'every pattern here has one cycle, so none can detect a transition fault');
  }
  const clockList = [...clocks.keys()].sort((first, second) => first - second);
  return { kind: 'stil', clocks: clockList, held: [...held], mode, chains, patterns };
}
