/**
 * A design as its files state it: what every reader makes and every writer takes.
 * Everything is one bit wide. A net is an index into its module's `nets`. Times are femtoseconds.
 */
import type { Diagnostic } from '../diagnostics/diagnostic.js';
import type { Location } from '../diagnostics/source.js';
import type { Expression } from './expression.js';
import type { Value } from './values.js';

/** In place of a net: nothing is connected. */
export const UNCONNECTED = -1;
/** In place of a clock net: the clock that `.bench` and BLIF flip-flops share without naming it. */
export const IMPLICIT_CLOCK = -2;

export interface Net {
  /** A bus bit is named `bus[3]`. */
  readonly name: string;
  readonly location?: Location;
  kind?: 'wand' | 'wor' | 'tri0' | 'tri1' | 'supply0' | 'supply1';
  /** Made up by a reader. Reports prefer other names, and waveforms leave it out. */
  readonly internal?: boolean;
}

export interface Range {
  readonly left: number;
  readonly right: number;
}

export interface Bus {
  readonly name: string;
  /** Absent for a single bit. */
  readonly range?: Range;
  /** Left to right. */
  readonly nets: readonly number[];
}

export interface Port extends Bus {
  readonly direction: 'input' | 'output' | 'inout';
  /** Set on a cell's power pins: inside the cell, the pin has this value whatever is connected. */
  readonly supply?: 0 | 1;
  readonly location?: Location;
}

/**
 * The gates of IEEE 1364, with inputs in its order, and two more. `wire` passes any value, Z too.
 * `mux` is `?:` on [select, when 0, when 1].
 */
export type Primitive =
  | 'and'
  | 'nand'
  | 'or'
  | 'nor'
  | 'xor'
  | 'xnor'
  | 'buf'
  | 'not'
  | 'bufif0'
  | 'bufif1'
  | 'notif0'
  | 'notif1'
  | 'nmos'
  | 'pmos'
  | 'cmos'
  | 'wire'
  | 'mux';

/** Inputs are [data, clock or enable, clear if it has one, preset if it has one]. */
export interface StorageLogic {
  readonly kind: 'flip-flop' | 'latch';
  /** The level that the clock's active edge goes to, or at which the latch is open. */
  readonly active: 0 | 1;
  /** The levels at which the asynchronous inputs act. */
  readonly clear?: 0 | 1;
  readonly preset?: 0 | 1;
  /** The state while both act; X if absent. */
  readonly both?: Value | 'hold' | 'toggle';
  readonly initial?: Value;
}

/** One row of a user-defined primitive. A level is a set of values: bit 0 for 0, bit 1 for 1, bit 2 for X. */
export interface TableRow {
  /** A level for each input. For the input that has the edge, the level it goes to. */
  readonly inputs: readonly number[];
  /** The input with the edge, and its transitions: bit `from * 3 + to` for each. */
  readonly edge?: { readonly input: number; readonly transitions: number };
  /** The present state's level, in a sequential table. */
  readonly state?: number;
  readonly output: Value | 'hold';
}

/** A Verilog user-defined primitive. */
export interface TableLogic {
  readonly kind: 'table';
  readonly name: string;
  readonly sequential: boolean;
  readonly rows: readonly TableRow[];
  readonly initial?: Value;
}

/** What an element computes. Elements that share one `Logic` object compile fastest. */
export type Logic =
  | { readonly kind: 'primitive'; readonly name: Primitive }
  /** A weak constant is a pull: it counts only while the net's other drivers are all Z. */
  | { readonly kind: 'constant'; readonly value: Value; readonly weak?: boolean }
  /** Variable i is input i. Exact in X. */
  | { readonly kind: 'function'; readonly expression: Expression }
  | StorageLogic
  | TableLogic;

/** As Verilog lists them: 1 value; rise and fall; those and turn-off; or, on a path, 6 or 12 transitions. */
export type Delay = readonly number[];

/** A gate, a constant or a storage element. Outside a cell it is an instance, with fault sites on its pins. */
export interface Element {
  /** The instance name. Where the format has none, the name of the net that it drives. */
  readonly name: string;
  readonly logic: Logic;
  readonly output: number;
  readonly inputs: readonly number[];
  readonly delay?: Delay;
  /** Stands for a literal, such as `1'b0` on a pin: no instance, so no fault sites and no unit delay. */
  readonly literal?: boolean;
  readonly location?: Location;
}

/** `assign target = source`: another name for a net, with no gate, delay or fault site. */
export interface Assignment {
  readonly target: number;
  readonly source: number;
}

export interface Connection {
  /** The port's name, or its place in the port list. A bit of a bus port may be named alone, as `D[3]`. */
  readonly port: string | number;
  /** Left to right; empty when left open. */
  readonly nets: readonly number[];
  /** An unsized literal: cut or zero-extended to the port's width without a warning. */
  readonly unsized?: boolean;
}

/** A use of a module or a cell, which any of the design's files may define. */
export interface Instance {
  readonly name: string;
  readonly type: string;
  readonly connections: readonly Connection[];
  /** For a cell: a delay on each of its outputs, in place of the cell's own. */
  readonly delay?: Delay;
  readonly location?: Location;
}

export type Edge = 'rise' | 'fall';

/** A pin-to-pin delay, from a specify block or an SDF. `from` and `to` are port nets. */
export interface PathDelay {
  readonly from: number;
  readonly to: number;
  readonly edge?: Edge;
  /** Its variables are the cell's nets. */
  readonly condition?: Expression | 'ifnone';
  readonly delay: Delay;
}

export interface CheckEvent {
  readonly net: number;
  readonly edge?: Edge;
  /** Its variables are the cell's nets. */
  readonly condition?: Expression;
}

/**
 * A timing check. `reference` is the clock or enable, and `data` the data, set or reset pin; width and period
 * have only a reference. Setup and recovery limit the time from data to reference, hold and removal the time from
 * reference to data. A limit may be negative.
 */
export interface TimingCheck {
  readonly kind: 'setup' | 'hold' | 'recovery' | 'removal' | 'width' | 'period';
  readonly reference: CheckEvent;
  readonly data?: CheckEvent;
  readonly limit: number;
}

/** The roles of a scan cell's pins, by port name. */
export interface ScanPins {
  readonly scanIn?: string;
  readonly scanEnable?: string;
  readonly scanOut?: string;
}

export interface Module {
  readonly name: string;
  /** A cell is one instance with faults on its pins, however its inside is built. */
  cell: boolean;
  readonly ports: Port[];
  readonly nets: Net[];
  /** The buses that are not ports. */
  readonly buses: Bus[];
  /** With `instances`, in file order by location; that is the order of the scan positions. */
  readonly elements: Element[];
  readonly instances: Instance[];
  readonly assignments: Assignment[];
  /** Only cells have these. */
  readonly paths: PathDelay[];
  readonly checks: TimingCheck[];
  scan?: ScanPins;
  /** What a bare time means, and the step that delays are rounded to, if the file says. */
  timeUnit?: number;
  precision?: number;
  /** Why it cannot be simulated. Raised only if the design uses it. */
  problem?: Diagnostic;
  readonly location?: Location;
}

export interface Design {
  /** The netlist's modules and the libraries' cells, by name. */
  readonly modules: ReadonlyMap<string, Module>;
  readonly top: Module;
}

/** What an SDF says of one leaf instance. Nets are the cell's; for a primitive, input i is net i. */
export interface InstanceTiming {
  /** In place of the cell's own. */
  paths?: PathDelay[];
  checks?: TimingCheck[];
  /** In place of a primitive's delay. */
  delay?: Delay;
  /** The wire delay into each input. */
  inputDelays?: Map<number, Delay>;
}

export interface Annotations {
  readonly precision: number;
  /** By instance path below the top module, joined with dots. */
  readonly instances: ReadonlyMap<string, InstanceTiming>;
  /** The wire delay into each top-level output, by the name of the port bit. */
  readonly outputDelays: ReadonlyMap<string, Delay>;
}
