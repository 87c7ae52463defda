import parse from 'yargs-parser';
import type { Command } from './command.js';
import { COMMANDS } from './commands/index.js';
import { Flags } from './flags.js';

export interface Request {
  readonly command: Command;
  readonly flags: Flags;
}

/** Every value stays text, under the name that it was given. */
export const PARSING = {
  'parse-numbers': false,
  'parse-positional-numbers': false,
  'dot-notation': false,
  'camel-case-expansion': false,
  'boolean-negation': false,
};

/**
 * Reads a correct command line with yargs's parser alone. Anything else is left to yargs itself, which lays its help
 * out on every run, and so takes longer to start than a small circuit takes to grade.
 */
export function parseWellFormed([name, ...words]: readonly string[]): Request | undefined {
  const command = COMMANDS.find((each) => each.name === name);
  if (command === undefined) return undefined;
  const known = new Map(Object.values(command.flags).flatMap((group) => Object.entries(group)));
  const ofType = (type: string): string[] => [...known.keys()].filter((flag) => known.get(flag)!.type === type);
  const { argv, error } = parse.detailed(words, {
    string: ofType('string'),
    boolean: ofType('boolean'),
    narg: Object.fromEntries(ofType('string').map((flag) => [flag, NaN])),
    configuration: PARSING,
  });
  const { _: files, ...values } = argv;
  const flags = new Flags({ ...values, [command.files[0]]: files });
  const isValid = (flag: string): boolean =>
    known.has(flag) && flags.texts(flag).every((text) => known.get(flag)!.choices?.includes(text) ?? true);
  const isComplete =
    files.length > 0 && [...known].every(([flag, { demandOption }]) => !demandOption || flag in values);
  return !error && isComplete && Object.keys(values).every(isValid) ? { command, flags } : undefined;
}
