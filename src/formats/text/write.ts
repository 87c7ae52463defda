/** Output files, written whole or not at all. */
import {
  closeSync,
  fchmodSync,
  fsyncSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeSync,
} from 'node:fs';
import { fail } from '../../diagnostics/diagnostic.js';
import { describeSystemError } from './system-error.js';

/** Where a writer sends its text. */
export interface TextSink {
  write(text: string): void;
}

const BUFFERED_CHARACTERS = 1 << 16;
let opened = 0;

/** Collects output beside the target, which is replaced only by `commit`. Devices and pipes are written directly. */
export class OutputFile implements TextSink {
  private descriptor = -1;
  private target: string;
  private temporary: string | undefined;
  private buffered = '';

  constructor(readonly path: string) {
    this.target = path;
    this.guarded(() => {
      const existing = statSync(path, { throwIfNoEntry: false });
      if (existing?.isFile()) this.target = realpathSync(path);
      if (!existing || existing.isFile()) this.temporary = `${this.target}.${process.pid}-${opened++}.tmp`;
      this.descriptor = openSync(this.temporary ?? path, 'w');
      if (existing?.isFile()) fchmodSync(this.descriptor, existing.mode);
    });
  }

  write(content: string | Uint8Array): void {
    if (typeof content === 'string') {
      this.buffered += content;
      if (this.buffered.length >= BUFFERED_CHARACTERS) this.flush();
    } else {
      this.flush();
      this.writeBytes(content);
    }
  }

  /** `durable` also waits for the disk, so that the file survives a power cut. */
  commit(durable = false): void {
    this.flush();
    this.guarded(() => {
      if (durable && this.temporary) fsyncSync(this.descriptor);
      this.close();
      if (this.temporary) renameSync(this.temporary, this.target);
      this.temporary = undefined;
    });
  }

  /** Leaves the target as it was. Harmless after `commit`. */
  discard(): void {
    const opened = this.descriptor >= 0;
    this.close();
    if (opened && this.temporary) rmSync(this.temporary, { force: true });
    this.temporary = undefined;
  }

  private close(): void {
    const descriptor = this.descriptor;
    this.descriptor = -1;
    if (descriptor >= 0) closeSync(descriptor);
  }

  /** Writes what is buffered, so that a full disk shows now. */
  flush(): void {
    const bytes = Buffer.from(this.buffered);
    this.buffered = '';
    this.writeBytes(bytes);
  }

  private writeBytes(bytes: Uint8Array): void {
    this.guarded(() => {
      for (let done = 0; done < bytes.length;) done += writeSync(this.descriptor, bytes, done);
    });
  }

  private guarded(action: () => void): void {
    try {
      action();
    } catch (error) {
      this.discard();
      fail('unwritable-file', `cannot write ${this.path}: ${describeSystemError(error)}`);
    }
  }
}

export function writeWhole(path: string, content: string | Uint8Array, durable = false): void {
  const file = new OutputFile(path);
  file.write(content);
  file.commit(durable);
}
