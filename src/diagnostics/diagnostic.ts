import { formatPosition, positionOf, type Location, type Position } from './source.js';

/** A message about the input, as plain data. */
export interface Diagnostic {
  readonly severity: 'error' | 'warning' | 'note';
  /** A stable name for the kind of problem, such as `undriven-net`. */
  readonly code: string;
  readonly message: string;
  readonly position?: Position;
  /** The likely fix. */
  readonly hint?: string;
}

/** Bad input or usage: the only error that gatewheel throws on purpose. */
export class GatewheelError extends Error {
  override readonly name = 'GatewheelError';

  constructor(readonly diagnostics: readonly Diagnostic[]) {
    super(diagnostics.map(formatDiagnostic).join('\n'));
  }
}

export function diagnostic(
  severity: Diagnostic['severity'],
  code: string,
  message: string,
  location?: Location,
  hint?: string,
): Diagnostic {
  return { severity, code, message, ...(location && { position: positionOf(location) }), ...(hint && { hint }) };
}

export function fail(code: string, message: string, location?: Location, hint?: string): never {
  throw new GatewheelError([diagnostic('error', code, message, location, hint)]);
}

/** Keeps a file's control characters from acting on the terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (character) => (character === '\n' ? '\n' : character === '\t' ? ' ' : '\ufffd'));
}

const EXCERPT_WIDTH = 120;

function excerpt({ line, column, lineText }: Position): string[] {
  const start = column > EXCERPT_WIDTH ? column - EXCERPT_WIDTH / 2 : 0;
  const lead = start > 0 ? '…' : '';
  const tail = lineText.length > start + EXCERPT_WIDTH ? '…' : '';
  const gutter = ' '.repeat(String(line).length);
  return [
    `  ${line} | ${lead}${lineText.slice(start, start + EXCERPT_WIDTH)}${tail}`,
    `  ${gutter} | ${' '.repeat(lead.length + column - 1 - start)}^`,
  ];
}

export function formatDiagnostic({ severity, message, position, hint }: Diagnostic): string {
  const lines = position
    ? [`${formatPosition(position)}: ${severity}: ${message}`, ...excerpt(position)]
    : [`${severity}: ${message}`];
  if (hint) lines.push(`  hint: ${hint}`);
  return printable(lines.join('\n'));
}
