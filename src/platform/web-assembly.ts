/** Loads the modules that `scripts/build-kernels.js` compiles from the `assembly/` folders. */
import { existsSync, readFileSync } from 'node:fs';
import { fail } from '../diagnostics/diagnostic.js';
import { packagePath } from './package-path.js';

const compiled = new Map<string, WebAssembly.Module>();

function runOut(): never {
  const hint = 'for faults, fewer in one run need less: try --shard';
  return fail('limit', 'this needs more memory than WebAssembly can have, which is 4 GiB at most', undefined, hint);
}

/** For what makes a memory. V8 reserves 10 GiB of addresses for each, however little is used. */
export function reserving<Result>(make: () => Result): Result {
  try {
    return make();
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    const hint = 'under a limit such as ulimit -v, set NODE_OPTIONS=--disable-wasm-trap-handler';
    return fail('limit', 'there is no address space left for a WebAssembly memory', undefined, hint);
  }
}

function exportsOf(name: string, revision: number, imports: WebAssembly.Imports): WebAssembly.Exports {
  const pathOf = (): string => packagePath(`build/${name}.wasm`);
  const refuse = (problem: string): never =>
    fail('bad-build', `${pathOf()} ${problem}`, undefined, 'run npm run build');
  if (!compiled.has(name)) {
    if (!existsSync(pathOf())) refuse('is missing');
    compiled.set(name, new WebAssembly.Module(readFileSync(pathOf())));
  }
  const { exports } = reserving(
    () => new WebAssembly.Instance(compiled.get(name)!, { ...imports, memory: { runOut } }),
  );
  if ((exports.REVISION as WebAssembly.Global | undefined)?.value !== revision) refuse('was built from other sources');
  return exports;
}

/** One instance, with memory of its own, which is handed out by `assembly/memory.ts`. */
export class Instance<Functions extends { allocate(bytes: number): number }> {
  readonly call: Functions;
  private readonly memory: WebAssembly.Memory;
  private byteView = new Uint8Array(0);
  private wordView = new Int32Array(0);
  private doubleView = new Float64Array(0);

  /** The module must export this `REVISION`, or it was built from other sources. */
  constructor(name: string, revision: number, imports: WebAssembly.Imports) {
    const exports = exportsOf(name, revision, imports);
    this.call = exports as unknown as Functions;
    this.memory = exports.memory as WebAssembly.Memory;
  }

  /** All its memory. Any call that allocates may leave an older view empty. */
  get bytes(): Uint8Array<ArrayBuffer> {
    if (this.byteView.length === 0) this.byteView = new Uint8Array(this.memory.buffer);
    return this.byteView;
  }

  get words(): Int32Array {
    if (this.wordView.length === 0) this.wordView = new Int32Array(this.memory.buffer);
    return this.wordView;
  }

  get doubles(): Float64Array {
    if (this.doubleView.length === 0) this.doubleView = new Float64Array(this.memory.buffer);
    return this.doubleView;
  }

  view(address: number, bytes: number): Uint8Array<ArrayBuffer> {
    return this.bytes.subarray(address >>> 0, (address >>> 0) + bytes);
  }

  /** Gives the address. */
  allocate(bytes: number): number {
    return this.call.allocate(bytes) >>> 0;
  }

  /** Gives the address of a copy. */
  copyIn({ buffer, byteOffset, byteLength }: ArrayBufferView, alignment = 1): number {
    const address = Math.ceil(this.allocate(byteLength + alignment - 1) / alignment) * alignment;
    this.bytes.set(new Uint8Array(buffer, byteOffset, byteLength), address);
    return address;
  }
}
