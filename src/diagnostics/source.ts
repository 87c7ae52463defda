/** The decoded text of an input file. */
export interface SourceFile {
  readonly path: string;
  readonly text: string;
  /** The number of the first line of `text`, when it is a piece of a streamed file. */
  readonly firstLine?: number;
}

/** A place in a file. Line and column are worked out only when a message needs them. */
export interface Location {
  readonly file: SourceFile;
  readonly offset: number;
}

/** A place as people read it; line and column count from 1. */
export interface Position {
  readonly path: string;
  readonly line: number;
  readonly column: number;
  readonly lineText: string;
}

const lineStartsByFile = new WeakMap<SourceFile, number[]>();

function lineStarts(file: SourceFile): number[] {
  let starts = lineStartsByFile.get(file);
  if (starts === undefined) {
    starts = [0];
    for (const match of file.text.matchAll(/\r\n?|\n/g)) starts.push(match.index + match[0].length);
    lineStartsByFile.set(file, starts);
  }
  return starts;
}

export function positionOf({ file, offset }: Location): Position {
  const starts = lineStarts(file);
  let low = 0;
  let high = starts.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (starts[middle] <= offset) low = middle;
    else high = middle - 1;
  }
  return {
    path: file.path,
    line: low + (file.firstLine ?? 1),
    column: offset - starts[low] + 1,
    lineText: file.text.slice(starts[low], starts[low + 1]).replace(/[\r\n]+$/, ''),
  };
}

export function formatPosition(position: Position): string {
  return `${position.path}:${position.line}:${position.column}`;
}
