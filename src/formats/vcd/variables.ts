/** Which nets a waveform file shows, and under what names. */
import { fail } from '../../diagnostics/diagnostic.js';
import { suggestion } from '../../diagnostics/wording.js';
import { netsByNameOf } from '../../netlist/names.js';
import type { Netlist, Scope } from '../../netlist/netlist.js';
import { matchesPattern } from '../../netlist/patterns.js';

/** The name of the clock that `.bench` and BLIF flip-flops share. */
export const IMPLICIT_CLOCK_NAME = '(clock)';

export interface ShownVariable {
  readonly name: string;
  /** Such as `[7:0]`; empty for a single net. */
  readonly select: string;
  /** Left to right; -1 where nothing drives or reads the net. */
  readonly lines: readonly number[];
}

/** The variables of each scope that has any. A pattern names nets, buses or scopes, with or without the top's name. */
export function shownVariables(netlist: Netlist, only?: readonly string[]): Map<Scope, ShownVariable[]> {
  const { circuit, scopes, netLine, outputs } = netlist;
  const unmatched = new Set(only);
  const named = (path: string): boolean => {
    const full = path === '' ? netlist.name : `${netlist.name}.${path}`;
    const matching = (only ?? []).filter((pattern) =>
      matchesPattern(pattern, pattern.startsWith(`${netlist.name}.`) || path === '' ? full : path),
    );
    for (const pattern of matching) unmatched.delete(pattern);
    return matching.length > 0;
  };
  // An output port shows what leaves the design, after any wire delay.
  const outputLines = new Map(outputs.map(({ net }, index) => [net, circuit.outputs[index]]));
  const wholeScopes = new Set<Scope>();
  const shown = new Map<Scope, ShownVariable[]>();
  for (const scope of scopes) {
    const { module, prefix, netBase, parent } = scope;
    const isNamed = parent ? named(prefix.slice(0, -1)) : only?.includes(netlist.name) && named('');
    const whole = isNamed || !only?.length || (parent !== undefined && wholeScopes.has(parent));
    if (whole) wholeScopes.add(scope);
    const variables = new Map<string, ShownVariable>();
    const add = (name: string, select: string, nets: readonly number[]): void => {
      const lines = nets.map((net) => outputLines.get(netBase + net) ?? netLine[netBase + net]);
      variables.set(`${name} ${select}`, { name, select, lines });
    };
    const covered = new Set<number>();
    for (const { name, range, nets } of [...module.ports, ...module.buses]) {
      const indexOf = (bit: number): number => range!.left + (range!.left > range!.right ? -bit : bit);
      const chosenBits = range && only ? nets.map((_, bit) => named(`${prefix}${name}[${indexOf(bit)}]`)) : [];
      const chosen = named(prefix + name) || whole || (range && chosenBits.every(Boolean));
      if (chosen && nets.length > 0) add(name, range ? `[${range.left}:${range.right}]` : '', nets);
      nets.forEach((net, bit) => {
        if (!chosen && chosenBits[bit]) add(name, `[${indexOf(bit)}]`, [net]);
        if (module.nets[net].name === (range ? `${name}[${indexOf(bit)}]` : name)) covered.add(net);
      });
    }
    module.nets.forEach(({ name, internal }, net) => {
      if (!internal && !covered.has(net) && (named(prefix + name) || whole)) add(name, '', [net]);
    });
    if (!parent && circuit.implicitClock >= 0 && (named(IMPLICIT_CLOCK_NAME) || whole)) {
      variables.set('', { name: IMPLICIT_CLOCK_NAME, select: '', lines: [circuit.inputs[circuit.implicitClock]] });
    }
    if (variables.size > 0) shown.set(scope, [...variables.values()]);
  }
  for (const pattern of unmatched) {
    const names = [...netsByNameOf(netlist).keys(), ...scopes.map(({ prefix }) => prefix.slice(0, -1))];
    fail('unknown-net', `'${netlist.name}' has no net or scope '${pattern}'`, undefined, suggestion(pattern, names));
  }
  return shown;
}
