/** Setup, hold, recovery, removal, width and period checks, made at the end of each instant. */
import type { Edge } from '../netlist/design.js';
import { evaluateExpression } from '../netlist/expression.js';
import type { Netlist, PlacedCheck, PlacedCheckEvent } from '../netlist/netlist.js';
import { ONE, X, ZERO, type Value } from '../netlist/values.js';
import { STORAGE } from './gate-plan.js';
import type { LogicSimulator } from './simulator.js';

const PARTNERS = { setup: 'hold', hold: 'setup', recovery: 'removal', removal: 'recovery', width: '', period: '' };
const CHECK_PRIORITY = 10;

interface Tracker {
  readonly check: PlacedCheck;
  /** In ticks. It is violated when the time from the first event to the second lies in [least, limit). */
  readonly least: number;
  readonly limit: number;
  /** The recent times of the first event. */
  readonly times: number[];
}

/** Takes the slack in ticks, which is negative, and the storage that the violation bears on. */
export type ViolationListener = (check: PlacedCheck, slack: number, storage: readonly number[]) => void;

function isEdge(edge: Edge | undefined, from: Value, to: Value): boolean {
  if (from >= X && to >= X) return false;
  return edge === undefined || (edge === 'rise' ? from === ZERO || to === ONE : from === ONE || to === ZERO);
}

function sameEvent(first: PlacedCheckEvent | undefined, second: PlacedCheckEvent | undefined): boolean {
  return first?.pin === second?.pin && (!first?.edge || !second?.edge || first.edge === second.edge);
}

export class TimingChecker {
  private readonly starts: Tracker[] = [];
  private readonly ends: Tracker[] = [];

  constructor(
    private readonly netlist: Netlist,
    private readonly simulator: LogicSimulator,
    private readonly onViolation: ViolationListener,
  ) {
    const { executive, tick } = simulator;
    const code = executive.table.define('timing checks', () => this.judge());
    const listen = ({ line, edge, condition }: PlacedCheckEvent, tracker: Tracker, list: Tracker[]): void =>
      void simulator.watch(line, (_, from, to) => {
        // The changes of time 0 only bring the circuit out of X.
        if (executive.now === 0 || !isEdge(edge, from, to)) return;
        if (condition && evaluateExpression(condition, simulator.values) === ZERO) return;
        if (this.starts.length + this.ends.length === 0) executive.scheduleControl(executive.now, CHECK_PRIORITY, code);
        list.push(tracker);
      });

    const byLeaf = new Map<number, PlacedCheck[]>();
    for (const check of netlist.checks) if (!byLeaf.get(check.leaf)?.push(check)) byLeaf.set(check.leaf, [check]);
    for (const check of netlist.checks) {
      const { kind, reference, data, limit } = check;
      if (limit <= 0) continue;
      // A negative limit on the other side of the edge moves the near end of the window away from it.
      const partner = byLeaf
        .get(check.leaf)!
        .find(
          (other) =>
            other.kind === PARTNERS[kind] && sameEvent(other.reference, reference) && sameEvent(other.data, data),
        );
      // A change at the very time of the edge comes after it, as it does for the flip-flop.
      const afterEdge = kind === 'hold' || kind === 'removal';
      const least = partner && partner.limit < 0 ? Math.floor(-partner.limit / tick) + 1 : afterEdge ? 0 : 1;
      const tracker = { check, least, limit: limit / tick, times: [] };
      const closing: PlacedCheckEvent = {
        ...reference,
        edge: reference.edge === 'rise' ? 'fall' : reference.edge && 'rise',
      };
      listen(afterEdge ? reference : (data ?? reference), tracker, this.starts);
      listen(afterEdge ? data! : kind === 'width' ? closing : reference, tracker, this.ends);
    }
  }

  private judge(): void {
    const { now } = this.simulator.executive;
    for (const { times, limit } of this.starts.splice(0)) {
      while (times.length > 0 && now - times[0] >= limit) times.shift();
      times.push(now);
    }
    for (const { check, times, least, limit } of new Set(this.ends.splice(0))) {
      const time = times.findLast((each) => now - each >= least);
      if (time !== undefined && now - time < limit)
        this.onViolation(check, now - time - limit, this.storageOf(check.leaf));
    }
  }

  private storageOf(leaf: number): number[] {
    const { firstGate, endGate } = this.netlist.leaves;
    const gates = Array.from({ length: endGate[leaf] - firstGate[leaf] }, (_, index) => firstGate[leaf] + index);
    return gates.filter((gate) => this.simulator.network.plan.kind[gate] === STORAGE);
  }
}
