/** The entries of an SDF, before they are matched to a design. Times are femtoseconds. */
import type { Location } from '../../diagnostics/source.js';
import type { Edge, TimingCheck } from '../../netlist/design.js';
import type { Node } from '../verilog/syntax.js';

/** A hierarchical name, split at its unescaped dividers. */
export type Path = readonly string[];

/** One value a transition, undefined where the file leaves it empty. */
export type PartialDelay = readonly (number | undefined)[];

export interface PortSpec {
  readonly path: Path;
  readonly edge?: Edge;
  readonly condition?: Node;
}

interface Delayed {
  readonly delay: PartialDelay;
  readonly increment: boolean;
}

export interface PathEntry extends Delayed {
  readonly kind: 'path';
  /** A DEVICE entry has no `from`, and may have no `to`. */
  readonly from?: PortSpec;
  readonly to?: Path;
  readonly condition?: Node | 'ifnone';
}

export interface WireEntry extends Delayed {
  readonly kind: 'wire';
  /** A PORT entry has none. */
  readonly from?: Path;
  readonly to: Path;
}

export interface CheckEntry {
  readonly kind: 'check';
  readonly check: TimingCheck['kind'];
  readonly reference: PortSpec;
  readonly data?: PortSpec;
  readonly limit: number | undefined;
}

export type Entry = (PathEntry | WireEntry | CheckEntry) & { readonly location: Location };

export interface CellEntry {
  readonly type: string;
  /** `*` stands for every instance of the type. */
  readonly instance: Path | '*';
  readonly entries: readonly Entry[];
  readonly location: Location;
}
