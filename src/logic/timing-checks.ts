/** Setup, hold, recovery, removal, width and period checks, made at the end of each instant. */
import type { Edge } from '../netlist/design.js';
import { evaluateExpression, type Expression } from '../netlist/expression.js';
import type { Netlist, PlacedCheck, PlacedCheckEvent } from '../netlist/netlist.js';
import { ONE, X, ZERO } from '../netlist/values.js';
import { STORAGE } from './core-terms.js';
import type { LogicSimulator } from './simulator.js';
import { addTo } from '../netlist/multimap.js';

const PARTNERS = { setup: 'hold', hold: 'setup', recovery: 'removal', removal: 'recovery', width: '', period: '' };
const CHECK_PRIORITY = 10;

interface Tracker {
  readonly check: PlacedCheck;
  /** In ticks. It is violated when the time from the first event to the second lies in [least, limit). */
  readonly least: number;
  readonly limit: number;
  /** The times of the first event before its latest, as far as they may still count. */
  readonly earlier: number[];
}

/** A line's part in the checks is a row of these fields for each event on it, the closing events first. */
const TRACKER = 0;
/** A bit at `from * 4 + to` for each change that counts. */
const TRANSITIONS = 1;
const OPENS = 2;
/** The line that must not be 0, or UNCONDITIONAL, or, counting down from there, a place in `conditions`. */
const CONDITION = 3;
const FIELDS = 4;
const UNCONDITIONAL = -1;

/** Takes the slack in ticks, which is negative, and the storage that the violation bears on. */
export type ViolationListener = (check: PlacedCheck, slack: number, storage: readonly number[]) => void;

function transitionsOf(edge: Edge | undefined): number {
  let mask = 0;
  for (let bit = 0; bit < 16; bit++) {
    const [from, to] = [bit >> 2, bit & 3];
    const fits = edge === undefined || (edge === 'rise' ? from === ZERO || to === ONE : from === ONE || to === ZERO);
    if (fits && (from < X || to < X)) mask |= 1 << bit;
  }
  return mask;
}

function sameEvent(first: PlacedCheckEvent | undefined, second: PlacedCheckEvent | undefined): boolean {
  return first?.pin === second?.pin && (!first?.edge || !second?.edge || first.edge === second.edge);
}

export class TimingChecker {
  private readonly trackers: Tracker[] = [];
  private readonly conditions: Expression[] = [];
  /** By tracker: its limit, and when its first and its second event last happened. */
  private readonly limits: Float64Array;
  private readonly openedAt: Float64Array;
  private readonly closedAt: Float64Array;
  /** The trackers whose two events have come close enough in this instant to need judging. */
  private readonly suspects = new Set<number>();
  private readonly code: number;

  constructor(
    private readonly netlist: Netlist,
    private readonly simulator: LogicSimulator,
    private readonly onViolation: ViolationListener,
  ) {
    const { executive, tick } = simulator;
    this.code = executive.table.define('timing checks', () => this.judge());
    const byLine = new Map<number, number[][]>();
    const listen = ({ line, edge, condition }: PlacedCheckEvent, opens: boolean): void => {
      const row = [
        this.trackers.length,
        transitionsOf(edge),
        +opens,
        !condition
          ? UNCONDITIONAL
          : condition.operator === 'variable'
            ? condition.index
            : UNCONDITIONAL - this.conditions.push(condition),
      ];
      addTo(byLine, line, row);
    };

    const byLeaf = new Map<number, PlacedCheck[]>();
    for (const check of netlist.checks) addTo(byLeaf, check.leaf, check);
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
      const closing: PlacedCheckEvent = {
        ...reference,
        edge: reference.edge === 'rise' ? 'fall' : reference.edge && 'rise',
      };
      listen(afterEdge ? reference : (data ?? reference), true);
      listen(afterEdge ? data! : kind === 'width' ? closing : reference, false);
      this.trackers.push({ check, least, limit: limit / tick, earlier: [] });
    }
    this.limits = Float64Array.from(this.trackers, ({ limit }) => limit);
    this.openedAt = this.limits.map(() => -Infinity);
    this.closedAt = this.openedAt.slice();
    for (const [line, unsorted] of byLine) {
      unsorted.sort((first, second) => first[OPENS] - second[OPENS]);
      const byChange: Int32Array[] = [];
      const rowsFor = (change: number): Int32Array =>
        Int32Array.from(unsorted.filter((row) => (row[TRANSITIONS] >> change) & 1).flat());
      simulator.watch(line, (_, from, to) => this.note((byChange[from * 4 + to] ??= rowsFor(from * 4 + to))));
    }
  }

  private note(rows: Int32Array): void {
    const { limits, openedAt, closedAt } = this;
    const { executive, values } = this.simulator;
    const { now } = executive;
    // The changes of time 0 only bring the circuit out of X.
    if (now === 0) return;
    for (let row = 0; row < rows.length; row += FIELDS) {
      const condition = rows[row + CONDITION];
      if (condition !== UNCONDITIONAL) {
        const value =
          condition >= 0
            ? values[condition]
            : evaluateExpression(this.conditions[UNCONDITIONAL - 1 - condition], values);
        if (value === ZERO) continue;
      }
      const tracker = rows[row + TRACKER];
      const recent = now - openedAt[tracker] < limits[tracker];
      if (rows[row + OPENS] === 0) {
        closedAt[tracker] = now;
        if (recent) this.suspect(tracker);
        continue;
      }
      if (recent) this.keepEarlier(tracker);
      openedAt[tracker] = now;
      if (closedAt[tracker] === now && this.trackers[tracker].least === 0) this.suspect(tracker);
    }
  }

  private keepEarlier(tracker: number): void {
    const { earlier, limit } = this.trackers[tracker];
    while (earlier.length > 0 && this.simulator.executive.now - earlier[0] >= limit) earlier.shift();
    earlier.push(this.openedAt[tracker]);
  }

  private suspect(tracker: number): void {
    const { executive } = this.simulator;
    if (this.suspects.size === 0) executive.scheduleControl(executive.now, CHECK_PRIORITY, this.code);
    this.suspects.add(tracker);
  }

  private judge(): void {
    const { now } = this.simulator.executive;
    const suspects = [...this.suspects].sort((first, second) => first - second);
    this.suspects.clear();
    for (const tracker of suspects) {
      const { check, earlier, least, limit } = this.trackers[tracker];
      const time = [...earlier, this.openedAt[tracker]].findLast((each) => now - each >= least);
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
