import { basename } from 'node:path';
import { styleText } from 'node:util';
import type { Position } from '../../diagnostics/source.js';

/** Marks up a piece of text, or leaves it alone where there is no colour. */
export type Paint = (style: 'bold' | 'dim' | 'red' | 'green' | 'yellow', text: string) => string;

export const PLAIN: Paint = (_, text) => text;
export const COLOURED: Paint = (style, text) => styleText(style, text, { validateStream: false });

/** Pads cells into columns. `alignment` has an `r` for each column that is aligned to the right. */
export function columns(rows: readonly (readonly string[])[], alignment = '', indent = '  '): string[] {
  const widths: number[] = [];
  for (const row of rows) row.forEach((cell, column) => (widths[column] = Math.max(widths[column] ?? 0, cell.length)));
  const padded = (cell: string, column: number): string =>
    alignment[column] === 'r' ? cell.padStart(widths[column]) : cell.padEnd(widths[column]);
  return rows.map((row) => (indent + row.map(padded).join('  ')).trimEnd());
}

/** Rounded down, so that 100% means all and a minimum that is shown as met is met. */
export function percent(value: number): string {
  return `${(Math.floor(value * 100 + 1e-9) / 100).toFixed(2)}%`;
}

/** For a table, where a long path would crowd out the rest. */
export function place(position: Position | undefined): string {
  if (position === undefined) return '';
  return `${position.path.length > 32 ? basename(position.path) : position.path}:${position.line}`;
}

export function sourceLine(position: Position | undefined): string {
  const text = position?.lineText.trim().replace(/\s+/g, ' ') ?? '';
  return text.length > 72 ? `${text.slice(0, 71)}…` : text;
}

const LINE_WIDTH = 100;

/** Fills lines with words. */
export function wrapped(words: readonly string[]): string[] {
  const lines = [''];
  for (const word of words) {
    if (lines.at(-1) !== '' && lines.at(-1)!.length + word.length > LINE_WIDTH) lines.push('');
    lines[lines.length - 1] += `${word} `;
  }
  return lines.map((line) => line.trimEnd());
}
