/**
 * Bundles the command into one CommonJS file, because Node takes longer to find and link a hundred ES modules than a
 * small circuit takes to grade. What the source imports on demand still runs only then, and loads its packages only then.
 */
import { build } from 'esbuild';

export async function bundleCommand(outfile) {
  await build({
    entryPoints: ['src/cli/main.ts'],
    outfile,
    bundle: true,
    format: 'cjs',
    platform: 'node',
    packages: 'external',
    // This also writes constants into the hot loops that use them.
    minifySyntax: true,
    define: { 'import.meta.url': 'moduleUrl' },
    banner: { js: "'use strict';\nconst moduleUrl = require('node:url').pathToFileURL(__filename).href;" },
  });
}
