/** One module of a design that `lowerForVerilog` has prepared. */
import { fail } from '../../diagnostics/diagnostic.js';
import { partsOf } from '../../netlist/compile/flatten.js';
import { UNCONNECTED } from '../../netlist/design.js';
import type {
  CheckEvent,
  Delay,
  Element,
  Instance,
  PathDelay,
  StorageLogic,
  TimingCheck,
} from '../../netlist/design.js';
import type { Module } from '../../netlist/design.js';
import type { Expression } from '../../netlist/expression.js';
import { ONE, VALUE_CHARACTERS, X, Z, ZERO, type Value } from '../../netlist/values.js';
import { formatFunction } from '../boolean-function.js';
import { buildDiagram, isExactAsGates } from './exactness.js';
import { indented, pinsOf, type FileContext } from './hierarchy.js';
import type { Signal, Signals } from './names.js';
import { delaysInPlace } from './verilog-lowering.js';
import { delayText, identifier, timeText } from './verilog-words.js';

const SPELLING = { not: '~', and: '&', or: '|', xor: '^' };
const EDGES = { rise: 'posedge ', fall: 'negedge ' };

export function bitText(value: Value): string {
  return `1'b${VALUE_CHARACTERS[value].toLowerCase()}`;
}

export class ModuleWriter {
  private readonly signals: Signals;
  private readonly declarations: string[] = [];
  private readonly body: string[] = [];

  constructor(
    private readonly module: Module,
    private readonly context: FileContext,
    private readonly unit: number,
  ) {
    this.signals = context.signalsOf(module);
  }

  lines(): string[] {
    const { module, signals } = this;
    for (const signal of [...signals.ports, ...signals.wires]) this.declare(signal);
    for (const { target, source } of module.assignments) this.assign(this.net(target), this.net(source));
    for (const part of partsOf(module)) {
      if ('type' in part) this.instance(part);
      else if (!signals.literals.has(part.output)) this.element(part);
    }
    const timing = [...module.paths.map((path) => this.path(path)), ...module.checks.map((check) => this.check(check))];
    const specify = module.cell && timing.length > 0 ? ['specify', ...indented(timing), 'endspecify'] : [];
    const ports = signals.ports.map(({ name }) => identifier(name)).join(', ');
    const lines = [
      `module ${identifier(this.context.nameOf(module))} (${ports});`,
      ...indented([...this.declarations, ...this.body, ...specify]),
      'endmodule',
    ];
    return module.cell ? ['`celldefine', ...lines, '`endcelldefine'] : lines;
  }

  private fresh(wanted: string, type = 'wire', rest = ''): string {
    const name = identifier(this.signals.names.claim(wanted));
    this.declarations.push(`${type} ${name}${rest};`);
    return name;
  }

  private nets(nets: readonly number[]): string {
    const parts = this.signals.parts(nets, identifier, (net) =>
      net === UNCONNECTED ? this.fresh('open') : bitText(ZERO),
    );
    return parts.length > 1 ? `{${parts.join(', ')}}` : (parts[0] ?? '');
  }

  private net(net: number): string {
    return this.nets([net]);
  }

  private declare({ name, range, nets, kind, port, alias }: Signal): void {
    const declared = `${range ? `[${range.left}:${range.right}] ` : ''}${identifier(name)};`;
    const type = port?.supply === undefined ? kind : `supply${port.supply}`;
    if (port) this.declarations.push(`${port.direction} ${declared}`);
    if (type || !port) this.declarations.push(`${type ?? 'wire'} ${declared}`);
    if (!alias) return;
    if (port!.direction === 'inout') {
      fail('unwritable', `the inout '${name}' shares a net with another port`, port!.location, 'convert to .xml');
    }
    if (port!.direction === 'input') this.assign(this.nets(nets), identifier(name));
    else this.assign(identifier(name), this.nets(nets));
  }

  private hash(delay: Delay | undefined): string {
    return delay?.some(Boolean) ? ` #${delayText(delay, this.unit)}` : '';
  }

  private assign(target: string, value: string, delay?: Delay): void {
    this.body.push(`assign${this.hash(delay)} ${target} = ${value};`);
  }

  /** A gate that is named after its net is written with no name, since Verilog does not let the two share one. */
  private gate(type: string, { name, output, delay }: Element, inputs: readonly string[]): void {
    const { signals } = this;
    const label = name === signals.nameOf(output) ? '' : ` ${identifier(signals.names.claim(name))}`;
    const times = /^(buf|not)if|mos$/.test(type) ? delay : delay?.slice(0, 2);
    this.body.push(`${type}${this.hash(times)}${label} (${[this.net(output), ...inputs].join(', ')});`);
  }

  private instance(instance: Instance): void {
    const { context } = this;
    const target = context.design.modules.get(instance.type);
    const pins = pinsOf(instance, target, target && context.signalsOf(target)).map(({ name, nets }) =>
      name === undefined ? this.nets(nets) : `.${identifier(name)}(${this.nets(nets)})`,
    );
    const type = identifier(target ? context.nameOf(target) : instance.type);
    this.body.push(`${type} ${identifier(this.signals.names.claim(instance.name))} (${pins.join(', ')});`);
  }

  private element(element: Element): void {
    const { logic, output, delay } = element;
    const inputs = element.inputs.map((net) => this.net(net));
    switch (logic.kind) {
      case 'primitive':
        if (logic.name === 'mux')
          return this.assign(this.net(output), `${inputs[0]} ? ${inputs[2]} : ${inputs[1]}`, delay);
        return logic.name === 'wire'
          ? this.gate('nmos', element, [inputs[0], bitText(ONE)])
          : this.gate(logic.name, element, inputs);
      case 'table':
        return this.gate(identifier(this.context.tableName(logic, inputs.length)), element, inputs);
      case 'constant':
        return this.constant(element, logic.value, logic.weak);
      case 'function':
        return this.function(element, logic.expression, inputs);
      default:
        return this.storage(element, logic, inputs);
    }
  }

  private constant(element: Element, value: Value, weak = false): void {
    const output = this.net(element.output);
    if (weak) {
      if (value === ZERO || value === X) this.body.push(`pulldown (${output});`);
      if (value === ONE || value === X) this.body.push(`pullup (${output});`);
    } else if (element.literal || this.module.cell) this.assign(output, bitText(value), element.delay);
    else if (value === Z) this.gate('nmos', element, [bitText(Z), bitText(ONE)]);
    else this.gate('buf', element, [bitText(value)]);
  }

  private function(element: Element, expression: Expression, inputs: readonly string[]): void {
    // An assign would pass Z on.
    if (expression.operator === 'variable') return this.gate('buf', element, [inputs[expression.index]]);
    const value = isExactAsGates(expression)
      ? formatFunction(expression, SPELLING, (input) => inputs[input])
      : buildDiagram(expression, [bitText(ZERO), bitText(ONE)], (input, high, low, isRoot) => {
          const choice = `${inputs[input]} ? ${high} : ${low}`;
          if (isRoot) return choice;
          const net = this.fresh('choice');
          this.assign(net, choice);
          return net;
        });
    this.assign(this.net(element.output), value, element.delay);
  }

  private storage(element: Element, logic: StorageLogic, [data, clock, ...asynchronous]: readonly string[]): void {
    const acting = (net: string, level: number): string => (level ? net : `!${net}`);
    const controls = [logic.clear, logic.preset]
      .flatMap((level, value) => (level === undefined ? [] : [{ level, value }]))
      .map((control, index) => ({ ...control, net: asynchronous[index] }))
      .sort((first, second) => Number(second.value === logic.both) - Number(first.value === logic.both));
    if (controls.length > 1) {
      // The loser needs an edge of its own when the winner lets go.
      const [winner, loser] = controls;
      const net = this.fresh(loser.value ? 'preset_only' : 'clear_only');
      this.assign(net, `${acting(loser.net, loser.level)} && ${acting(winner.net, 1 - winner.level)}`);
      controls[1] = { ...loser, net, level: 1 };
    }
    const wanted = element.name === this.signals.nameOf(element.output) ? `${element.name}_reg` : element.name;
    const state = this.fresh(wanted, 'reg', logic.initial === undefined ? '' : ` = ${bitText(logic.initial)}`);
    const edges = [{ net: clock, level: logic.active }, ...controls].map(
      ({ net, level }) => EDGES[level ? 'rise' : 'fall'] + net,
    );
    const inPlace = delaysInPlace(element);
    const takes = `${state} <=${inPlace ? this.hash(element.delay?.slice(0, 1)) : ''}`;
    const branches = controls.map(
      ({ net, level, value }) => `if (${acting(net, level)}) ${takes} ${bitText(value)}; else `,
    );
    const [events, test] =
      logic.kind === 'latch' ? ['*', `if (${acting(clock, logic.active)}) `] : [`(${edges.join(' or ')})`, ''];
    this.body.push(`always @${events} ${branches.join('')}${test}${takes} ${data};`);
    this.assign(this.net(element.output), state, inPlace ? undefined : element.delay);
  }

  private condition(expression: Expression): string {
    return `(${formatFunction(expression, SPELLING, (net) => this.net(net))})`;
  }

  private path({ from, to, edge, condition, delay }: PathDelay): string {
    const guard =
      condition === undefined ? '' : condition === 'ifnone' ? 'ifnone ' : `if ${this.condition(condition)} `;
    const target = edge ? `(${this.net(to)} : ${bitText(X)})` : this.net(to);
    return `${guard}(${edge ? EDGES[edge] : ''}${this.net(from)} => ${target}) = ${delayText(delay, this.unit)};`;
  }

  private check({ kind, reference, data, limit }: TimingCheck): string {
    const event = ({ net, edge, condition }: CheckEvent): string =>
      `${edge ? EDGES[edge] : ''}${this.net(net)}${condition ? ` &&& ${this.condition(condition)}` : ''}`;
    const events = !data ? [reference] : kind === 'hold' ? [reference, data] : [data, reference];
    return `$${kind}(${events.map(event).join(', ')}, ${timeText(limit, this.unit)});`;
  }
}
