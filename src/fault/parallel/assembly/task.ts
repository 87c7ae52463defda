/** From a task's faults to their records, and back to verdicts. */
import { allocateFaults, Fault } from './faults';
import { firstNextState, firstSink, firstState, isState, Node, nodeCount } from './graph';
import { allocate, release } from '../../../platform/assembly/memory';
import { Row } from './row';
import { resetStates } from './states';

/** The nodes in their own order, but with each sink, and its flip-flop's state, after the node that drives it. */
let neighbours: usize = 0;
/** By place in the task: its record, or a negative number for a fault with no site. */
let recordOf: usize = 0;
let placeCount: u32 = 0;
let recordCount: u32 = 0;

/** What a live fault costs when it is in no group, in the units of `Fault.load`. */
const IDLE_LOAD: f64 = 2;
/** The values of `Fault.pile`. */
const PILES: u32 = 4;

export function orderNeighbours(): void {
  neighbours = allocate(4 * nodeCount);
  const listed = allocate(nodeCount);
  let end = neighbours;
  // The second round takes the flip-flops that only other flip-flops drive.
  for (let round = 0; round < 2; round++) {
    for (let node: u32 = 0; node < nodeCount; node++) {
      if (round === 0 && (node >= firstSink || isState(node))) continue;
      let entry = end;
      for (end = list(node, end, listed); entry < end; entry += 4) {
        const record = Node.at(load<u32>(entry));
        for (let reader = record.sinkReaders; reader < record.readersEnd; reader += 4) {
          const sink = load<u32>(reader);
          end = list(sink, end, listed);
          if (sink >= firstNextState) end = list(sink - firstNextState + firstState, end, listed);
        }
      }
    }
  }
  release(listed);
}

function list(node: u32, end: usize, listed: usize): usize {
  if (load<bool>(listed + node)) return end;
  store<bool>(listed + node, true);
  store<u32>(end, node);
  return end + 4;
}

/**
 * `faults` holds the task's faults, and is overwritten with their records; `sites` is the network's table.
 * Faults with one site share a record. Gives the number of records.
 */
export function openTask(faults: usize, count: u32, sites: usize, limit: i32, dictionary: bool, transition: bool): u32 {
  recordOf = faults;
  placeCount = count;
  resetStates();
  // By node: a bit for each site in use, and its first record.
  const used = allocate(nodeCount);
  const firstRecords = allocate(4 * nodeCount);
  for (let entry = faults; entry < faults + 4 * count; entry += 4) {
    const site = load<i32>(sites + 4 * load<u32>(entry));
    store<i32>(entry, site);
    if (site >= 0) Row.set(used, site);
  }
  recordCount = 0;
  for (let entry = neighbours; entry < neighbours + 4 * nodeCount; entry += 4) {
    store<u32>(firstRecords + 4 * load<u32>(entry), recordCount);
    recordCount += popcnt(u32(load<u8>(used + load<u32>(entry))));
  }
  allocateFaults(recordCount, limit, dictionary, transition);
  for (let entry = faults; entry < faults + 4 * count; entry += 4) {
    const site = load<i32>(entry);
    if (site < 0) continue;
    const earlier = u32(load<u8>(used + (site >> 3))) & ((1 << (site & 7)) - 1);
    const record = load<u32>(firstRecords + 4 * (site >> 3)) + popcnt(earlier);
    Fault.numbered(record).site = site;
    store<u32>(entry, record);
  }
  return recordCount;
}

/**
 * Fills in `EngineSnapshot.positions`. Each pile is measured by itself, so that it is cut evenly: the few faults that differ
 * far and wide would otherwise fill one thread's groups, and start another that costs as much.
 */
export function reportPositions(positions: usize): void {
  const loadsBefore = allocate(8 * recordCount);
  const totals = allocate(8 * PILES);
  for (let record: u32 = 0; record < recordCount; record++) {
    const fault = Fault.numbered(record);
    const total = totals + 8 * u32(fault.pile);
    store<f64>(loadsBefore + 8 * record, load<f64>(total));
    if (!fault.dropped && !fault.dormant) store<f64>(total, load<f64>(total) + IDLE_LOAD + f64(fault.load));
  }
  for (let place: u32 = 0; place < placeCount; place++) {
    const record = load<i32>(recordOf + 4 * place);
    if (record < 0) continue;
    const total = load<f64>(totals + 8 * u32(Fault.numbered(record).pile));
    if (total > 0) store<f64>(positions + 8 * place, load<f64>(loadsBefore + 8 * record) / total);
  }
  release(loadsBefore);
}

/** Fills in the columns of `Verdicts`. */
export function reportTask(firstVectors: usize, detections: usize, marks: usize): void {
  for (let place: u32 = 0; place < placeCount; place++) {
    const record = load<i32>(recordOf + 4 * place);
    if (record < 0) continue;
    const fault = Fault.numbered(record);
    store<f64>(firstVectors + 8 * place, fault.firstVector);
    store<i32>(detections + 4 * place, fault.detections);
    store<u8>(marks + place, fault.possible);
  }
}
