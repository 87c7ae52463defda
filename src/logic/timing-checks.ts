/** Setup, hold, recovery, removal, width and period checks, made at the end of each instant. */
import type { Edge } from '../netlist/design.js';
import { evaluateExpression, type Expression } from '../netlist/expression.js';
import type { Netlist, PlacedCheck, PlacedCheckEvent } from '../netlist/netlist.js';
import { ONE, X, ZERO, type Value } from '../netlist/values.js';
import { STORAGE, UNCONDITIONAL } from './core-terms.js';
import type { CheckFunctions } from './gate-core.js';
import type { CheckListener } from './gate-network.js';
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

/** An event of a check, as `assembly/checks.ts` wants it. */
interface Row {
  readonly tracker: number;
  readonly condition: number;
  readonly transitions: number;
  readonly opens: boolean;
}

/** The transitions that each of a line's three lists of rows is for. */
const LISTS = [1 << (4 * ONE + ZERO), 1 << (4 * ZERO + ONE), -1];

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

const TRANSITIONS = { rise: transitionsOf('rise'), fall: transitionsOf('fall'), any: transitionsOf(undefined) };

function sameEvent(first: PlacedCheckEvent | undefined, second: PlacedCheckEvent | undefined): boolean {
  return first?.pin === second?.pin && (!first?.edge || !second?.edge || first.edge === second.edge);
}

export class TimingChecker implements CheckListener {
  private readonly trackers: Tracker[] = [];
  private readonly conditions: Expression[] = [];
  private readonly core: CheckFunctions;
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
    const byLine = new Map<number, Row[]>();
    const listen = ({ line, edge, condition }: PlacedCheckEvent, opens: boolean): void => {
      addTo(byLine, line, {
        tracker: this.trackers.length,
        condition: !condition
          ? UNCONDITIONAL
          : condition.operator === 'variable'
            ? condition.index
            : UNCONDITIONAL - this.conditions.push(condition),
        transitions: TRANSITIONS[edge ?? 'any'],
        opens,
      });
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
    this.core = simulator.network.attachChecker(this);
    this.layOut(byLine);
  }

  private layOut(byLine: ReadonlyMap<number, Row[]>): void {
    const { core, trackers } = this;
    core.allocateChecks(trackers.length, 2 * LISTS.length * trackers.length);
    trackers.forEach(({ limit, least }, tracker) => core.defineTracker(tracker, limit, least === 0));
    for (const [line, rows] of byLine) {
      // An event that ends one period and starts the next does so in that order.
      rows.sort((first, second) => +first.opens - +second.opens);
      LISTS.forEach((wanted, list) => {
        core.markRows(line, list);
        for (const { tracker, condition, transitions, opens } of rows)
          if (transitions & wanted) core.addRow(tracker, condition, transitions, opens);
      });
      core.markRows(line, LISTS.length);
    }
  }

  evaluateCondition(condition: number): Value {
    return evaluateExpression(this.conditions[condition], this.simulator.values);
  }

  keepEarlier(tracker: number): void {
    const { earlier, limit } = this.trackers[tracker];
    while (earlier.length > 0 && this.simulator.executive.now - earlier[0] >= limit) earlier.shift();
    earlier.push(this.core.openedAt(tracker));
  }

  suspect(tracker: number): void {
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
      const time = [...earlier, this.core.openedAt(tracker)].findLast((each) => now - each >= least);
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
