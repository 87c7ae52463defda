/** A compiled circuit with the names that lead back to its design. `names.ts` has the look-ups. */
import type { Diagnostic } from '../diagnostics/diagnostic.js';
import type { Circuit } from './circuit.js';
import type { Design, Edge, Element, Instance, Module, Port, TimingCheck } from './design.js';
import type { Expression } from './expression.js';

/** One use of a module. Its net n is net `netBase + n` of the whole design. */
export interface Scope {
  /** The instance names from the top down, each followed by a dot; empty for the top. */
  readonly prefix: string;
  readonly name: string;
  readonly parent: Scope | undefined;
  readonly module: Module;
  readonly netBase: number;
}

/** The instances that carry faults: primitives and cells, in file order. Columns, indexed by leaf. */
export interface Leaves {
  readonly count: number;
  readonly scope: readonly Scope[];
  readonly item: readonly (Element | Instance)[];
  /** Leaf l's gates are `firstGate[l]` to `endGate[l] - 1`, and its pins `pinStart[l]` to `pinStart[l + 1] - 1`. */
  readonly firstGate: Int32Array;
  readonly endGate: Int32Array;
  readonly pinStart: Int32Array;
}

/** Where the pins are in the circuit. Columns, indexed by pin, with no names in them. */
export interface PinWiring {
  readonly count: number;
  /** For a pin that drives: its gate. Else -1. */
  readonly driver: Int32Array;
  /** For a pin that reads: the slots behind it, `slots[slotStart[p]]` to `slots[slotStart[p + 1] - 1]`. Maybe none. */
  readonly slotStart: Int32Array;
  readonly slots: Int32Array;
  /** The line that the pin drives or reads. */
  readonly line: Int32Array;
}

export function pinSlotsOf({ slots, slotStart }: PinWiring, pin: number): Int32Array {
  return slots.subarray(slotStart[pin], slotStart[pin + 1]);
}

/** The fault sites: the leaves' connected signal pins, then the input port bits, then the output port bits. */
export interface Pins extends PinWiring {
  /** -1 for a port. */
  readonly leaf: Int32Array;
  readonly name: readonly string[];
  /** The net of the whole design that the pin is connected to. */
  readonly net: Int32Array;
}

export interface PortBit {
  /** With its index, for a bus. */
  readonly name: string;
  readonly port: Port;
  readonly net: number;
}

export interface PlacedCheckEvent {
  readonly pin: string;
  readonly line: number;
  readonly edge?: Edge;
  /** Its variables are lines. */
  readonly condition?: Expression;
}

/** A timing check of one leaf, in terms of lines. */
export interface PlacedCheck {
  readonly leaf: number;
  readonly kind: TimingCheck['kind'];
  readonly reference: PlacedCheckEvent;
  readonly data?: PlacedCheckEvent;
  readonly limit: number;
}

export type DelayMode = 'zero' | 'unit' | 'annotated';

/** Users pass it from call to call. All but its name, its delay mode and its diagnostics may change. */
export interface Netlist {
  readonly name: string;
  /** @internal */
  readonly design: Design;
  readonly delayMode: DelayMode;
  /** @internal */
  readonly circuit: Circuit;
  /** @internal Parallel to `circuit.inputs` (less the implicit clock) and `circuit.outputs`. An inout is in both. */
  readonly inputs: readonly PortBit[];
  /** @internal */
  readonly outputs: readonly PortBit[];
  /** @internal Top-level ports that only feed power pins. They are no inputs, and a stimulus that names them is not wrong. */
  readonly powerPorts: readonly string[];
  /** @internal Parents before children, in order of `netBase`. */
  readonly scopes: readonly Scope[];
  /** @internal The line of each net of the whole design, or -1 for one that nothing drives or reads. */
  readonly netLine: Int32Array;
  /** @internal */
  readonly leaves: Leaves;
  /** @internal */
  readonly pins: Pins;
  /** @internal Empty unless the delays are annotated. */
  readonly checks: readonly PlacedCheck[];
  /** Warnings and notes from loading. */
  readonly diagnostics: readonly Diagnostic[];
}
