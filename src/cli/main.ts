import { setFlagsFromString } from 'node:v8';
import { runProgram } from './program.js';
import { descriptorStream, Terminal } from './terminal.js';

// Left to itself, V8 spends longer optimising code that runs once, such as a reader or a solver's set-up, than a design
// of middling size takes to grade. With these it optimises only what stays busy, and inlines less.
const FLAGS = ['--wasm-tiering-budget=20000000', '--max-inlined-bytecode-size-cumulative=200'];
// These keep the young generation small too, since touching fresh pages costs more than collecting often. They are gone,
// or untried, after Node 20.
const NODE_20_FLAGS = ['--interrupt-budget=600000', '--semi-space-growth-factor=1', '--no-parallel-scavenge'];
setFlagsFromString([...FLAGS, ...(process.versions.node.startsWith('20.') ? NODE_20_FLAGS : [])].join(' '));

const terminal = new Terminal(descriptorStream(1), descriptorStream(2));
void runProgram(process.argv.slice(2), terminal).then((status) => (process.exitCode = status));
