/** Says where a pass is best split: between faults in different cones, so that few gates must run in both parts. */
import { isStorage, logicOf, remembered, type Circuit } from '../../netlist/circuit.js';
import { groupByKey } from '../../netlist/int-list.js';
import type { FaultSetup } from '../engine.js';

/** Ranks the gates cone by cone, going back from each storage element to those that feed it. */
const ranksOf = remembered((circuit: Circuit): Int32Array => {
  const { gateCount, inputStart, inputLines } = circuit;
  const ranks = new Int32Array(gateCount).fill(-1);
  const [cone, storage]: number[][] = [[], []];
  let rank = 0;
  for (const root of [...circuit.outputs, ...ranks.keys()]) {
    for (let gate: number | undefined = root; gate !== undefined; gate = cone.pop() ?? storage.pop()) {
      if (ranks[gate] >= 0) continue;
      ranks[gate] = rank++;
      for (let slot = inputStart[gate]; slot < inputStart[gate + 1]; slot++)
        (isStorage(logicOf(circuit, inputLines[slot])) ? storage : cone).push(inputLines[slot]);
    }
  }
  return ranks;
});

/** As `EngineSnapshot.positions`. All machines that are not `gone` count alike: their lists at one moment say no more. */
export function positionsOf({ circuit, pins }: FaultSetup, faults: Int32Array, gone: Uint8Array): Float64Array {
  const ranks = ranksOf(circuit);
  const faultRanks = faults.map((fault) => ranks[pins.line[fault >> 1]]);
  const positions = new Float64Array(faults.length);
  let live = 0;
  for (const machine of groupByKey(faultRanks, circuit.gateCount).items) {
    positions[machine] = live;
    if (gone[machine] === 0) live++;
  }
  return positions.map((before) => before / Math.max(live, 1));
}
