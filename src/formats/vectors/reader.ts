/** Plays back a vector file that `survey.ts` has been through. */
import { fail } from '../../diagnostics/diagnostic.js';
import type { VectorReader, VectorSource } from '../../netlist/stimulus.js';
import { X } from '../../netlist/values.js';
import { LineReader, pathOf } from '../text/stream.js';
import type { RowParser, VectorFile, VectorFileLayout } from './layout.js';
import { plainRows } from './plain-rows.js';

/** A cursor just before the first row. */
export function openRows({ input, skippedLines }: VectorFileLayout): LineReader {
  const lines = new LineReader(input);
  for (let line = 0; line < skippedLines; line++) lines.next();
  return lines;
}

export async function rowParserFor(
  layout: VectorFileLayout,
  explain?: (count: number) => string | undefined,
): Promise<(lines: LineReader) => RowParser> {
  const { table } = layout;
  if (!table) return (lines) => plainRows(lines, layout, explain);
  const { tableRows } = await import('./table-rows.js');
  return (lines) => tableRows(lines, layout, table);
}

export async function vectorFileSource(file: VectorFile): Promise<VectorSource> {
  const { count, width, expectedWidth, unknowns, expects } = file;
  const parserOver = await rowParserFor(file);
  const open = (): VectorReader => {
    const lines = openRows(file);
    const parse = parserOver(lines);
    const values = new Uint8Array(width + expectedWidth);
    const inputs = values.subarray(0, width);
    const responses = values.subarray(width);
    let done = 0;
    const advance = (): boolean => {
      if (done === count) return false;
      let length = 0;
      while (length === 0) {
        if (!lines.next()) fail('changed-file', `${pathOf(file.input)} changed while it was being read`);
        length = parse(values);
      }
      if (expects && length === width) responses.fill(X);
      if (++done === count) lines.close();
      return true;
    };
    return {
      next(row, expected) {
        if (!advance()) return false;
        row.set(inputs);
        if (expects && expected.length > 0) expected.set(responses);
        return true;
      },
      skip(skipped) {
        while (skipped-- > 0 && advance());
      },
      close: () => lines.close(),
    };
  };
  return { count, width, unknowns, expects, open };
}
