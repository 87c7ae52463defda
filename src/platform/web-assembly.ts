/** Loads the modules that `scripts/build-kernels.js` compiles from the `assembly/` folders. */
import { existsSync, readFileSync } from 'node:fs';
import { fail } from '../diagnostics/diagnostic.js';
import { packagePath } from './package-path.js';

const compiled = new Map<string, WebAssembly.Module>();

/** The exports of a new instance. The module must export this `REVISION`, or it was built from other sources. */
export function instantiate<Exports>(name: string, revision: number, imports: WebAssembly.Imports): Exports {
  const pathOf = (): string => packagePath(`build/${name}.wasm`);
  const refuse = (problem: string): never =>
    fail('bad-build', `${pathOf()} ${problem}`, undefined, 'run npm run build');
  if (!compiled.has(name)) {
    if (!existsSync(pathOf())) refuse('is missing');
    compiled.set(name, new WebAssembly.Module(readFileSync(pathOf())));
  }
  const { exports } = new WebAssembly.Instance(compiled.get(name)!, imports);
  if ((exports.REVISION as WebAssembly.Global | undefined)?.value !== revision) refuse('was built from other sources');
  return exports as Exports;
}
