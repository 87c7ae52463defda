/** Finds a netlist's ports among the variables of a VCD. */
import { diagnostic, fail } from '../../diagnostics/diagnostic.js';
import { counted, listed, suggestion } from '../../diagnostics/wording.js';
import type { PortBit } from '../../netlist/netlist.js';
import type { Wiring } from '../stimulus/wiring.js';
import { splitReference, type Header, type Variable } from './header.js';
import type { Tap } from './changes.js';
import { IMPLICIT_CLOCK_NAME } from './variables.js';
import { addTo } from '../../netlist/multimap.js';

/** One bit of a variable, counted from its right. */
type Source = { readonly variable: Variable; readonly bit: number } | undefined;

interface Match {
  readonly path: string;
  readonly variables: readonly Variable[];
  /** For each of `circuit.inputs`, and then each output. */
  readonly sources: readonly Source[];
  /** A variable with a port's name and another width. */
  readonly misfit: { readonly variable: Variable; readonly width: number } | undefined;
}

const CLOCK_NAMES = [IMPLICIT_CLOCK_NAME, 'clock', 'clk', 'ck'];

function matchScope(
  { netlist, held }: Wiring,
  path: string,
  variables: readonly Variable[],
  clockName: string | undefined,
): Match {
  const byName = new Map<string, Variable[]>();
  for (const variable of variables) {
    const key = variable.name.toLowerCase();
    addTo(byName, key, variable);
  }
  const portNames = new Set([...netlist.inputs, ...netlist.outputs].map(({ port }) => port.name));
  // VHDL simulators change the case of names.
  const called = (name: string): Variable[] => {
    const similar = byName.get(name.toLowerCase()) ?? [];
    const exact = similar.filter((variable) => variable.name === name);
    return exact.length > 0 ? exact : similar.filter((variable) => !portNames.has(variable.name));
  };
  let misfit: Match['misfit'];
  const sourceOf = ({ name: bitName, port }: PortBit): Source => {
    const { name, range } = splitReference(bitName);
    const candidates = called(name);
    const index = range?.left ?? 0;
    const isWhole = port.range !== undefined || !range;
    const whole = isWhole ? candidates.find(({ width }) => width === port.nets.length) : undefined;
    // A whole bus joins its port from left to right, however it is numbered.
    if (whole) return { variable: whole, bit: Math.abs(index - (port.range?.right ?? index)) };
    for (const variable of range ? candidates : []) {
      const { left, right } = variable.range ?? { left: variable.width - 1, right: 0 };
      if ((index - left) * (index - right) <= 0) return { variable, bit: Math.abs(index - right) };
    }
    if (candidates.length === 1 && candidates[0].width > 1 && isWhole)
      misfit ??= { variable: candidates[0], width: port.nets.length };
    return undefined;
  };
  const sources = netlist.inputs.map((bit, input) => (held.has(input) ? undefined : sourceOf(bit)));
  if (netlist.circuit.implicitClock >= 0) {
    const names = clockName === undefined ? CLOCK_NAMES : [clockName];
    const variable = names.flatMap(called).find(({ width }) => width === 1);
    sources.push(variable && { variable, bit: 0 });
  }
  return { path, variables, sources: [...sources, ...netlist.outputs.map(sourceOf)], misfit };
}

/** Of scopes that hold the ports equally well: the design itself, rather than its testbench or one of its parts. */
function likeliest(matches: readonly Match[], designName: string, { end }: Header): Match {
  const narrowed = (all: readonly Match[], keeps: (match: Match) => boolean): readonly Match[] =>
    all.some(keeps) ? all.filter(keeps) : all;
  let best = narrowed(matches, ({ path }) => path === designName || path.endsWith(`.${designName}`));
  best = narrowed(best, ({ path }) => path.includes('.'));
  const paths = new Set(best.map(({ path }) => path));
  best = narrowed(best, ({ path }) => ![...path.matchAll(/\./g)].some(({ index }) => paths.has(path.slice(0, index))));
  const codes = ({ sources }: Match): string => sources.map((source) => source?.variable.code).join(' ');
  if (best.some((match) => codes(match) !== codes(best[0]))) {
    fail(
      'ambiguous-scope',
      `the ports are in several scopes: ${listed(best.map(({ path }) => path))}`,
      end,
      'choose one with --scope',
    );
  }
  return best[0];
}

function chosenScopes(header: Header, scope: string | undefined): string[] {
  const paths = [...header.scopes.keys()];
  if (paths.length === 0) fail('no-vectors', 'this VCD declares no variables', header.end);
  if (scope === undefined) return paths;
  const wanted = header.scopes.has(scope) ? scope : scope.replace(/^\//, '').replaceAll('/', '.');
  const found = header.scopes.has(wanted) ? [wanted] : paths.filter((path) => path.endsWith(`.${wanted}`));
  if (found.length > 0) return found;
  return fail(
    'unknown-scope',
    `this VCD has no variables in a scope '${scope}'`,
    header.end,
    suggestion(wanted, paths) ?? `it has ${listed(paths)}`,
  );
}

/** `clockName` is the variable that clocks flip-flops which have no clock port. */
export function tapsOf(
  header: Header,
  wiring: Wiring,
  scope: string | undefined,
  clockName: string | undefined,
): Tap[] {
  const { netlist, held, report } = wiring;
  const { inputs, outputs, circuit } = netlist;
  const inputCount = circuit.inputs.length;
  let best: Match[] = [];
  let bestScore = -1;
  for (const path of chosenScopes(header, scope)) {
    const match = matchScope(wiring, path, header.scopes.get(path)!, clockName);
    const score = match.sources.reduce(
      (sum, source, place) => sum + (!source ? 0 : place < inputCount ? outputs.length + 1 : 1),
      0,
    );
    if (score > bestScore) [best, bestScore] = [[], score];
    if (score === bestScore) best.push(match);
  }

  const { path: nearest, variables, misfit, sources: found } = best[0];
  const missing = inputs.filter((_, input) => !found[input] && !held.has(input));
  if (misfit) {
    const { variable, width } = misfit;
    fail(
      'port-width',
      `'${variable.name}' has ${counted(variable.width, 'bit')} here, but ${width} in the netlist`,
      variable.location,
    );
  }
  if (missing.length > 0) {
    const names = [...new Set(missing.map(({ port }) => port.name))];
    const where =
      scope === undefined ? `no scope holds all the inputs; the nearest, '${nearest}',` : `scope '${nearest}'`;
    const hint =
      suggestion(
        names[0],
        variables.map(({ name }) => name),
      ) ?? `dump it too, or give it a value with --hold ${names[0]}=0`;
    fail('missing-input', `${where} lacks ${listed(names)}`, header.end, hint);
  }
  if (circuit.implicitClock >= 0 && !found[circuit.implicitClock]) {
    const message = `scope '${nearest}' has no clock for the flip-flops of '${netlist.name}', which have no clock port`;
    fail('missing-input', message, header.end, "name the VCD's clock with --clock");
  }

  const { path, sources } = likeliest(best, netlist.name, header);
  const note = (code: string, message: string, hint?: string): void =>
    report(diagnostic('note', code, message, undefined, hint));
  if (scope === undefined && header.scopes.size > 1) note('found-scope', `reading the ports from scope ${path}`);
  const absent = outputs.filter((_, output) => !sources[inputCount + output]).map(({ port }) => port.name);
  if (absent.length > 0 && absent.length < outputs.length)
    note('unchecked-outputs', `the VCD has no values for ${listed([...new Set(absent)])}`);
  const inouts = inputs
    .filter(({ port }, input) => port.direction === 'inout' && !held.has(input))
    .map(({ port }) => port.name);
  if (inouts.length > 0) {
    const message = `a VCD does not say who drives an inout, so ${listed([...new Set(inouts)])} will be driven from outside throughout`;
    note('driven-inout', message, `if only the design drives it, add --hold ${inouts[0]}=Z`);
  }
  return sources.flatMap((source, place) =>
    source ? [{ code: source.variable.code, width: source.variable.width, bit: source.bit, place }] : [],
  );
}
