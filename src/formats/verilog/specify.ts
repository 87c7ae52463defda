/** The paths and timing checks of a cell. */
import { fail } from '../../diagnostics/diagnostic.js';
import type { CheckEvent, TimingCheck } from '../../netlist/design.js';
import { combination, constant, variable, type Expression } from '../../netlist/expression.js';
import { conditionOf } from './conditions.js';
import type { Scope } from './scope.js';
import type { CheckSyntax, EventSyntax, Node, PathSyntax } from './syntax.js';

interface CheckTask {
  /** The checks that it makes, in the order of its limits. */
  readonly kinds: readonly TimingCheck['kind'][];
  /** The clock's place among the events. */
  readonly reference: 0 | 1;
}

const TASKS = new Map<string, CheckTask>([
  ['$setup', { kinds: ['setup'], reference: 1 }],
  ['$hold', { kinds: ['hold'], reference: 0 }],
  ['$setuphold', { kinds: ['setup', 'hold'], reference: 0 }],
  ['$recovery', { kinds: ['recovery'], reference: 1 }],
  ['$removal', { kinds: ['removal'], reference: 1 }],
  ['$recrem', { kinds: ['recovery', 'removal'], reference: 1 }],
  ['$width', { kinds: ['width'], reference: 0 }],
  ['$period', { kinds: ['period'], reference: 0 }],
]);
const UNCHECKED = new Set(['$skew', '$timeskew', '$fullskew', '$nochange']);

/** The places of the optional arguments of `$setuphold` and `$recrem`. */
const FIRST_EVENT_CONDITION = 5;
const SECOND_EVENT_CONDITION = 6;
const DELAYED_NETS = 7;

export class Specify {
  /** The pin that each delayed net copies. */
  private readonly delayed = new Map<number, number>();

  constructor(private readonly scope: Scope) {}

  path(path: PathSyntax): void {
    const { scope } = this;
    const [sources, targets] = [path.from, path.to].map((nodes) =>
      nodes.flatMap((node) =>
        scope.targets(node, ({ direction }, { name }) => {
          if (!direction) fail('bad-path', `a path joins ports, and '${name}' is not one`, node);
        }),
      ),
    );
    // Models often write => from one bit to many, as simulators allow.
    const paired = !path.full && sources.length > 1 && targets.length > 1;
    if (paired && sources.length !== targets.length) {
      fail('bad-path', "the two ends of a '=>' path must have the same width", path, "use '*>' to join all to all");
    }
    scope.chargeWidth(paired ? sources.length : sources.length * targets.length, path);
    const delay = scope.delay(path.delay, [1, 2, 3, 6, 12], path);
    const condition = typeof path.condition === 'object' ? this.condition(path.condition) : path.condition;
    sources.forEach((from, bit) => {
      for (const to of paired ? [targets[bit]] : targets)
        scope.module.paths.push({ from, to, edge: path.edge, condition, delay });
    });
  }

  /** False for a kind of check that is not made. */
  check(check: CheckSyntax): boolean {
    const { scope } = this;
    if (UNCHECKED.has(check.task)) return false;
    const { kinds, reference } = TASKS.get(check.task) ?? fail('syntax', `${check.task} is not a timing check`, check);
    const needed = (place: number): EventSyntax =>
      check.values[place] ?? fail('syntax', `${check.task} lacks an argument`, check);
    const eventCount = kinds[0] === 'width' || kinds[0] === 'period' ? 1 : 2;
    const nets = Array.from({ length: eventCount }, (_, place) => scope.targets(needed(place).signal));
    const optional = (place: number): Node | undefined =>
      kinds.length === 2 ? check.values[place]?.signal : undefined;
    const events = (place: number, extra: Node | undefined): CheckEvent[] => {
      const { edge, condition } = needed(place);
      const all = [condition, extra].flatMap((node) => (node ? [this.condition(node)] : []));
      return nets[place].map((net) => ({ net, edge, condition: all.length > 0 ? combination('and', all) : undefined }));
    };
    kinds.forEach((kind, index) => {
      const limit = scope.time(needed(eventCount + index).signal);
      const [onData, onReference] = [FIRST_EVENT_CONDITION, SECOND_EVENT_CONDITION].map((place, which, places) =>
        optional(index === 0 ? place : places[1 - which]),
      );
      const data = eventCount === 1 ? [undefined] : events(1 - reference, onData);
      scope.chargeWidth(data.length * nets[reference].length, check);
      for (const clock of events(reference, onReference)) {
        for (const event of data) scope.module.checks.push({ kind, reference: clock, data: event, limit });
      }
    });
    nets.forEach((sources, place) => {
      const node = optional(DELAYED_NETS + place);
      if (node === undefined) return;
      const targets = scope.targets(node);
      if (targets.length !== sources.length) fail('bad-path', 'a delayed net must be as wide as its pin', node);
      targets.forEach((target, bit) => this.delayed.set(target, sources[bit]));
    });
    return true;
  }

  /**
   * Drives the delayed nets from their pins. Some libraries keep the timing checks in other files, or misspell a net
   * in them, so an undriven `D_delayed` or `delayed_D` follows the pin `D` too.
   */
  finish(): void {
    const { module, signals } = this.scope;
    if (!module.cell) return;
    const driven = new Set([
      ...module.elements.map(({ output }) => output),
      ...module.assignments.map(({ target }) => target),
      ...module.ports.flatMap(({ nets }) => nets),
    ]);
    const onInstances = new Set(module.instances.flatMap(({ connections }) => connections.flatMap(({ nets }) => nets)));
    for (const { name, nets, direction } of module.ports) {
      if (direction !== 'input' || nets.length > 1) continue;
      for (const signal of [signals.get(`${name}_delayed`), signals.get(`delayed_${name}`)]) {
        if (signal?.width !== 1 || signal.constant !== undefined || onInstances.has(signal.firstNet)) continue;
        if (!this.delayed.has(signal.firstNet)) this.delayed.set(signal.firstNet, nets[0]);
      }
    }
    for (const [target, source] of this.delayed) if (!driven.has(target)) module.assignments.push({ target, source });
  }

  private condition(node: Node): Expression {
    const { scope } = this;
    return conditionOf(node, (leaf) => {
      if (scope.evaluator.isConstant(leaf)) return constant(scope.evaluator.number(leaf) ? 1 : 0);
      const nets = scope.netsOf(leaf);
      return nets.length === 1 ? variable(nets[0]) : fail('bad-condition', 'a condition is made of single bits', leaf);
    });
  }
}
