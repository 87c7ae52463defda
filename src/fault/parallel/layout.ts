/** The parts of a network. `network.ts` has the order of its nodes. */

/** Gets its value from outside. The two constants are sources too. */
export const SOURCE = 0;
export const BUFFER = 1;
export const AND = 2;
export const XOR = 3;
/** Operands are [select, when 0, when 1]. Under an unknown select it is known where the two agree. */
export const MUX = 4;

/** By operation. */
export const OPERAND_COUNTS = [0, 1, 2, 2, 3];

/** Literals. */
export const FALSE = 0;
export const TRUE = 1;
export const UNKNOWN = 2;

export const FIRST_INPUT = 2;

/** The place of a fault that holds a node's own value. Places 0 to 2 hold one operand, as that node alone reads it. */
export const OUTPUT = 3;

/** In place of a site: the fault reaches no sink. */
export const HARMLESS = -1;
/** In place of a site: the fault acts in several places, as on a line that is both clock and data. */
export const UNPLACED = -2;

/** `value` is what the place is stuck at, or is slow to leave. For an operand, that is after its inversion. */
export function siteAt(node: number, place: number, value: number): number {
  return node * 8 + place * 2 + value;
}

export function siteNode(site: number): number {
  return site >> 3;
}

export function sitePlace(site: number): number {
  return (site >> 1) & 3;
}

/** The flip-flops that act when one of `circuit.inputs` goes to a level. */
export interface ClockDomain {
  readonly input: number;
  readonly level: number;
}

export interface Network {
  readonly nodeCount: number;
  readonly operations: Uint8Array;
  /** Node n reads the literals from `operands[3 * n]` on. Those that it has no use for are FALSE. */
  readonly operands: Int32Array;
  readonly firstState: number;
  readonly firstPulse: number;
  readonly firstGate: number;
  readonly firstSink: number;
  readonly firstNextState: number;
  /** The literal that has the good value of each of the circuit's lines. */
  readonly lineLiterals: Int32Array;
  /** By fault: its site, HARMLESS or UNPLACED. A stuck clock pin is a pulse stuck at 0. */
  readonly sites: Int32Array;
  /** 1 for each pin on the way to a clock, set or reset. Its sites stand for stuck-at faults only. */
  readonly controlPins: Uint8Array;
  readonly domains: readonly ClockDomain[];
  /** The places in `circuit.inputs` that reach an asynchronous set or reset. */
  readonly controlInputs: readonly number[];
  /** Some flip-flop is set or reset by another. */
  readonly controlledByState: boolean;
  /** Some flip-flop is a table, which the network matches only while its clock, set and reset are known. */
  readonly needsKnownControls: boolean;
  /** Some clock, set or reset can be X while every input and state is known. */
  readonly hasUnknownControls: boolean;
  /** Some node reads the constant X. */
  readonly hasUnknowns: boolean;
}
