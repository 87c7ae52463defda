/** Compiles the AssemblyScript in the `assembly/` folders to build/. */
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import compiler from 'assemblyscript/asc';

const OPTIONS = '-O3 --noAssert --runtime stub --enable simd --use abort= --disableWarning 201'.split(' ');
const KERNELS = [
  {
    name: 'gates',
    folder: 'src/logic/assembly',
    options: ['--importMemory', '--zeroFilledMemory', '--disable', 'nontrapping-f2i'],
  },
  { name: 'concurrent', folder: 'src/fault/concurrent/assembly', options: [] },
  { name: 'parallel', folder: 'src/fault/parallel/assembly', options: [] },
];

const fromRoot = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));

async function buildKernel({ name, folder, options }) {
  const target = fromRoot(`build/${name}.wasm`);
  const { error, stderr } = await compiler.main(
    [
      `${folder}/index.ts`,
      '--baseDir',
      fromRoot(''),
      ...(process.env.GATEWHEEL_DEBUG ? ['--debug'] : []),
      '--outFile',
      `${name}.wasm`,
      ...OPTIONS,
      ...options,
    ],
    {
      // TypeScript's tools allow no decorator on a function, so the sources have it as a comment.
      readFile(file, base) {
        const path = join(base, file);
        return existsSync(path) ? readFileSync(path, 'utf8').replaceAll('// @inline', '@inline') : null;
      },
      // Whole or not at all, as a test may be reading it.
      writeFile(_, contents) {
        mkdirSync(dirname(target), { recursive: true });
        writeFileSync(`${target}.${process.pid}`, contents);
        renameSync(`${target}.${process.pid}`, target);
      },
    },
  );
  if (error) throw new Error(`${folder} does not compile:\n${stderr.toString()}`);
}

export async function buildKernels() {
  for (const kernel of KERNELS) await buildKernel(kernel);
}

if (process.argv[1] === fileURLToPath(import.meta.url)) await buildKernels();
