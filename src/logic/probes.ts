/** Optional instruments on a simulation. Each costs nothing unless it is attached. */
import { positionOf } from '../diagnostics/source.js';
import { findLines, gateLeavesOf, leafName, leafType, lineLocation, lineName, lineNetsOf } from '../netlist/names.js';
import type { Netlist, PlacedCheck, PlacedCheckEvent } from '../netlist/netlist.js';
import { formatTime } from '../netlist/time.js';
import { formatValues } from '../netlist/values.js';
import { LINE_CHANGE } from './core-host.js';
import { InstantRecorder } from './instant-recorder.js';
import type { EventStatistics, Explanation, Violation, Waveform } from './simulation-result.js';
import type { LogicSimulator } from './simulator.js';
import type { Trace, UnknownTracer } from './unknown-tracer.js';

const KEPT_MOMENTS = 400;
const SHOWN_CAUSES = 5;

/** Records nets and buses by name; with no names, the ports. The result gives what it has so far. */
export function recordWaveform(netlist: Netlist, simulator: LogicSimulator, names: readonly string[]): () => Waveform {
  const { circuit, inputs, outputs } = netlist;
  const byName = new Map<string, number[]>(names.map((name) => [name, findLines(netlist, name)]));
  if (names.length === 0) {
    if (circuit.implicitClock >= 0) byName.set('(clock)', [circuit.inputs[circuit.implicitClock]]);
    for (const [bits, lines] of [[inputs, circuit.inputs] as const, [outputs, circuit.outputs] as const]) {
      for (const { port } of bits) byName.set(port.name, []);
      bits.forEach(({ port }, index) => byName.get(port.name)!.push(lines[index]));
    }
  }
  const signals = [...byName].map(([name, lines]) => ({ name, lines, values: [] as string[] }));
  const times: string[] = [];
  let truncated = false;
  const recorder = new InstantRecorder(simulator, [...byName.values()].flat(), (time, values) => {
    if (truncated) return;
    const now = signals.map(({ lines }) => formatValues(lines.map((line) => values[line])));
    if (signals.every((signal, index) => signal.values.at(-1) === now[index])) return;
    if ((truncated = times.length === KEPT_MOMENTS)) return;
    times.push(formatTime(time, simulator.tick));
    signals.forEach((signal, index) => signal.values.push(now[index]));
  });
  return () => {
    recorder.flush();
    return { times, signals: signals.map(({ name, values }) => ({ name, values })), truncated };
  };
}

/** Counts through a row of its own in the traverse table. */
export function countEvents({ executive, network }: LogicSimulator): () => EventStatistics {
  const { table } = executive;
  const counts: number[] = [];
  let peakScheduled = 0;
  table.useRow(
    table.deriveRow((handle, code) => (argument, event) => {
      counts[code] = (counts[code] ?? 0) + 1;
      peakScheduled = Math.max(peakScheduled, executive.counts.scheduled + 1);
      handle(argument, event);
    }),
  );
  return () => {
    // A cancelled change is known only when its event comes up.
    const { cancelledCount } = network;
    const kinds = table.names.map((kind, code) => ({
      kind,
      count: (counts[code] ?? 0) + (kind === 'cancelled' ? cancelledCount : kind === LINE_CHANGE ? -cancelledCount : 0),
    }));
    return { ...executive.counts, peakScheduled, kinds: kinds.filter(({ count }) => count > 0) };
  };
}

export function describeViolation(
  netlist: Netlist,
  simulator: LogicSimulator,
  check: PlacedCheck,
  slack: number,
): Violation {
  const event = ({ edge, pin }: PlacedCheckEvent): string => (edge ? `${edge} ${pin}` : pin);
  return {
    check: check.kind,
    instance: leafName(netlist, check.leaf),
    reference: event(check.reference),
    ...(check.data && { data: event(check.data) }),
    time: formatTime(simulator.executive.now, simulator.tick),
    limit: formatTime(check.limit),
    slack: formatTime(Math.round(slack * simulator.tick)),
  };
}

export function explain(netlist: Netlist, simulator: LogicSimulator, tracer: UnknownTracer, net: string): Explanation {
  const lines = findLines(netlist, net);
  const pathOf = ({ steps }: Trace): Explanation['causes'][number]['path'] => {
    const path: Explanation['causes'][number]['path'][number][] = [];
    let previousLeaf = -1;
    for (const { line, time } of steps) {
      const leaf = gateLeavesOf(netlist)[line];
      const location = lineLocation(netlist, line);
      const when = time === undefined ? {} : { time: formatTime(time, simulator.tick) };
      // The gates within a cell make one step.
      if (leaf >= 0 && leaf === previousLeaf && lineNetsOf(netlist)[line] < 0) path.push({ ...path.pop()!, ...when });
      else {
        const instance = leaf < 0 ? {} : { instance: leafName(netlist, leaf), type: leafType(netlist, leaf) };
        path.push({
          net: lineName(netlist, line),
          ...instance,
          ...when,
          ...(location && { position: positionOf(location) }),
        });
      }
      previousLeaf = leaf;
    }
    return path;
  };
  return {
    net,
    time: formatTime(simulator.executive.now, simulator.tick),
    value: formatValues(lines.map((line) => simulator.values[line])),
    causes: tracer.trace(lines, SHOWN_CAUSES).map((trace) => ({ cause: trace.cause, path: pathOf(trace) })),
  };
}
