/** How the XML formats refer to nets: names, bits, slices and constants, joined by commas. */
import { fail } from '../../diagnostics/diagnostic.js';
import { checkLimit } from '../../diagnostics/limits.js';
import type { Location } from '../../diagnostics/source.js';
import { IMPLICIT_CLOCK, UNCONNECTED, type Bus, type Range } from '../../netlist/design.js';
import { bitName, widthOf, type ModuleBuilder } from '../../netlist/module-builder.js';
import { constant, type Expression } from '../../netlist/expression.js';
import { parseValue, X, type Value } from '../../netlist/values.js';
import type { Budget } from '../budget.js';
import { pieces, type Text } from './document.js';

export const TERM = /(?:\\[^]|[^\s\\]+)+/g;
/** The nets that are not a module's own. */
export const SPECIAL_NETS = new Map([
  ['-', UNCONNECTED],
  ['(clock)', IMPLICIT_CLOCK],
]);
const PART = /(?:\\[^]|[^,\\]+)+/g;

export function unescaped(word: string): string {
  return word.includes('\\') ? word.replace(/\\([^])/g, '$1') : word;
}

/** A name as it is written in a list of nets or in a function. */
export function escaped(name: string): string {
  return name.replace(/^-$|^\$(?=\d+$)|[\s\\,=!~'&*|+^()]/g, '\\$&');
}

/** The names of one module. */
export class References {
  private readonly buses = new Map<string, Bus>();

  constructor(
    private readonly builder: ModuleBuilder,
    private readonly budget: Budget,
  ) {}

  declare(name: string, range: Range | undefined, location: Location): Bus {
    const { nets } = this.builder.module;
    const before = nets.length;
    const bus = this.builder.bus(name, range, location);
    if (this.buses.has(name) || nets.length - before < bus.nets.length || (range && this.isNet(name))) {
      const hint = 'to make a port of nets that are already declared, give it net="..."';
      fail('duplicate-name', `'${name}' is declared twice`, location, hint);
    }
    if (range) this.buses.set(name, bus);
    return bus;
  }

  /** The nets of each term of a list, left to right. */
  terms(list: Text): number[][] {
    return pieces(list, TERM).map((term) => this.bits(term));
  }

  /** The nets of a whole list in a row. */
  all(list: Text): number[] {
    const nets = this.terms(list).flat();
    if (nets.length === 0) fail('syntax', 'expected the name of a net', list.location);
    return nets;
  }

  single(list: Text): number {
    const nets = this.all(list);
    if (nets.length > 1) fail('width', `'${list.text}' has ${nets.length} bits, but one is needed`, list.location);
    return nets[0];
  }

  /** Nets that something is to drive. */
  driven(list: Text): number[] {
    const isFixed = (part: Text): boolean => SPECIAL_NETS.has(part.text) || this.constant(part) !== undefined;
    const fixed = pieces(list, /(?:\\[^]|[^\s,\\]+)+/g).find(isFixed);
    if (fixed) fail('bad-value', `'${fixed.text}' is not a net, so it cannot be driven`, fixed.location);
    return this.all(list);
  }

  /** Nets that the module has already, so that a slip makes no new one. */
  existing(list: Text): number {
    const before = this.builder.module.nets.length;
    const net = this.single(list);
    if (net < 0 || net >= before) fail('unknown-net', `there is no net '${list.text}'`, list.location);
    return net;
  }

  bits(term: Text): number[] {
    if (/^,|(?<!\\),(,|$)/.test(term.text)) {
      fail('syntax', 'a comma needs a net on each side', term.location, 'separate terms by spaces alone');
    }
    return term.text.includes(',') ? pieces(term, PART).flatMap((part) => this.part(part)) : this.part(term);
  }

  /** The values of `0`, `1` or `4'b10xz`. A net that is declared with a digit for its name comes first. */
  constant({ text, location }: Text): Value[] | undefined {
    if (text === '0' || text === '1') return this.isNet(text) || this.buses.has(text) ? undefined : [Number(text)];
    if (!/^\d+'/.test(text)) return undefined;
    const match = /^(\d+)'b([01xz]+)$/i.exec(text.replaceAll('_', ''));
    if (!match || Number(match[1]) !== match[2].length) {
      fail('bad-value', `'${text}' is not a constant`, location, "give the width and every bit, as in 4'b0101");
    }
    return Array.from(match[2], parseValue);
  }

  /** A constant in a function. */
  boolean(word: Text): Expression | undefined {
    const values = this.constant(word);
    if (values === undefined) return undefined;
    if (values.length > 1 || values[0] >= X) fail('bad-value', "a function's constants are 0 and 1", word.location);
    return constant(values[0] ? 1 : 0);
  }

  private isNet(name: string): boolean {
    return this.builder.findNet(name) !== undefined;
  }

  private part(part: Text): number[] {
    const { text, location } = part;
    if (SPECIAL_NETS.has(text)) return [SPECIAL_NETS.get(text)!];
    const values = this.constant(part);
    if (values) return values.map((value) => this.builder.literal(value));
    const name = unescaped(text);
    const net = this.builder.findNet(name);
    if (net !== undefined) return [net];
    const whole = this.buses.get(name);
    if (whole) {
      this.budget.spend(whole.nets.length, location);
      return [...whole.nets];
    }
    const select = /^([^]+)\[(-?\d+)(?::(-?\d+))?\]$/.exec(name);
    if (select) return this.slice(select[1], { left: +select[2], right: +(select[3] ?? select[2]) }, location);
    if (/^!|(?<!\\)=/.test(text)) {
      fail(
        'syntax',
        `'${text}' is not the name of a net`,
        location,
        "in a name, write '\\!' for '!' and '\\=' for '='",
      );
    }
    return [this.builder.net(name, location)];
  }

  private slice(name: string, range: Range, location: Location): number[] {
    const declared = this.buses.get(name)?.range;
    if (!declared) {
      fail('unknown-net', `there is no bus '${name}'`, location, `declare it, as in <wire name="${name}" width="8"/>`);
    }
    for (const index of [range.left, range.right]) {
      if (this.isNet(`${name}[${index}]`)) continue;
      fail('unknown-net', `${name}[${declared.left}:${declared.right}] has no bit ${index}`, location);
    }
    const length = widthOf(range);
    checkLimit('busWidth', length, location);
    this.budget.spend(length, location);
    return Array.from({ length }, (_, position) => this.builder.net(bitName({ name, range }, position)));
  }
}
