/** From a user's options to a recipe: checked once against the netlist, and then usable without it. */
import { diagnostic, fail, type Diagnostic } from '../../diagnostics/diagnostic.js';
import { listed } from '../../diagnostics/wording.js';
import { findInputs } from '../../netlist/names.js';
import type { Netlist } from '../../netlist/netlist.js';
import { parseTime } from '../../netlist/time.js';
import { readSource } from '../text/read.js';
import { rereadable, type TextInput } from '../text/stream.js';
import { surveyVectors } from '../vectors/survey.js';
import type { StimulusRecipe, VectorRecipe } from './recipe.js';
import { clockPortsOf, heldInputs, movingColumns, warnIfUnclocked, type Wiring } from './wiring.js';

/** A file's path, or its text under a name. */
type File = string | { readonly path: string; readonly text: string };

/** One of `vectors`, `random`, `stimulus` and `stil`, and how it is applied. */
export interface StimulusOptions {
  /** A vector file, or its rows. */
  readonly vectors?: File | readonly string[];
  /** This many random vectors. */
  readonly random?: number;
  /** 1 by default. */
  readonly seed?: number;
  /** A VCD that holds the inputs. */
  readonly stimulus?: File;
  /** Where the ports are in the VCD, such as `testbench.dut`. */
  readonly scope?: string;
  /** Scan patterns. */
  readonly stil?: File;
  readonly clocks?: readonly string[];
  /** Such as `20ns`, or a number in the netlist's unit. Without it each step waits until the circuit is quiet. */
  readonly period?: string | number;
  /** Loads and observes every flip-flop directly. */
  readonly scan?: boolean;
  /** Inputs that keep one value, whatever the source says. A bus takes its bits from left to right. */
  readonly hold?: Readonly<Record<string, string>>;
}

export interface StimulusContext {
  /** A run for transition faults, in which a scan vector is two cycles. */
  readonly launch: boolean;
  report(diagnostic: Diagnostic): void;
}

const SOURCES = ['vectors', 'random', 'stimulus', 'stil'] as const;

function checkOptions(options: StimulusOptions): void {
  const given = SOURCES.filter((source) => options[source] !== undefined).map((source) => `--${source}`);
  if (given.length === 0) {
    const hint = 'give --vectors FILE, --random N, --stimulus FILE.vcd or --stil FILE';
    fail('usage', 'there is no stimulus', undefined, hint);
  }
  if (given.length > 1) fail('usage', `${given.join(' and ')} do not go together`, undefined, 'give one stimulus');
  const refuse = (flag: string, present: boolean, reason: string): void => {
    if (present) fail('usage', `${flag} does not go with ${given[0]}`, undefined, reason);
  };
  const { random, seed, stimulus, stil, scope, scan, period, clocks } = options;
  refuse('--seed', seed !== undefined && random === undefined, 'it seeds the vectors of --random');
  refuse('--scope', scope !== undefined && stimulus === undefined, 'it names a scope in the VCD of --stimulus');
  refuse('--period', period !== undefined && stimulus !== undefined, 'a VCD has its own times');
  refuse('--scan', scan === true && stimulus !== undefined, 'a VCD drives only the inputs');
  refuse('--scan', scan === true && stil !== undefined, 'a STIL file loads its own scan chains');
  refuse('--clock', Boolean(clocks?.length) && stil !== undefined, 'a STIL file pulses its own clocks');
  refuse('--period', period !== undefined && stil !== undefined, 'STIL patterns wait until the circuit is quiet');
  if (random !== undefined && !(Number.isSafeInteger(random) && random > 0)) {
    fail('usage', `the number of random vectors is a whole number from 1 up, not ${random}`);
  }
  if (seed !== undefined && !(Number.isInteger(seed) && seed >= 0 && seed < 2 ** 32)) {
    fail('usage', `a seed is a whole number from 0 to ${2 ** 32 - 1}, not ${seed}`);
  }
}

function wiringOf(netlist: Netlist, options: StimulusOptions, context: StimulusContext): Wiring {
  const { circuit, inputs } = netlist;
  const scan = options.scan === true;
  const held = heldInputs(netlist, options.hold ?? {});
  const clocks = new Set((options.clocks ?? []).flatMap((name) => findInputs(netlist, name)));
  for (const clock of clocks) if (held.has(clock)) fail('usage', `'${inputs[clock].name}' is both a clock and held`);
  if (clocks.size === 0 && (options.random !== undefined || scan)) {
    const inferred = clockPortsOf(netlist).filter((input) => !held.has(input));
    for (const input of inferred) clocks.add(input);
    if (inferred.length > 0) {
      const names = listed(inferred.map((input) => inputs[input].name));
      const role = inferred.length === 1 ? 'the clock, as it drives' : 'clocks, as they drive';
      context.report(diagnostic('note', 'inferred-clock', `taking ${names} as ${role} only clock pins`));
    }
  }
  if (circuit.implicitClock >= 0) clocks.add(circuit.implicitClock);
  const columns = [...inputs.keys()].filter((input) => !clocks.has(input));
  const sorted = [...clocks].sort((first, second) => first - second);
  return { netlist, clocks: sorted, held, columns, scan, report: (message) => context.report(message) };
}

function periodOf(period: string | number | undefined, { netlist, clocks }: Wiring): number | undefined {
  if (period === undefined) return undefined;
  const length = parseTime(String(period), netlist.circuit.timeUnit);
  if (length === 0) fail('usage', 'the period must be longer than zero');
  if (clocks.length > 0 && length % 2 !== 0) fail('usage', `half of the period ${period} is not a whole number of fs`);
  return length;
}

function vectorInput(vectors: NonNullable<StimulusOptions['vectors']>): TextInput {
  if (typeof vectors === 'string' || 'text' in vectors) return rereadable(vectors);
  return { path: '(vectors)', text: vectors.join('\n') };
}

async function planVectors(options: StimulusOptions, wiring: Wiring, launch: boolean): Promise<VectorRecipe> {
  const { netlist, clocks, held, columns, scan } = wiring;
  const period = periodOf(options.period, wiring);
  const common = { kind: 'vectors', clocks, held: [...held], columns, scan, launch: launch && scan, period } as const;
  if (options.vectors === undefined) {
    warnIfUnclocked(wiring, scan ? [] : columns);
    const width = columns.length + (scan ? netlist.circuit.flipFlops.length : 0);
    return { ...common, source: { count: options.random!, width, seed: options.seed ?? 1 } };
  }
  const { file, seen } = await surveyVectors(vectorInput(options.vectors), wiring);
  warnIfUnclocked(wiring, scan ? [] : movingColumns(columns, seen));
  return { ...common, source: file };
}

/** Checks the options and reads the source through once, so that bad input is refused before anything is simulated. */
export async function planStimulus(
  netlist: Netlist,
  options: StimulusOptions,
  context: StimulusContext,
): Promise<StimulusRecipe> {
  checkOptions(options);
  const { stil, stimulus, scope, clocks = [] } = options;
  if (stimulus !== undefined) {
    // Flip-flops with no clock port take their clock from a variable of the VCD, which need not be a port.
    const isPort = (name: string): boolean => netlist.inputs.some((bit) => bit.name === name || bit.port.name === name);
    const variable =
      netlist.circuit.implicitClock >= 0 ? (clocks.find((name) => !isPort(name)) ?? clocks[0]) : undefined;
    const ports = clocks.filter((name) => name !== variable || isPort(name));
    const wiring = wiringOf(netlist, { ...options, clocks: ports }, context);
    return (await import('../vcd/reader.js')).readVcd(rereadable(stimulus), wiring, scope, variable);
  }
  const wiring = wiringOf(netlist, options, context);
  if (stil === undefined) return planVectors(options, wiring, context.launch);
  const file = typeof stil === 'string' ? readSource(stil) : stil;
  return (await import('../stil/reader.js')).readStil(file, wiring, context.launch);
}
