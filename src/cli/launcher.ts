#!/usr/bin/env node
/**
 * Starts the bundled command from V8's own compiled form of it, which spares parsing it on every run. V8 passes
 * over a cache that another version made, and parses the source as usual.
 */
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';

const filename = join(__dirname, 'command.js');
const cache = join(__dirname, 'command.cache');
const cachedData = existsSync(cache) ? readFileSync(cache) : undefined;
const script = new Script(readFileSync(filename, 'latin1'), { filename, cachedData });
script.runInThisContext()(require, filename, (name: string) => import(name));
