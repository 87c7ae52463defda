/** Tests as rows of a vector file, and how a cube becomes one. */
import { FIRST_INPUT } from '../fault/parallel/layout.js';
import { blockKey, columnKey, randomWord } from '../netlist/random-vectors.js';
import type { VectorSource, VectorStimulus } from '../netlist/stimulus.js';
import { ONE, X, Z } from '../netlist/values.js';
import type { View } from './view.js';

/** One row, or two for a transition fault without scan. */
export type Test = readonly Uint8Array[];

export function rowVectors(rows: readonly Uint8Array[], width: number): VectorSource {
  const open: VectorSource['open'] = () => {
    let next = 0;
    return {
      next(row) {
        if (next >= rows.length) return false;
        row.set(rows[next++]);
        return true;
      },
      skip: (count) => void (next += count),
      close: () => {},
    };
  };
  const unknowns = rows.some((row) => row.includes(X) || row.includes(Z));
  return { count: rows.length, width, unknowns, expects: false, open };
}

/** Fills the bits that a cube leaves free at random. Each bit has its own stream, whatever its column. */
export class Filler {
  /** By bit of the model: its node, its row and column, and whether it releases that column rather than setting it. */
  private readonly bits: { node: number; row: number; column: number; releases: boolean; key: number; word: number }[];
  private readonly values: Uint8Array;
  private readonly rowCount: number;
  private readonly width: number;
  private filled = 0;

  constructor(
    { frame, model }: View,
    { columns, source, launch }: VectorStimulus,
    private readonly seed: number,
  ) {
    const columnOf = new Map(columns.map((input, column) => [input, column]));
    this.bits = Array.from(model.bits, ([node, { frame: row, source }]) => {
      const releases = source >= frame.firstPulse;
      const input = releases ? frame.releases![source - frame.firstPulse] : source - FIRST_INPUT;
      const column =
        releases || source < frame.firstState ? columnOf.get(input)! : columns.length + source - frame.firstState;
      return { node, row, column, releases, key: columnKey(seed, node), word: 0 };
    }).sort((first, second) => +first.releases - +second.releases);
    this.values = new Uint8Array(model.nodeCount);
    this.rowCount = launch ? 1 : model.frames.length;
    this.width = source.width;
  }

  fill(literals: readonly number[] = []): Test {
    const { bits, values } = this;
    const lane = this.filled++ % 32;
    const block = blockKey(this.seed, (this.filled - 1) >> 5);
    for (const bit of bits) {
      if (lane === 0) bit.word = randomWord(bit.key, block);
      values[bit.node] = (bit.word >>> lane) & 1;
    }
    for (const literal of literals) values[literal >> 1] = (literal & 1) ^ 1;
    const rows = Array.from({ length: this.rowCount }, () => new Uint8Array(this.width));
    for (const { node, row, column, releases } of bits) {
      if (!releases) rows[row][column] = values[node];
      else if (values[node] === 1) rows[row][column] = Z;
    }
    return rows;
  }

  /** A test as a cube with no bit free. */
  literalsOf(test: Test): number[] {
    return this.bits.map(({ node, row, column, releases }) => 2 * node + +(test[row][column] !== (releases ? Z : ONE)));
  }
}
