/** Says of each zero-delay loop what it can do, and where to cut it. */
import { byFirstNet, describeLoop, type Loop } from '../../logic/loop-report.js';
import type { LoopVerdict, LoopWitness, MemoryWitness, NetValue, ProvedLoop } from '../../logic/proved-loop.js';
import { inputsOf, remembered } from '../../netlist/circuit.js';
import { influenceAmong } from '../../netlist/feedback.js';
import { lineName } from '../../netlist/names.js';
import type { Netlist } from '../../netlist/netlist.js';
import { VALUE_CHARACTERS, ZERO, type Value } from '../../netlist/values.js';
import { byName } from '../frames/walk.js';
import { DEFAULT_EFFORT, loadSolver } from '../sat/solver.js';
import { smallestCuts } from './cuts.js';
import { OpenedLoop } from './opened-loop.js';
import { stabilityOf, type Effort, type Reading, type Stability } from './stability.js';
import { roundsOf } from './waveform.js';

interface Solution extends MemoryWitness {
  /** By line: the values that the loop's gates read from outside it. */
  readonly outside: ReadonlyMap<number, Value>;
}

/** The nodes that the proofs for all of a design's loops may take together, at the default effort or less. */
const NODES = 3_000_000;

/** Not those inside cells, nor the drivers of a bus. */
const netLinesOf = remembered(({ netLine }: Netlist) => new Set(netLine));

export async function proveLoops(
  netlist: Netlist,
  groups: number[][],
  conflicts = DEFAULT_EFFORT,
): Promise<ProvedLoop[]> {
  const open = await loadSolver();
  const effort: Effort = { conflicts, nodes: NODES * Math.max(1, conflicts / DEFAULT_EFFORT) };
  return groups
    .map((lines) => ({ lines: byName(netlist, lines, (line) => line), loop: describeLoop(netlist, lines) }))
    .sort((first, second) => byFirstNet(first.loop, second.loop))
    .map(({ lines, loop }) => {
      const isNet = (node: number): boolean => netLinesOf(netlist).has(lines[node]);
      const { nodes, isFewest } = smallestCuts(influenceAmong(netlist.circuit, lines), isNet);
      const cuts = nodes.map((node) => lines[node]);
      const opened = effort.nodes > 0 && new OpenedLoop(netlist, lines, cuts);
      const { oscillation, memory } = opened
        ? stabilityOf(opened, open, effort, (readings) => witnessOf(netlist, opened, lines, readings))
        : { oscillation: undefined, memory: undefined };
      return {
        ...loop,
        verdict: verdictOf({ oscillation, memory }),
        ...(oscillation && {
          oscillation: surroundings(oscillation),
          waveform: waveformOf(netlist, loop, lines, oscillation.outside),
        }),
        ...(memory && { memory: { ...surroundings(memory), stable: memory.stable } }),
        cuts: [...new Set(cuts.map((line) => lineName(netlist, line)))].sort(),
        fewestCuts: isFewest,
      };
    });
}

function surroundings({ inputs, states, entering }: Solution): LoopWitness {
  return { inputs, states, entering };
}

function waveformOf(
  netlist: Netlist,
  { nets }: Loop,
  lines: readonly number[],
  outside: Solution['outside'],
): string[] {
  const rounds = roundsOf(netlist, lines, (line) => outside.get(line) ?? ZERO);
  // Where lines share a name, as a bus and its drivers do, the net's own comes last and so stands for it.
  const isNet = (place: number): number => +netLinesOf(netlist).has(lines[place]);
  const places = [...lines.keys()].sort((first, second) => isNet(first) - isNet(second));
  const placeOf = new Map(places.map((place) => [lineName(netlist, lines[place]), place]));
  return nets.map((net) => rounds.map((state) => state[placeOf.get(net)!]).join(''));
}

function verdictOf({ oscillation, memory }: Stability<Solution>): LoopVerdict {
  if (oscillation) return 'oscillates';
  if (oscillation === undefined || memory === undefined) return 'undecided';
  return memory ? 'holds-state' : 'false';
}

function witnessOf(
  netlist: Netlist,
  { given, results }: OpenedLoop,
  lines: readonly number[],
  readings: readonly Reading[],
): Solution {
  const { circuit } = netlist;
  const levelOf = (line: number, read = readings[0]): Value => read(given.get(line) ?? results.get(line)!);
  const valueOf = (line: number, read: Reading): string => VALUE_CHARACTERS[levelOf(line, read)];
  const named = (some: Iterable<number>, read = readings[0]): NetValue[] =>
    Array.from(some, (line) => ({ net: lineName(netlist, line), value: valueOf(line, read) })).sort((first, second) =>
      first.net < second.net ? -1 : 1,
    );
  const [members, ports] = [new Set(lines), new Set(circuit.inputs)];
  const isNet = (line: number): boolean => netLinesOf(netlist).has(line);
  const isEntering = (line: number): boolean => !members.has(line) && (given.has(line) || results.has(line));
  const nets = lines.some(isNet) ? lines.filter(isNet) : lines;
  const entering = [...new Set(lines.flatMap((gate) => [...inputsOf(circuit, gate)].filter(isEntering)))];
  return {
    outside: new Map(entering.map((line) => [line, levelOf(line)])),
    inputs: netlist.inputs.flatMap(({ name }, input) =>
      given.has(circuit.inputs[input]) ? [{ net: name, value: valueOf(circuit.inputs[input], readings[0]) }] : [],
    ),
    states: named([...given.keys()].filter((line) => !ports.has(line))),
    entering: named(entering.filter(isNet)),
    stable: [named(nets), named(nets, readings.at(-1))],
  };
}
