/** Loops in the designer's terms. */
import { positionOf, type Position } from '../diagnostics/source.js';
import { shortestCycle } from '../kernel/influence.js';
import { inputsOf } from '../netlist/circuit.js';
import { influenceAmong } from '../netlist/feedback.js';
import { gateLeavesOf, leafName, leafType, lineLocation, lineName, lineNetsOf, netName } from '../netlist/names.js';
import type { Netlist } from '../netlist/netlist.js';
import { formatTime } from '../netlist/time.js';
import { VALUE_CHARACTERS } from '../netlist/values.js';
import type { CaughtLoop } from './loop-guard.js';
import type { LineChange } from './repeat-watch.js';

/** An instance on a loop. */
export interface LoopGate {
  readonly instance: string;
  readonly type: string;
  /** The net of the loop that it drives. */
  readonly net: string;
  readonly inputs: readonly { readonly pin: string; readonly net: string }[];
  readonly position?: Position;
}

export interface Loop {
  /** In the order of the cycle. Where the loop branches, its shortest cycle comes first. */
  readonly nets: readonly string[];
  readonly instances: readonly string[];
  readonly gates: readonly LoopGate[];
}

export interface NetChange {
  readonly net: string;
  readonly from: string;
  readonly to: string;
}

/** A loop that a simulation ran into. */
export interface SimulatedLoop extends Loop {
  /** `never-quiet` has delays in it, and kept a step without a period from ending. */
  readonly kind: 'zero-time' | 'never-quiet';
  /** A state repeated, after `steps` steps. Else `steps` is the bound that was passed. */
  readonly proved: boolean;
  readonly steps: number;
  readonly time: string;
  /** Counted from 1. */
  readonly vector: number;
  /** The last changes on the nets that feed the loop. */
  readonly causes: readonly NetChange[];
  /** The changes of the inputs that led to those. */
  readonly inputChanges: readonly NetChange[];
  /** The values on the gates' inputs as it was caught. */
  readonly values: readonly { readonly net: string; readonly value: string }[];
  /** For each of `nets`, its value at each step, as far as it was kept. */
  readonly waveform: readonly string[];
}

export const DRAWN_STEPS = 64;

/** The first name in the alphabet starts, so that the order of the file does not matter. */
function inCycleOrder(netlist: Netlist, lines: readonly number[]): number[] {
  const lineNets = lineNetsOf(netlist);
  const names = new Map(lines.map((line) => [line, `${lineNets[line] < 0 ? 1 : 0}${lineName(netlist, line)}`]));
  const sorted = lines.toSorted((first, second) => (names.get(first)! < names.get(second)! ? -1 : 1));
  const graph = influenceAmong(netlist.circuit, sorted);
  for (let node = 0; node < sorted.length; node++)
    graph.targets.subarray(graph.start[node], graph.start[node + 1]).sort();
  const order = new Set(shortestCycle(graph, 0, () => true));
  const stack = [...order].reverse();
  for (let node; (node = stack.pop()) !== undefined;) {
    order.add(node);
    const targets = graph.targets.subarray(graph.start[node], graph.start[node + 1]);
    for (const target of targets.toReversed()) if (!order.has(target)) stack.push(target);
  }
  return [...new Set([...order, ...sorted.keys()])].map((node) => sorted[node]);
}

/** The lines that stand for a loop in a report: those with a net, unless the loop lies within one cell. */
function shownLines(netlist: Netlist, lines: readonly number[]): number[] {
  const ordered = inCycleOrder(netlist, lines);
  const named = ordered.filter((line) => lineNetsOf(netlist)[line] >= 0);
  return named.length > 0 ? named : ordered.slice(0, 1);
}

function inputPinsOf({ leaves, pins }: Netlist, leaf: number): number[] {
  const all = Array.from(
    { length: leaves.pinStart[leaf + 1] - leaves.pinStart[leaf] },
    (_, index) => leaves.pinStart[leaf] + index,
  );
  return all.filter((pin) => pins.driver[pin] < 0);
}

function pinNetName(netlist: Netlist, pin: number): string {
  const { line, net } = netlist.pins;
  return lineNetsOf(netlist)[line[pin]] < 0 ? netName(netlist, net[pin]) : lineName(netlist, line[pin]);
}

function describeShown(netlist: Netlist, shown: readonly number[]): Loop {
  const gates = shown.flatMap((line): LoopGate[] => {
    const leaf = gateLeavesOf(netlist)[line];
    if (leaf < 0) return [];
    const location = lineLocation(netlist, line);
    return [
      {
        instance: leafName(netlist, leaf),
        type: leafType(netlist, leaf),
        net: lineName(netlist, line),
        inputs: inputPinsOf(netlist, leaf).map((pin) => ({
          pin: netlist.pins.name[pin],
          net: pinNetName(netlist, pin),
        })),
        ...(location && { position: positionOf(location) }),
      },
    ];
  });
  const nets = [...new Set(shown.map((line) => lineName(netlist, line)))];
  return { nets, instances: [...new Set(gates.map(({ instance }) => instance))], gates };
}

export function describeLoop(netlist: Netlist, lines: readonly number[]): Loop {
  return describeShown(netlist, shownLines(netlist, lines));
}

export function byFirstNet(first: Loop, second: Loop): number {
  return first.nets[0] < second.nets[0] ? -1 : +(first.nets[0] > second.nets[0]);
}

/** `inputChanges` are the latest changes of any inputs; those that cannot reach the loop are left out. */
export function describeCaughtLoop(
  netlist: Netlist,
  caught: CaughtLoop,
  { tick, vector, inputChanges }: { tick: number; vector: number; inputChanges: readonly LineChange[] },
): SimulatedLoop {
  const shown = shownLines(netlist, caught.lines);
  const loop = describeShown(netlist, shown);
  const named = (changes: readonly LineChange[]): NetChange[] =>
    changes
      .map(({ line, from, to }) => ({
        net: lineName(netlist, line),
        from: VALUE_CHARACTERS[from],
        to: VALUE_CHARACTERS[to],
      }))
      .sort((first, second) => (first.net < second.net ? -1 : 1));
  const upstream = new Set(caught.causes.map(({ line }) => line));
  for (const line of upstream) for (const input of inputsOf(netlist.circuit, line)) upstream.add(input);
  const pins = shown.flatMap((line) =>
    gateLeavesOf(netlist)[line] < 0 ? [] : inputPinsOf(netlist, gateLeavesOf(netlist)[line]),
  );
  const values = new Map(
    pins.map((pin) => [pinNetName(netlist, pin), VALUE_CHARACTERS[caught.values[netlist.pins.line[pin]]]]),
  );
  const lineOfNet = new Map(shown.map((line) => [lineName(netlist, line), line]));
  return {
    ...loop,
    kind: caught.scale === 'instant' ? 'never-quiet' : 'zero-time',
    proved: caught.proved,
    steps: caught.steps,
    time: formatTime(caught.time, tick),
    vector,
    causes: named(caught.causes),
    inputChanges: named(inputChanges.filter(({ line }) => upstream.has(line))),
    values: [...values].map(([net, value]) => ({ net, value })),
    waveform: waveformOf(
      caught,
      loop.nets.map((net) => lineOfNet.get(net)!),
    ),
  };
}

function waveformOf({ history, values, proved, steps }: CaughtLoop, lines: readonly number[]): string[] {
  const length = Math.min(DRAWN_STEPS, proved ? steps : Infinity, (history.at(-1)?.step ?? 0) + 1);
  const changes = new Map<number, CaughtLoop['history']>(lines.map((line) => [line, []]));
  for (const change of history) changes.get(change.line)?.push(change);
  return lines.map((line) => {
    const own = changes.get(line)!;
    const valueAt = (step: number): number =>
      own.findLast((change) => change.step <= step)?.to ?? own[0]?.from ?? values[line];
    return Array.from({ length }, (_, step) => VALUE_CHARACTERS[valueAt(step)]).join('');
  });
}
