/** The `always` blocks that stand for plain flip-flops and latches. */
import { fail } from '../../diagnostics/diagnostic.js';
import type { Location } from '../../diagnostics/source.js';
import type { Delay, StorageLogic } from '../../netlist/design.js';
import { FLIP_FLOP } from '../../netlist/module-builder.js';
import { ONE, sensed, X, ZERO, type Value } from '../../netlist/values.js';
import { constantOf, gate, inverted, type Lowering, type Term } from './lowering.js';
import { netsFrom, type Scope } from './scope.js';
import { refuseBehaviour, type AlwaysSyntax, type AssignSyntax, type Node, type Statement } from './syntax.js';

/** A condition that is true while one bit is at one level. */
interface Level {
  readonly term: Term;
  readonly level: 0 | 1;
}

/** An asynchronous branch: its condition, and what it sets each register to. */
interface Override extends Level {
  readonly values: ReadonlyMap<number, Term>;
}

export class Registers {
  private readonly initials = new Map<number, Value>();
  private readonly delays = new Map<number, Delay>();
  private readonly placed = new Set<number>();

  constructor(
    private readonly scope: Scope,
    private readonly lowering: Lowering,
  ) {}

  initial(statement: Statement): void {
    if (statement.kind === 'block') return statement.statements.forEach((inner) => this.initial(inner));
    if (statement.kind === 'if' || statement.hash) refuseBehaviour('this initial block', statement);
    for (const [net, term] of this.assignment(statement)) {
      this.initials.set(net, sensed(constantOf(term) ?? refuseBehaviour('this initial block', statement)));
    }
  }

  always(block: AlwaysSyntax): void {
    const edges = block.events.filter(({ edge }) => edge).length;
    if (edges === 0) this.latches(block);
    else if (edges === block.events.length) this.flipFlops(block);
    else refuseBehaviour('an always block on both edges and levels', block);
  }

  /** A reg that nothing assigns keeps its first value. That covers the notifiers of timing checks, which stay X. */
  finish(): void {
    for (const { storage, firstNet, width } of this.scope.signals.values()) {
      if (storage !== 'reg' && storage !== 'logic') continue;
      for (const target of netsFrom(firstNet, width).filter((net) => !this.placed.has(net))) {
        // A `logic` with no first value is a wire.
        if (storage === 'logic' && !this.initials.has(target)) continue;
        this.scope.module.assignments.push({
          target,
          source: this.scope.builder.literal(this.initials.get(target) ?? X),
        });
      }
    }
  }

  private flipFlops(block: AlwaysSyntax): void {
    const events = block.events.map(({ signal, edge }): Level => {
      const { term, level } = this.levelOf(signal);
      return { term, level: edge === 'rise' ? level : level ? 0 : 1 };
    });
    const overrides: Override[] = [];
    let body: Statement | undefined = block.body;
    while (events.length > 1) {
      const test: Level | undefined = body?.kind === 'if' ? this.levelOf(body.test) : undefined;
      const index = events.findIndex(({ term, level }) => term === test?.term && level === test.level);
      if (body?.kind !== 'if' || index < 0) {
        refuseBehaviour('an always block that does not first test each asynchronous input', body ?? block);
      }
      overrides.push({ ...events.splice(index, 1)[0], values: this.run(body.then, new Map()) });
      body = body.otherwise;
    }
    this.place('flip-flop', events[0], body ? this.run(body, new Map()) : new Map(), overrides, block);
  }

  private latches(block: AlwaysSyntax): void {
    const refuse = (): never => refuseBehaviour('an always block that is not a plain flip-flop or latch', block);
    const overrides: Override[] = [];
    let { body } = block;
    for (; body.kind === 'if' && body.otherwise; body = body.otherwise) {
      overrides.push({ ...this.levelOf(body.test), values: this.run(body.then, new Map()) });
    }
    if (body.kind !== 'if' || body.then.kind === 'if') return refuse();
    const enable = this.levelOf(body.test);
    const values = this.run(body.then, new Map());
    if (block.events.length > 0) {
      // A list that leaves something out describes no latch.
      const listed = new Set(block.events.flatMap(({ signal }) => this.lowering.terms(signal)));
      const read = new Set([...[enable, ...overrides].map(({ term }) => term), ...values.values()]);
      for (const term of read) {
        if (typeof term === 'object') for (const input of term.inputs) read.add(input);
        else if (term >= 0 && !listed.has(term)) refuse();
      }
    }
    this.place('latch', enable, values, overrides, block);
  }

  private levelOf(node: Node): Level {
    const { evaluator } = this.scope;
    if (node.kind === 'operation' && evaluator.shape(node.operands[0]).width === 1) {
      const { operator, operands } = node;
      const compared =
        /^[=!]=$/.test(operator) && evaluator.isConstant(operands[1]) ? evaluator.number(operands[1]) : -1;
      if (operator === '!' || operator === '~' || compared === 0 || compared === 1) {
        const { term, level } = this.levelOf(operands[0]);
        const same = compared === (operator === '==' ? 1 : 0);
        return { term, level: same ? level : level ? 0 : 1 };
      }
    }
    return { term: this.lowering.truth(node), level: 1 };
  }

  private assignment({ target, value }: AssignSyntax): [number, Term][] {
    const nets = this.scope.targets(target, ({ storage }, node) => {
      if (storage !== 'reg' && storage !== 'logic')
        fail('not-a-reg', `'${node.name}' is assigned in a block, so it must be a reg`, node);
    });
    return this.lowering.assigned(value, nets.length).map((term, bit) => [nets[bit], term]);
  }

  /** Works out the next value of each register that the statement assigns. `before` looks up those of earlier ones. */
  private run(
    statement: Statement,
    next: Map<number, Term>,
    before = (net: number): Term => net,
    alone = true,
  ): Map<number, Term> {
    if (statement.kind === 'block') for (const inner of statement.statements) this.run(inner, next, before, false);
    else if (statement.kind === 'assign') {
      if (statement.blocking && !alone) refuseBehaviour("a blocking '=' among other statements", statement);
      const delay = statement.hash && this.scope.delay(statement.hash.values, [0, 1], statement);
      for (const [net, term] of this.assignment(statement)) {
        next.set(net, term);
        if (this.delays.has(net) && `${this.delays.get(net)}` !== `${delay ?? []}`) {
          refuseBehaviour('a register with several different delays', statement);
        }
        this.delays.set(net, delay ?? []);
      }
    } else {
      const current = (net: number): Term => next.get(net) ?? before(net);
      const { term: select, level } = this.levelOf(statement.test);
      const branches = [statement.otherwise, statement.then].map((branch) =>
        branch ? this.run(branch, new Map(), current, alone) : new Map<number, Term>(),
      );
      if (level === 0) branches.reverse();
      for (const net of new Set(branches.flatMap((branch) => [...branch.keys()]))) {
        // Placing the branches now keeps a long run of ifs from becoming one deep expression.
        const inputs = branches.map((branch) => this.netOf(branch.get(net) ?? current(net), net, statement));
        next.set(net, gate('mux', select, ...inputs));
      }
    }
    return next;
  }

  private netOf(term: Term, register: number, location: Location): number {
    return this.lowering.netOf(term, this.scope.module.nets[register].name, location);
  }

  private place(
    kind: StorageLogic['kind'],
    clock: Level,
    next: ReadonlyMap<number, Term>,
    overrides: readonly Override[],
    block: AlwaysSyntax,
  ): void {
    const { module } = this.scope;
    const registers = new Set([...overrides.flatMap(({ values }) => [...values.keys()]), ...next.keys()]);
    this.scope.chargeWidth(registers.size * overrides.length, block);
    for (const output of registers) {
      const { name } = module.nets[output];
      if (this.placed.has(output)) refuseBehaviour(`assigning '${name}' in two always blocks`, block);
      this.placed.add(output);
      const { data, clear, preset, both } = this.controlsOf(output, next.get(output) ?? output, overrides, kind, block);
      const initial = this.initials.get(output);
      const plain = kind === 'flip-flop' && clock.level === 1 && !clear && !preset && initial === undefined;
      const logic = plain
        ? FLIP_FLOP
        : { kind, active: clock.level, clear: clear?.level, preset: preset?.level, both, initial };
      const terms = [data, clock.term, clear?.term, preset?.term].filter((term) => term !== undefined);
      const inputs = terms.map((term) => this.netOf(term, output, block));
      const delay = this.delays.get(output)?.length ? this.delays.get(output) : undefined;
      module.elements.push({ name: this.scope.freshName(name), logic, output, inputs, delay, location: block });
    }
  }

  /** Sorts the asynchronous branches, the first of which wins, into one clear and one preset. */
  private controlsOf(
    register: number,
    data: Term,
    overrides: readonly Override[],
    kind: StorageLogic['kind'],
    block: AlwaysSyntax,
  ): { data: Term; clear?: Level; preset?: Level; both?: Value } {
    const refuse = (): never => refuseBehaviour('an asynchronous branch that is not a plain set or reset', block);
    const activeHigh = ({ term, level }: Level): Term => (level ? term : inverted(term));
    const controls: (Level | undefined)[] = [undefined, undefined];
    let last: Value | undefined;
    let held = false;
    for (const override of overrides) {
      const term = override.values.get(register);
      if (term === undefined) {
        // A register that the branch leaves out keeps its value through the clock.
        if (kind === 'latch') refuse();
        data = this.netOf(gate('mux', activeHigh(override), data, register), register, block);
        held = true;
        continue;
      }
      const value = constantOf(term);
      if ((value !== ZERO && value !== ONE) || held || (controls[value] && last !== value)) return refuse();
      const earlier = controls[value];
      const joined = earlier && this.netOf(gate('or', activeHigh(earlier), activeHigh(override)), register, block);
      controls[value] = joined === undefined ? override : { term: joined, level: 1 };
      last = value;
    }
    const [clear, preset] = controls;
    return { data, clear, preset, both: clear && preset ? last! ^ 1 : undefined };
  }
}
