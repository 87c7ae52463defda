/**
 * Bundles the command into one script, because Node takes longer to find and link a hundred ES modules than a small
 * circuit takes to grade. What the source imports on demand still runs only then, and loads its packages only then.
 */
import { execFileSync } from 'node:child_process';
import { chmodSync, readFileSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

const { dependencies } = JSON.parse(readFileSync(new URL('../package.json', import.meta.url), 'utf8'));
const COMMON = { bundle: true, format: 'cjs', platform: 'node', logLevel: 'error' };

const OPENING = `(require, filename, importPackage) => {
'use strict';
const moduleUrl = require('node:url').pathToFileURL(filename).href;`;

/** A cached script cannot import by itself. As plain ASCII it is read with no decoding, in half the memory. */
function asCacheable(code) {
  return code
    .replace(/\bimport\("/g, 'importPackage("')
    .replace(/[\x80-\uffff]/g, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

export async function bundleCommand() {
  const { outputFiles } = await build({
    ...COMMON,
    entryPoints: ['src/cli/main.ts'],
    write: false,
    // Every run needs the parser of flags, and as a package it would start Node's loader of ES modules.
    external: Object.keys(dependencies).filter((name) => name !== 'yargs-parser'),
    // This also writes constants into the hot loops that use them.
    minifySyntax: true,
    minifyWhitespace: !process.env.GATEWHEEL_DEBUG,
    lineLimit: 200,
    define: { 'import.meta.url': 'moduleUrl' },
  });
  writeFileSync('dist/command.js', `${OPENING}\n${asCacheable(outputFiles[0].text)}}\n`);
  execFileSync(process.execPath, ['scripts/cache-command.js'], { stdio: 'pipe' });
  await build({ ...COMMON, entryPoints: ['src/cli/launcher.ts'], outfile: 'dist/gatewheel.cjs' });
  chmodSync('dist/gatewheel.cjs', 0o755);
}
