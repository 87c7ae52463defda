#!/usr/bin/env node
import { runProgram } from './program.js';
import { descriptorStream, Terminal } from './terminal.js';

process.exitCode = await runProgram(process.argv.slice(2), new Terminal(descriptorStream(1), descriptorStream(2)));
