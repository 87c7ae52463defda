import type { VectorStimulus } from '../../netlist/stimulus.js';
import { formatValues, type Value } from '../../netlist/values.js';
import type { TextSink } from '../text/write.js';

type Vectors = Pick<VectorStimulus, 'source' | 'columns' | 'held'>;

/** The expected response of a vector, counted from 0. It is asked for once a vector, in order. */
export type ResponseOf = (vector: number) => string | ArrayLike<Value>;

const NOTHING = new Uint8Array(0);

/** The rows as they are applied, so with each held input at its held value. One array is reused. */
export function* rowsOf({ source, columns, held }: Vectors): Generator<Uint8Array> {
  const heldColumns = columns.flatMap((input, column) => (held.has(input) ? [column] : []));
  const row = new Uint8Array(source.width);
  const reader = source.open();
  try {
    while (reader.next(row, NOTHING)) {
      for (const column of heldColumns) row[column] = held.get(columns[column])!;
      yield row;
    }
  } finally {
    reader.close();
  }
}

/** Writes a plain vector file. */
export function writeVectors(vectors: Vectors, sink: TextSink, responseOf?: ResponseOf): void {
  let vector = 0;
  for (const row of rowsOf(vectors)) {
    const response = responseOf?.(vector++) ?? '';
    const expected = typeof response === 'string' ? response : formatValues(response);
    sink.write(expected === '' ? `${formatValues(row)}\n` : `${formatValues(row)} ${expected}\n`);
  }
}
