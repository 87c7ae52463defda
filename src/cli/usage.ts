/** Help, completion and usage errors, through yargs. */
import { readFileSync } from 'node:fs';
import yargs, { type Argv } from 'yargs';
import { fail } from '../diagnostics/diagnostic.js';
import { suggestion } from '../diagnostics/wording.js';
import { packagePath } from '../platform/package-path.js';
import type { Command } from './command.js';
import { COMMANDS } from './commands/index.js';
import { Flags } from './flags.js';
import { PARSING, type Request } from './request.js';
import type { Terminal } from './terminal.js';

function declare(parser: Argv, { files, flags, examples }: Command): Argv {
  parser.positional(files[0], { type: 'string', describe: files[1] });
  for (const [heading, group] of Object.entries(flags))
    parser.options({ ...group }).group(Object.keys(group), `${heading}:`);
  for (const [line, meaning] of examples) parser.example(`# ${meaning}\n$0 ${line}`, '');
  return parser;
}

function usageError(message: string, words: readonly string[]): never {
  const command = COMMANDS.find(({ name }) => name === words[0]);
  const known = command ? Object.values(command.flags).flatMap(Object.keys) : COMMANDS.map(({ name }) => name);
  const unknown = /^Unknown (?:argument|command)s?: ([^,]+)/.exec(message)?.[1];
  const missingFiles = command && message.startsWith('Not enough non-option');
  const close = unknown && suggestion(unknown, known);
  const text = missingFiles ? `${command.name} needs a ${command.files[0]} file` : message.replace(/\s*\n\s*/g, ' ');
  return fail('usage', text, undefined, close || `see gatewheel ${command ? `${command.name} ` : ''}--help`);
}

/** Undefined if the line asked for help, the version or completions, which are then printed. */
export async function parseFully(words: readonly string[], terminal: Terminal): Promise<Request | undefined> {
  const { version } = JSON.parse(readFileSync(packagePath('package.json'), 'utf8')) as { version: string };
  let chosen: Request | undefined;
  const parser = yargs()
    .scriptName('gatewheel')
    .usage('$0 COMMAND FILE… [flags]\n\nSimulates netlists, finds zero-time loops and grades faults.')
    .parserConfiguration(PARSING)
    .detectLocale(false)
    .strict()
    .demandCommand(1, 'name a command')
    .version(version)
    .alias('help', 'h')
    .completion('completion', 'Print a script for shell completion')
    .epilogue('Exit status: 0 done; 1 a loop, a mismatch or too little coverage; 2 bad input or usage.')
    .wrap(110);
  for (const command of COMMANDS) {
    parser.command(
      `${command.name} <${command.files[0]}..>`,
      command.summary,
      (own) => declare(own, command),
      (values) => void (chosen = { command, flags: new Flags(values) }),
    );
  }
  await new Promise<void>((resolve) => {
    void parser.parse(words, {}, (error, _values, text) => {
      if (error) usageError(error.message, words);
      if (text) terminal.print(() => [text]);
      resolve();
    });
  });
  return chosen;
}
