/** The design as one XML netlist that holds the cells it uses. */
import { partsOf } from '../../netlist/compile/flatten.js';
import { IMPLICIT_CLOCK, UNCONNECTED } from '../../netlist/design.js';
import type { CheckEvent, Delay, Design, Element, Instance, Module, StorageLogic } from '../../netlist/design.js';
import { variablesOf, type Expression } from '../../netlist/expression.js';
import { formatTime } from '../../netlist/time.js';
import { VALUE_CHARACTERS, type Value } from '../../netlist/values.js';
import { formatFunction } from '../boolean-function.js';
import { GATE_INPUTS } from '../xml/elements.js';
import { escaped, SPECIAL_NETS } from '../xml/references.js';
import { VERSION } from '../xml/vocabulary.js';
import { FileContext, indented, pinsOf, tableLines, type Dialect } from './hierarchy.js';
import { Namespace, type Report, type Signal, type Signals } from './names.js';

type Attributes = Record<string, string | number | boolean | undefined>;

/** What XML has no character for. */
const ILLEGAL = /[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;
const SPELLING = { not: '!', and: '*', or: '+', xor: '^' };
const ENTITIES = new Map([...'&<>"'].map((character, index) => [character, ['amp', 'lt', 'gt', 'quot'][index]]));

function encoded(text: string): string {
  return text.replace(/[&<>"\t\n\r]/g, (character) => `&${ENTITIES.get(character) ?? `#${character.charCodeAt(0)}`};`);
}

function startTag(name: string, attributes: Attributes): string {
  const given = Object.entries(attributes).filter(([, value]) => value !== undefined && value !== false);
  return `<${name}${given.map(([key, value]) => ` ${key}="${encoded(String(value))}"`).join('')}`;
}

function tag(name: string, attributes: Attributes, text?: string): string {
  return startTag(name, attributes) + (text === undefined ? '/>' : `>${encoded(text)}</${name}>`);
}

function block(name: string, attributes: Attributes, lines: readonly string[]): string[] {
  return [`${startTag(name, attributes)}>`, ...indented(lines), `</${name}>`];
}

const timeText = (time: number | undefined): string | undefined => (time === undefined ? time : formatTime(time));
const delayText = (delay: Delay | undefined): string | undefined =>
  delay?.map((time) => formatTime(Math.max(time, 0))).join(' ');
const valueText = (value: Value | string | undefined): string | undefined =>
  typeof value === 'number' ? VALUE_CHARACTERS[value] : value;

class ModuleWriter {
  private readonly signals: Signals;
  private readonly instanceNames = new Namespace(ILLEGAL);

  constructor(
    private readonly module: Module,
    private readonly context: FileContext,
  ) {
    this.signals = context.signalsOf(module);
  }

  lines(): string[] {
    const { module, signals } = this;
    // A plain net needs no declaration, unless its name could be taken for a constant or for a bit of a bus.
    const needed = ({ name, range, kind, internal }: Signal): boolean =>
      Boolean(range || kind || internal) || /^[01]$|\]$/.test(name);
    const { scanIn, scanEnable, scanOut } = module.scan ?? {};
    const attributes = {
      name: this.context.nameOf(module),
      'time-unit': timeText(module.timeUnit),
      precision: timeText(module.precision),
    };
    return block(module.cell ? 'cell' : 'module', attributes, [
      ...[...signals.ports, ...signals.wires.filter(needed)].map((signal) => this.declaration(signal)),
      ...module.assignments.map(({ target, source }) =>
        tag('assign', { to: this.net(target), from: this.net(source) }),
      ),
      ...partsOf(module).flatMap((part) => ('type' in part ? this.instance(part) : this.element(part))),
      ...(module.cell ? this.timing() : []),
      ...(module.cell && module.scan ? [tag('scan', { in: scanIn, enable: scanEnable, out: scanOut })] : []),
    ]);
  }

  private nets(nets: readonly number[]): string {
    const special = (net: number): string => [...SPECIAL_NETS].find(([, value]) => value === net)?.[0] ?? "1'b0";
    return this.signals.parts(nets, escaped, special).join(',');
  }

  private net(net: number): string {
    return this.nets([net]);
  }

  private declaration({ name, range, nets, kind, internal, port, alias }: Signal): string {
    const plain = range && range.right === 0 && range.left > 0;
    return tag(port?.direction ?? 'wire', {
      name,
      width: plain && nets.length,
      range: range && !plain && `${range.left}:${range.right}`,
      kind,
      net: alias && this.nets(nets),
      supply: this.module.cell && port?.supply,
      hidden: internal,
    });
  }

  private instance(instance: Instance): string[] {
    const { context } = this;
    const target = context.design.modules.get(instance.type);
    const pins = pinsOf(instance, target, target && context.signalsOf(target)).map(
      ({ name, nets }) => (name === undefined ? '' : `${escaped(name)}=`) + (this.nets(nets) || '-'),
    );
    const name = this.instanceNames.claim(instance.name);
    const type = target ? context.nameOf(target) : instance.type;
    return [tag('instance', { name, type, pins: pins.join(' ') || undefined, delay: delayText(instance.delay) })];
  }

  private element(element: Element): string[] {
    const { logic, output, inputs } = element;
    const { signals } = this;
    if (signals.literals.has(output)) return [];
    const open = output === UNCONNECTED;
    const out = open ? signals.names.claim('open') : this.net(output);
    const name = (open || element.name !== signals.nameOf(output)) && this.instanceNames.claim(element.name);
    const delay = delayText(element.delay);
    const list = inputs.map((net) => this.net(net)).join(' ');
    switch (logic.kind) {
      case 'primitive':
      case 'table': {
        const type = logic.kind === 'table' ? this.context.tableName(logic, inputs.length) : logic.name;
        return [tag('gate', { name, type, out, in: list, delay })];
      }
      case 'constant':
        return [
          tag('constant', {
            name,
            out,
            value: valueText(logic.value),
            weak: logic.weak,
            literal: element.literal,
            delay,
          }),
        ];
      case 'function': {
        const byName =
          new Set(inputs).size === inputs.length && inputs.every((net) => net >= 0 && !signals.literals.has(net));
        const implied = byName && `${[...variablesOf(logic.expression)]}` === `${[...inputs.keys()]}`;
        const text = formatFunction(logic.expression, SPELLING, (pin) =>
          byName ? this.net(inputs[pin]) : `$${pin + 1}`,
        );
        return [tag('function', { name, out, in: !implied && list, delay }, text)];
      }
      default:
        return [tag(logic.kind, { name, q: out, ...this.storagePins(logic, inputs), delay })];
    }
  }

  private storagePins(
    { kind, active, clear, preset, both, initial }: StorageLogic,
    inputs: readonly number[],
  ): Attributes {
    const control = (level: 0 | 1 | undefined, net: number): string | undefined =>
      level === undefined ? undefined : (level ? '' : '!') + this.net(net);
    const implicit = kind === 'flip-flop' && active === 1 && inputs[1] === IMPLICIT_CLOCK;
    return {
      d: this.net(inputs[0]),
      [kind === 'latch' ? 'enable' : 'clock']: !implicit && control(active, inputs[1]),
      clear: control(clear, inputs[2]),
      preset: control(preset, inputs.at(-1)!),
      both: clear !== undefined && preset !== undefined && valueText(both),
      initial: valueText(initial),
    };
  }

  private timing(): string[] {
    const condition = (expression: Expression | 'ifnone' | undefined): string | undefined =>
      typeof expression === 'object' ? formatFunction(expression, SPELLING, (net) => this.net(net)) : undefined;
    const event = (role: string, given: CheckEvent | undefined): Attributes =>
      given
        ? { [role]: this.net(given.net), [`${role}-edge`]: given.edge, [`${role}-when`]: condition(given.condition) }
        : {};
    return [
      ...this.module.paths.map((path) =>
        tag('path', {
          from: this.net(path.from),
          to: this.net(path.to),
          edge: path.edge,
          when: condition(path.condition),
          otherwise: path.condition === 'ifnone',
          delay: delayText(path.delay),
        }),
      ),
      ...this.module.checks.map(({ kind, reference, data, limit }) =>
        tag('check', { type: kind, ...event('data', data), ...event('reference', reference), limit: timeText(limit) }),
      ),
    ];
  }
}

const DIALECT: Dialect = {
  illegal: ILLEGAL,
  sharesNames: true,
  isReserved: (name) => GATE_INPUTS.has(name),
  tableBlock: (table, name, inputCount) =>
    block('udp', { name, initial: table.sequential && valueText(table.initial) }, tableLines(table, inputCount)),
};

export function writeXml(design: Design, report: Report): string {
  const context = new FileContext(design, DIALECT, report);
  const body = context.write((module) => new ModuleWriter(module, context).lines());
  const root = block('netlist', { version: VERSION, top: context.nameOf(design.top) }, body);
  return ['<?xml version="1.0" encoding="UTF-8"?>', ...root, ''].join('\n');
}
