/** Builds a frame for a circuit that has no network: one with buses, latches, loops, or clocks that are not plain. */
import { FALSE, FIRST_INPUT, HARMLESS, UNKNOWN } from '../../fault/parallel/layout.js';
import { compact } from '../../fault/parallel/lowering/compaction.js';
import { Draft } from '../../fault/parallel/lowering/draft.js';
import { pinSlotsOf, type Netlist } from '../../netlist/netlist.js';
import type { Frame } from './frame.js';
import { busFeedersOf, driven, type Signal } from './gates.js';

export class Sketch {
  readonly draft = new Draft(64);
  /** By gate: the sources of the inputs and of the states. */
  readonly sources = new Map<number, Signal>();
  /** 1 for each pin that may carry a Z to a bus. A fault there also drives the bus, which its one site does not show. */
  readonly busPins: Uint8Array;
  private readonly releases: number[];
  private readonly firstPulse: number;
  private readonly slotPins = new Map<number, number>();
  private readonly driverPins = new Map<number, number>();
  /** The buffer of each pin. */
  private readonly pinLiterals: Int32Array;

  /** `states` are the gates whose values are given, like those of inputs. */
  constructor(
    private readonly netlist: Netlist,
    states: Iterable<number>,
  ) {
    const { draft, sources } = this;
    const { circuit, pins } = netlist;
    for (let pin = 0; pin < pins.count; pin++) {
      this.driverPins.set(pins.driver[pin], pin);
      for (const slot of pinSlotsOf(pins, pin)) this.slotPins.set(slot, pin);
    }
    this.pinLiterals = new Int32Array(pins.count);
    this.busPins = new Uint8Array(pins.count);
    for (let constant = 0; constant < FIRST_INPUT; constant++) draft.source();
    for (const gate of [...circuit.inputs, ...states]) sources.set(gate, driven(draft.source()));
    this.firstPulse = draft.count;
    this.releases = [...circuit.inputs.keys()].filter((input) => busFeedersOf(circuit)[circuit.inputs[input]]);
    const switches = this.releases.map(() => draft.source());
    this.releases.forEach((input, index) => {
      const [gate, floats] = [circuit.inputs[input], switches[index]];
      sources.set(gate, { value: draft.mux(floats, sources.get(gate)!.value, UNKNOWN), floats });
    });
  }

  /** A signal as it comes through the pin of a slot, and so past that pin's faults. */
  read(slot: number, signal: Signal): Signal {
    return this.behind(this.slotPins.get(slot), signal);
  }

  drive(gate: number, signal: Signal): Signal {
    return this.behind(this.driverPins.get(gate), signal);
  }

  finish(observed: readonly number[], nextStates: readonly number[]): Frame {
    const { draft, firstPulse, releases } = this;
    const sinks = [...observed, ...nextStates];
    for (const sink of sinks) draft.buffer(sink);
    const { operations, operands, sites } = compact(draft, draft.count - sinks.length);
    return {
      nodeCount: operations.length,
      operations,
      operands,
      firstState: FIRST_INPUT + this.netlist.circuit.inputs.length,
      firstPulse,
      firstGate: firstPulse + releases.length,
      firstSink: operations.length - sinks.length,
      firstNextState: operations.length - nextStates.length,
      sites: new Int32Array(2 * this.pinLiterals.length).map((_, fault) => {
        const site = sites[this.pinLiterals[fault >> 1] >> 1];
        return site === HARMLESS ? site : site ^ (fault & 1);
      }),
      releases,
    };
  }

  private behind(pin: number | undefined, signal: Signal): Signal {
    if (pin === undefined) return signal;
    if (signal.floats !== FALSE && busFeedersOf(this.netlist.circuit)[this.netlist.pins.line[pin]])
      this.busPins[pin] = 1;
    return { value: (this.pinLiterals[pin] ||= this.draft.buffer(signal.value)), floats: signal.floats };
  }
}
