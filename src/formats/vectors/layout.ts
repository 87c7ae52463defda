/** How a vector file is read, as plain data. A row is its `width` input values and then its expected values. */
import type { TextInput } from '../text/stream.js';

export interface RowShape {
  /** The inputs and then, under scan, the flip-flops. */
  readonly width: number;
  /** The outputs and then, under scan, the flip-flops. */
  readonly expectedWidth: number;
}

/** How a bare value is read. `bits` is binary with every digit written; `bin` may lack leading zeros. */
export type Radix = 'bits' | 'bin' | 'hex' | 'dec';

export interface TableColumn {
  readonly name: string;
  /** The cell's place in a line. */
  readonly cell: number;
  /** Where its bits go in the row, left to right. */
  readonly places: readonly number[];
  readonly radix: Radix;
}

export interface TableLayout {
  /** A space stands for any run of blanks. */
  readonly delimiter: string;
  readonly cellCount: number;
  readonly columns: readonly TableColumn[];
}

export interface VectorFileLayout extends RowShape {
  readonly input: TextInput;
  /** The lines before the first row: titles and the header. */
  readonly skippedLines: number;
  readonly table?: TableLayout;
}

export interface VectorFile extends VectorFileLayout {
  readonly count: number;
  readonly unknowns: boolean;
  readonly expects: boolean;
}

/** Reads the line at a cursor into a row. Gives how many values it held: 0 if it is not a vector. */
export type RowParser = (row: Uint8Array) => number;
