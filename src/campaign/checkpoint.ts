/**
 * A checkpoint file is three lines of text and a body:
 *   gatewheel-checkpoint VERSION
 *   the SHA-256 of all that follows this line
 *   a `Header` as JSON
 *   a `SavedWork`, as `packing.ts` lays it out
 */
import { closeSync, openSync, readdirSync, readFileSync, readSync, rmSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { fail } from '../diagnostics/diagnostic.js';
import { newHash } from '../formats/text/hash.js';
import { failUnreadable } from '../formats/text/read.js';
import { OutputFile } from '../formats/text/write.js';
import type { Identity } from './fingerprint.js';
import { pack, unpack } from './packing.js';
import type { Progress } from './progress.js';
import type { SavedWork } from './worklist.js';

const VERSION = 1;
const HEAD = /^gatewheel-checkpoint (\d+)\n(?:([0-9a-f]{64})\n(.*)\n)?/;
const HEAD_BYTES = 4096;

/** `work` tells apart the shards of one campaign, and its runs on different engines. */
export type CheckpointIdentity = Identity & { readonly work: string };

interface Header {
  readonly identity: CheckpointIdentity;
  readonly progress: Progress;
}

const DIFFERENCES: Record<keyof CheckpointIdentity, string> = {
  netlist: 'another netlist, or other delays',
  stimulus: 'another stimulus',
  options: 'other options',
  work: 'another shard or engine',
};

export class Checkpoint {
  constructor(
    private readonly path: string,
    private readonly identity: CheckpointIdentity,
  ) {}

  /** Undefined if there is no file yet. One that does not fit is refused, and left as it is. */
  load(): SavedWork | undefined {
    const bytes = this.read();
    if (bytes === undefined) return undefined;
    const [head, version, checksum, header] =
      headOf(bytes) ?? this.refuse('is not a checkpoint, or is damaged at its start');
    if (Number(version) > VERSION) this.refuse(`is a checkpoint of version ${version}, which needs a later gatewheel`);
    const checked = bytes.subarray(head.length - (header ?? '').length - 1);
    if (Number(version) < 1 || newHash().update(checked).digest('hex') !== checksum)
      this.refuse('is a damaged checkpoint: its checksum is wrong');
    const { identity } = JSON.parse(header) as Header;
    for (const part of Object.keys(DIFFERENCES) as (keyof CheckpointIdentity)[])
      if (identity[part] !== this.identity[part]) this.refuse(`is a checkpoint for ${DIFFERENCES[part]}`);
    return unpack(bytes.subarray(head.length)) as SavedWork;
  }

  /** Replaces the file in one step, so that it is whole whenever the run is killed. */
  save(work: SavedWork, progress: Progress): void {
    const header: Header = { identity: this.identity, progress };
    const pieces = [`${JSON.stringify(header)}\n`, ...pack(work)];
    const hash = newHash();
    for (const piece of pieces) hash.update(piece);
    const file = new OutputFile(this.path);
    for (const piece of [`gatewheel-checkpoint ${VERSION}\n${hash.digest('hex')}\n`, ...pieces]) file.write(piece);
    file.commit(true);
  }

  /** Removes what earlier runs were writing when they were killed. */
  tidy(): void {
    const [folder, name] = [dirname(this.path), basename(this.path)];
    try {
      for (const entry of readdirSync(folder))
        if (entry.startsWith(name) && /^\.\d+-\d+\.tmp$/.test(entry.slice(name.length))) rmSync(join(folder, entry));
    } catch {
      // A folder that cannot be listed may still be written to, and `save` will say if it cannot.
    }
  }

  private read(): Buffer | undefined {
    try {
      const status = statSync(this.path, { throwIfNoEntry: false });
      return status && (status.isFile() ? readFileSync(this.path) : Buffer.alloc(0));
    } catch (error) {
      return failUnreadable(this.path, error);
    }
  }

  private refuse(why: string): never {
    const hint = 'it is left as it was; remove it, or name another file, to start afresh';
    return fail('bad-checkpoint', `${this.path} ${why}`, undefined, hint);
  }
}

function headOf(bytes: Buffer): RegExpExecArray | null {
  return HEAD.exec(bytes.toString('latin1', 0, HEAD_BYTES));
}

/** How far the run that writes a checkpoint was. Only for show, so any trouble gives undefined. */
export function peekProgress(path: string): Progress | undefined {
  let descriptor: number | undefined;
  try {
    const bytes = Buffer.alloc(HEAD_BYTES);
    readSync((descriptor = openSync(path, 'r')), bytes);
    return (JSON.parse(headOf(bytes)![3]) as Header).progress;
  } catch {
    return undefined;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
