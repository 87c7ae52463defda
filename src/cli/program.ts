import { readFileSync } from 'node:fs';
import yargs, { type Argv } from 'yargs';
import { fail, GatewheelError } from '../diagnostics/diagnostic.js';
import { suggestion } from '../diagnostics/wording.js';
import { packagePath } from '../formats/text/package-path.js';
import { BAD_INPUT, DONE, type Command } from './command.js';
import { COMMANDS } from './commands/index.js';
import { Flags } from './flags.js';
import { INPUT_FILE_FLAGS } from './options.js';
import { PipeClosed, type Terminal } from './terminal.js';

/** Not a finding and not bad input: a defect, or the machine running out of something. */
const INTERNAL_ERROR = 3;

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

async function dispatch(words: readonly string[], terminal: Terminal): Promise<number> {
  const { version } = JSON.parse(readFileSync(packagePath('package.json'), 'utf8')) as { version: string };
  let chosen: { command: Command; flags: Flags } | undefined;
  const parser = yargs()
    .scriptName('gatewheel')
    .usage('$0 COMMAND FILE… [flags]\n\nSimulates netlists, finds zero-time loops and grades faults.')
    .parserConfiguration({
      'parse-numbers': false,
      'parse-positional-numbers': false,
      'dot-notation': false,
      'camel-case-expansion': false,
      'boolean-negation': false,
    })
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
  if (chosen === undefined) return DONE;
  const { command, flags } = chosen;
  terminal.protect(INPUT_FILE_FLAGS.flatMap((name) => flags.texts(name)));
  return command.run(flags, terminal);
}

/** Runs a command line, less `gatewheel`, and gives its exit status. */
export async function runProgram(words: readonly string[], terminal: Terminal): Promise<number> {
  try {
    const status = await dispatch(words, terminal);
    terminal.commit();
    return status;
  } catch (error) {
    terminal.discard();
    if (error instanceof PipeClosed) return DONE;
    if (error instanceof GatewheelError) {
      for (const diagnostic of error.diagnostics) terminal.report(diagnostic);
      return BAD_INPUT;
    }
    const detail = error instanceof Error ? (process.env.GATEWHEEL_DEBUG ? error.stack : error.message) : String(error);
    const hint = 'this is not a fault of your input; GATEWHEEL_DEBUG=1 shows where it happened, for a bug report';
    terminal.report({ severity: 'error', code: 'internal', message: `internal error: ${detail}`, hint });
    return INTERNAL_ERROR;
  }
}
