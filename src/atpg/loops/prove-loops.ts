/** Says of each zero-delay loop what it can do, and where to cut it. */
import { byFirstNet, describeLoop } from '../../logic/loop-report.js';
import type { LoopVerdict, MemoryWitness, NetValue, ProvedLoop } from '../../logic/proved-loop.js';
import { inputsOf, remembered } from '../../netlist/circuit.js';
import { influenceAmong } from '../../netlist/feedback.js';
import { lineName } from '../../netlist/names.js';
import type { Netlist } from '../../netlist/netlist.js';
import { VALUE_CHARACTERS } from '../../netlist/values.js';
import { byName } from '../frames/walk.js';
import { DEFAULT_EFFORT, loadSolver } from '../sat/solver.js';
import { smallestCuts } from './cuts.js';
import { OpenedLoop } from './opened-loop.js';
import { stabilityOf, type Effort, type Reading, type Stability } from './stability.js';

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
          oscillation: { inputs: oscillation.inputs, states: oscillation.states, entering: oscillation.entering },
        }),
        ...(memory && { memory }),
        cuts: [...new Set(cuts.map((line) => lineName(netlist, line)))].sort(),
        fewestCuts: isFewest,
      };
    });
}

function verdictOf({ oscillation, memory }: Stability<MemoryWitness>): LoopVerdict {
  if (oscillation) return 'oscillates';
  if (oscillation === undefined || memory === undefined) return 'undecided';
  return memory ? 'holds-state' : 'false';
}

function witnessOf(
  netlist: Netlist,
  { given, results }: OpenedLoop,
  lines: readonly number[],
  readings: readonly Reading[],
): MemoryWitness {
  const { circuit } = netlist;
  const valueOf = (line: number, read: Reading): string =>
    VALUE_CHARACTERS[read(given.get(line) ?? results.get(line)!)];
  const named = (some: Iterable<number>, read = readings[0]): NetValue[] =>
    Array.from(some, (line) => ({ net: lineName(netlist, line), value: valueOf(line, read) })).sort((first, second) =>
      first.net < second.net ? -1 : 1,
    );
  const [members, ports] = [new Set(lines), new Set(circuit.inputs)];
  const isNet = (line: number): boolean => netLinesOf(netlist).has(line);
  const isEntering = (line: number): boolean => !members.has(line) && (given.has(line) || results.has(line));
  const nets = lines.some(isNet) ? lines.filter(isNet) : lines;
  return {
    inputs: netlist.inputs.flatMap(({ name }, input) =>
      given.has(circuit.inputs[input]) ? [{ net: name, value: valueOf(circuit.inputs[input], readings[0]) }] : [],
    ),
    states: named([...given.keys()].filter((line) => !ports.has(line))),
    entering: named(new Set(lines.flatMap((gate) => [...inputsOf(circuit, gate)].filter(isEntering).filter(isNet)))),
    stable: [named(nets), named(nets, readings.at(-1))],
  };
}
