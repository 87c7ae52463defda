/** Verilog as parsed, before parameters are known. Each node is its own location, which saves memory on large files. */
import { fail, type Diagnostic } from '../../diagnostics/diagnostic.js';
import type { Location } from '../../diagnostics/source.js';
import type { Edge, Net, Port } from '../../netlist/design.js';

export interface Shape {
  readonly width: number;
  readonly signed: boolean;
}

/** A constant vector. Where `unknown` has a 1, the bit is X if `value` has a 1 there, and Z if not. */
export interface Bits extends Shape {
  readonly sized: boolean;
  readonly value: bigint;
  readonly unknown: bigint;
}

/** A plain number is a real. */
export type Constant = Bits | number;

export interface Name extends Location {
  readonly kind: 'name';
  readonly name: string;
}

export interface Select extends Location {
  readonly kind: 'select';
  readonly name: string;
  readonly first: Node;
  readonly separator?: string;
  readonly second?: Node;
}

/** A unary, binary or `?` operator. A chain of one associative operator is one node, however long it is. */
export interface Operation extends Location {
  readonly kind: 'operation';
  readonly operator: string;
  readonly operands: Node[];
}

export type Node =
  | Name
  | Select
  | Operation
  | (Location & { readonly kind: 'literal'; readonly constant: Constant })
  | (Location & { readonly kind: 'concatenation'; readonly parts: readonly Node[]; readonly count?: Node });

export type RangeSyntax = readonly [Node, Node];

export interface Declaration extends Location {
  readonly name: string;
  readonly type: DeclaredType;
  /** The delay of the net itself, as in `wire #2 n;`. */
  readonly hash?: Arguments;
}

export interface DeclaredType {
  readonly direction?: Port['direction'];
  readonly storage?: Net['kind'] | 'wire' | 'trireg' | 'reg' | 'logic' | 'real';
  readonly signed: boolean;
  readonly range?: RangeSyntax;
  /** Yosys's `init` attribute. */
  readonly init?: Constant;
}

export interface Parameter extends Declaration {
  readonly value: Node;
  readonly overridable: boolean;
}

/** The contents of a pair of brackets after an instance or a `#`. `names` is absent when they go by position. */
export interface Arguments {
  readonly names?: readonly string[];
  readonly values: readonly (Node | undefined)[];
}

export interface InstanceSyntax extends Location, Arguments {
  readonly kind: 'instance' | 'gate';
  readonly type: string;
  readonly name?: string;
  readonly range?: RangeSyntax;
  /** Delays or parameters: only the type's definition tells which. */
  readonly hash?: Arguments;
}

export interface AssignSyntax extends Location {
  readonly kind: 'assign';
  readonly target: Node;
  readonly value: Node;
  readonly hash?: Arguments;
  readonly blocking?: boolean;
}

export type Statement =
  | AssignSyntax
  | (Location & { readonly kind: 'block'; readonly statements: readonly Statement[] })
  | (Location & { readonly kind: 'if'; readonly test: Node; readonly then: Statement; readonly otherwise?: Statement });

export interface EventSyntax {
  readonly signal: Node;
  readonly edge?: Edge;
  readonly condition?: Node;
}

export interface AlwaysSyntax extends Location {
  readonly kind: 'always';
  /** Empty for `@*`. */
  readonly events: readonly EventSyntax[];
  readonly body: Statement;
}

export interface PathSyntax extends Location {
  readonly kind: 'path';
  readonly from: readonly Node[];
  readonly to: readonly Node[];
  /** `*>` joins every bit to every bit; `=>` joins them in pairs. */
  readonly full: boolean;
  readonly edge?: Edge;
  readonly condition?: Node | 'ifnone';
  readonly delay: readonly Node[];
}

export interface CheckSyntax extends Location {
  readonly kind: 'check';
  readonly task: string;
  readonly values: readonly (EventSyntax | undefined)[];
}

export type Item = InstanceSyntax | AssignSyntax | AlwaysSyntax | PathSyntax | CheckSyntax;

export interface Timescale {
  readonly unit: number;
  readonly precision: number;
}

export interface ModuleSyntax extends Location {
  readonly name: string;
  readonly library: boolean;
  cell: boolean;
  /** An error in it counts only if the design uses it. */
  readonly optional: boolean;
  readonly timescale?: Timescale;
  readonly implicitNets: Net['kind'] | 'wire' | 'none';
  readonly ports: { readonly name: string; readonly value: Node }[];
  readonly parameters: Parameter[];
  readonly declarations: Declaration[];
  readonly items: Item[];
  readonly initials: Statement[];
  /** The `defparam`s, by instance. */
  readonly overrides: Map<string, { readonly parameter: Name; readonly value: Node }[]>;
  /** A call of `$sdf_annotate`. */
  annotation?: Location;
  problem?: Diagnostic;
}

export function refuseBehaviour(what: string, location: Location): never {
  const { path } = location.file;
  return fail(
    'behavioural-verilog',
    `${what} is behavioural Verilog, and gatewheel reads gate-level netlists`,
    location,
    `synthesise it first: yosys -p "synth -auto-top; write_verilog -noattr netlist.v" ${/\s/.test(path) ? `"${path}"` : path}`,
  );
}
