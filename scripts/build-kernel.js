/** Compiles the parallel engine's AssemblyScript kernel to build/parallel.wasm. */
import { mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import compiler from 'assemblyscript/asc';

const fromRoot = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));

export async function buildKernel() {
  const target = fromRoot('build/parallel.wasm');
  const options = [
    '-O3',
    '--noAssert',
    '--runtime',
    'stub',
    '--enable',
    'simd',
    '--use',
    'abort=',
    '--disableWarning',
    '201',
  ];
  const { error, stderr } = await compiler.main(
    ['index.ts', '--baseDir', fromRoot('src/fault/parallel/assembly'), '--outFile', 'parallel.wasm', ...options],
    {
      // Whole or not at all, as a test may be reading it.
      writeFile(_, contents) {
        mkdirSync(dirname(target), { recursive: true });
        writeFileSync(`${target}.${process.pid}`, contents);
        renameSync(`${target}.${process.pid}`, target);
      },
    },
  );
  if (error) throw new Error(`the kernel does not compile:\n${stderr.toString()}`);
}

if (process.argv[1] === fileURLToPath(import.meta.url)) await buildKernel();
