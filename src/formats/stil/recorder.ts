/** Sorts tester cycles into shifts and captures, in terms of the netlist's ports. */
import { fail } from '../../diagnostics/diagnostic.js';
import type { Location } from '../../diagnostics/source.js';
import type { ShiftMode } from '../../netlist/scan-chains.js';
import { either, X, Z, type Value } from '../../netlist/values.js';
import type { Waveform } from './declarations.js';
import type { CycleSink } from './interpreter.js';

/** For each of `circuit.inputs` and `circuit.outputs`, its signal in the file, or -1. */
export interface PortSignals {
  readonly inputs: readonly number[];
  readonly outputs: readonly number[];
}

export interface ChainPorts {
  readonly input: number;
  readonly output: number;
}

/** One tester cycle outside shifting, in order of time. A frame with `expected` only reads. */
export interface Capture {
  readonly frames: readonly { readonly inputs: Uint8Array; readonly expected?: Uint8Array }[];
  readonly location: Location;
}

/** One call that shifts, and the captures after it. */
export interface Load {
  /** For each chain: the bit that goes in at each shift, and the bit expected at its output after so many shifts. */
  readonly shiftedIn: Uint8Array[];
  readonly shiftedOut: Uint8Array[];
  readonly captures: Capture[];
  readonly location: Location;
}

type Waveforms = (signal: number) => Waveform | undefined;

export class Recorder implements CycleSink {
  readonly loads: Load[] = [];
  /** The level at which each input that is ever pulsed rests. */
  readonly clocks = new Map<number, Value>();
  /** What all shifts have in common. */
  mode: ShiftMode | undefined;
  /** The first cycle that expects something which a parallel load leaves no moment to compare. */
  unchecked: Location | undefined;
  private readonly levels: Uint8Array;
  private shifting: { in: number[][]; out: number[][]; count: number; location: Location } | undefined;
  /** The pulse of each vector statement met in this call, by where it is written. */
  private readonly pulses = new Map<Location, Waveform | undefined>();

  constructor(
    private readonly ports: PortSignals,
    private readonly chains: readonly ChainPorts[],
    private readonly held: ReadonlyMap<number, Value>,
  ) {
    this.levels = Uint8Array.from(ports.inputs, (_, input) => held.get(input) ?? X);
  }

  beginShifting(signals: readonly number[], location: Location): void {
    const { ports, chains } = this;
    const ends = new Set(chains.flatMap(({ input, output }) => [ports.inputs[input], ports.outputs[output]]));
    if (signals.some((signal) => !ends.has(signal))) {
      const message = 'this call shifts data on a signal that is not the end of a scan chain';
      fail('scan-chain', message, location, 'declare each chain in ScanStructures; compressed scan is not supported');
    }
    this.shifting = { in: chains.map(() => []), out: chains.map(() => []), count: 0, location };
    this.pulses.clear();
  }

  endShifting(): void {
    const { in: shiftedIn, out: shiftedOut, location } = this.shifting!;
    const packed = (bits: number[]): Uint8Array => Uint8Array.from(bits, (bit) => bit ?? X);
    this.loads.push({ shiftedIn: shiftedIn.map(packed), shiftedOut: shiftedOut.map(packed), captures: [], location });
    this.shifting = undefined;
  }

  cycle(waveformOf: Waveforms, location: Location): void {
    if (this.shifting) return this.shift(waveformOf, location);
    const frames = this.framesOf(waveformOf);
    if (this.loads.length > 0) this.loads.at(-1)!.captures.push({ frames, location });
    else if (frames.some(({ expected }) => expected)) this.unchecked ??= location;
  }

  private drivesOf(waveformOf: Waveforms, input: number): Waveform | undefined {
    const signal = this.ports.inputs[input];
    const waveform = signal < 0 || this.held.has(input) ? undefined : waveformOf(signal);
    if (waveform?.pulses) this.clocks.set(input, waveform.drives[0].value);
    // A tester that only listens to an inout has let go of it.
    return waveform?.drives.length === 0 && waveform.strobe
      ? { ...waveform, drives: [{ time: 0, value: Z }] }
      : waveform;
  }

  private framesOf(waveformOf: Waveforms): Capture['frames'] {
    const { ports, levels } = this;
    const moments = new Map<number, { drives: number[]; expected?: Uint8Array }>([[0, { drives: [] }]]);
    const momentAt = (time: number): { drives: number[]; expected?: Uint8Array } =>
      moments.get(time) ?? moments.set(time, { drives: [] }).get(time)!;
    for (const input of ports.inputs.keys()) {
      for (const { time, value } of this.drivesOf(waveformOf, input)?.drives ?? [])
        momentAt(time).drives.push(input, value);
    }
    ports.outputs.forEach((signal, output) => {
      const strobe = signal < 0 ? undefined : waveformOf(signal)?.strobe;
      if (strobe)
        (momentAt(strobe.time).expected ??= new Uint8Array(ports.outputs.length).fill(X))[output] = strobe.value;
    });
    const frames: Capture['frames'][number][] = [];
    for (const [time, { drives, expected }] of [...moments].sort(([first], [second]) => first - second)) {
      if (expected && time > 0) frames.push({ inputs: frames.at(-1)!.inputs, expected });
      for (let index = 0; index < drives.length; index += 2) levels[drives[index]] = drives[index + 1];
      if (drives.length > 0 || time === 0) frames.push({ inputs: levels.slice() });
      if (expected && time === 0) frames.push({ inputs: frames[0].inputs, expected });
    }
    return frames;
  }

  /** Looks at all inputs once for each statement of a call; after that only the ends of the chains can change. */
  private pulseOf(waveformOf: Waveforms, location: Location): Waveform | undefined {
    if (this.pulses.has(location)) return this.pulses.get(location);
    const { ports, chains, levels } = this;
    const waveforms = ports.inputs.map((_, input) => this.drivesOf(waveformOf, input));
    waveforms.forEach((waveform, input) => (levels[input] = waveform?.drives.at(-1)?.value ?? levels[input]));
    for (const { input } of chains) levels[input] = this.held.get(input) ?? X;
    const scanOuts = new Set(chains.map(({ output }) => ports.outputs[output]));
    if (ports.outputs.some((signal) => signal >= 0 && !scanOuts.has(signal) && waveformOf(signal)?.strobe)) {
      this.unchecked ??= location;
    }
    const pulse = waveforms.find((waveform) => waveform?.pulses);
    if (pulse) {
      const atRest = levels.slice();
      const inPulse = levels.map((level, input) => (waveforms[input]?.pulses ? level ^ 1 : level));
      const { mode = { atRest, inPulse } } = this;
      this.mode = {
        atRest: mode.atRest.map((level, input) => either(level, atRest[input])),
        inPulse: mode.inPulse.map((level, input) => either(level, inPulse[input])),
      };
    }
    this.pulses.set(location, pulse);
    return pulse;
  }

  private shift(waveformOf: Waveforms, location: Location): void {
    const shifting = this.shifting!;
    const pulse = this.pulseOf(waveformOf, location);
    const edge = pulse?.drives.find(({ value }) => value !== pulse.drives[0].value)!.time ?? Infinity;
    this.chains.forEach(({ input, output }, chain) => {
      const strobe = waveformOf(this.ports.outputs[output])?.strobe;
      if (strobe) shifting.out[chain][shifting.count + (strobe.time > edge ? 1 : 0)] = strobe.value;
      if (pulse) shifting.in[chain].push(waveformOf(this.ports.inputs[input])?.drives.at(-1)?.value ?? X);
    });
    if (pulse) shifting.count++;
  }
}
