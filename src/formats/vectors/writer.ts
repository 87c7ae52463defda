import type { VectorStimulus } from '../../netlist/stimulus.js';
import { formatValues } from '../../netlist/values.js';
import type { TextSink } from '../text/write.js';

const NOTHING = new Uint8Array(0);

/**
 * Writes a stimulus as a plain vector file. A held input is written at its held value, so the file needs no flag to
 * give the same run. `responseOf` gives the expected response of each vector, counted from 0.
 */
export function writeVectors(
  { source, columns, held }: Pick<VectorStimulus, 'source' | 'columns' | 'held'>,
  sink: TextSink,
  responseOf?: (vector: number) => string | ArrayLike<number>,
): void {
  const heldColumns = columns.flatMap((input, column) => (held.has(input) ? [column] : []));
  const row = new Uint8Array(source.width);
  const reader = source.open();
  try {
    for (let vector = 0; reader.next(row, NOTHING); vector++) {
      for (const column of heldColumns) row[column] = held.get(columns[column])!;
      const response = responseOf?.(vector) ?? '';
      const expected = typeof response === 'string' ? response : formatValues(response);
      sink.write(expected === '' ? `${formatValues(row)}\n` : `${formatValues(row)} ${expected}\n`);
    }
  } finally {
    reader.close();
  }
}
