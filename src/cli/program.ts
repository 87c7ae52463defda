import { GatewheelError } from '../diagnostics/diagnostic.js';
import { BAD_INPUT, DONE } from './command.js';
import { INPUT_FILE_FLAGS } from './options.js';
import { parseWellFormed } from './request.js';
import { PipeClosed, type Terminal } from './terminal.js';

/** Not a finding and not bad input: a defect, or the machine running out of something. */
const INTERNAL_ERROR = 3;

async function dispatch(words: readonly string[], terminal: Terminal): Promise<number> {
  const request = parseWellFormed(words) ?? (await (await import('./usage.js')).parseFully(words, terminal));
  if (request === undefined) return DONE;
  terminal.protect(INPUT_FILE_FLAGS.flatMap((name) => request.flags.texts(name)));
  return request.command.run(request.flags, terminal);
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
