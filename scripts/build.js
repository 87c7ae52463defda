/** Builds the WebAssembly kernels into build/, and the library and the command into dist/. */
import { spawnSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { buildKernels } from './build-kernels.js';
import { bundleCommand } from './bundle-command.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
if (process.argv.includes('--clean')) rmSync('dist', { recursive: true, force: true });

await buildKernels();
const compiler = createRequire(import.meta.url).resolve('typescript/bin/tsc');
// Types are checked by `npm run typecheck`; leaving that out here halves the time of an install.
const { status } = spawnSync(process.execPath, [compiler, '--noCheck'], { stdio: 'inherit' });
if (status !== 0) process.exit(status ?? 1);
rmSync('dist/cli', { recursive: true });
await bundleCommand();
