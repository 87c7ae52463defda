import { setFlagsFromString } from 'node:v8';
import { runProgram } from './program.js';
import { descriptorStream, Terminal } from './terminal.js';

// Left to itself, V8 spends longer optimising code that runs once, such as a reader or a solver's set-up, than a design
// of middling size takes to grade. With these it optimises only what stays busy. The last is gone after Node 20.
setFlagsFromString('--wasm-tiering-budget=20000000');
setFlagsFromString('--max-inlined-bytecode-size-cumulative=200');
if (process.versions.node.startsWith('20.')) setFlagsFromString('--interrupt-budget=600000');

const terminal = new Terminal(descriptorStream(1), descriptorStream(2));
void runProgram(process.argv.slice(2), terminal).then((status) => (process.exitCode = status));
