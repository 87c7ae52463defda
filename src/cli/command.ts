import type { Options } from 'yargs';
import type { Flags } from './flags.js';
import type { Terminal } from './terminal.js';

export const DONE = 0;
export const FINDING = 1;
export const BAD_INPUT = 2;

export type FlagGroup = Readonly<Record<string, Options>>;

export interface Command {
  readonly name: string;
  /** The name of its positional arguments, and what they are. */
  readonly files: readonly [name: string, description: string];
  readonly summary: string;
  /** Each is a command line, less `gatewheel`, and what it does. */
  readonly examples: readonly (readonly [string, string])[];
  /** By their heading in the help. */
  readonly flags: Readonly<Record<string, FlagGroup>>;
  /** Gives the exit status. It imports what does the work only now, so that every command starts quickly. */
  run(flags: Flags, terminal: Terminal): Promise<number>;
}

export function valueFlag(describe: string, choices?: readonly string[]): Options {
  return { type: 'string', requiresArg: true, describe, ...(choices && { choices }) };
}

export function switchFlag(describe: string): Options {
  return { type: 'boolean', describe };
}
