import { runProgram } from '../../src/cli/program.js';
import { Terminal } from '../../src/cli/terminal.js';

/** Runs the command in this process. */
export async function gatewheel(...words: string[]) {
  const [output, errors] = [[] as string[], [] as string[]];
  const stream = (texts: string[]) => ({ isTerminal: false, write: (text: string) => void texts.push(text) });
  const status = await runProgram(words, new Terminal(stream(output), stream(errors)));
  return { status, stdout: output.join(''), stderr: errors.join('') };
}
