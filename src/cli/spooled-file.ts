/**
 * An output that leaves nothing behind, however the process ends. A signal handler could not promise that, since a
 * simulation does not yield to one. The text waits beside the target in files that have no name, which the system
 * frees, and is copied to an `OutputFile` at the end.
 */
import { closeSync, openSync, readSync, unlinkSync, writeFileSync } from 'node:fs';
import { fail } from '../diagnostics/diagnostic.js';
import { describeSystemError } from '../formats/text/system-error.js';
import { OutputFile, type TextSink } from '../formats/text/write.js';

const BUFFERED_CHARACTERS = 1 << 16;
const COPIED_BYTES = 1 << 20;
/** Each segment is freed once it is copied, so a long waveform never needs twice its size. */
const SEGMENT_CHARACTERS = 1 << 28;

export class SpooledFile implements TextSink {
  private readonly segments: number[] = [];
  private room = 0;
  private buffered = '';
  private file: OutputFile | undefined;

  /** For a regular file, or one that is not there yet. Fails now if it cannot be written. */
  constructor(private readonly path: string) {
    new OutputFile(path).discard();
  }

  write(text: string): void {
    this.buffered += text;
    if (this.buffered.length < BUFFERED_CHARACTERS) return;
    this.guarded(() => {
      if (this.room <= 0) {
        const name = `${this.path}.${process.pid}.tmp`;
        this.segments.push(openSync(name, 'w+'));
        unlinkSync(name);
        this.room = SEGMENT_CHARACTERS;
      }
      writeFileSync(this.segments.at(-1)!, this.buffered);
    });
    this.room -= this.buffered.length;
    this.buffered = '';
  }

  /** Ends the writing, and puts all of it on the disk. */
  flush(): void {
    if (this.file) return;
    const file = (this.file = new OutputFile(this.path));
    for (const bytes = Buffer.allocUnsafe(COPIED_BYTES); this.segments.length > 0; closeSync(this.segments.shift()!)) {
      for (let position = 0, length = 1; length > 0; position += length) {
        length = this.guarded(() => readSync(this.segments[0], bytes, 0, bytes.length, position));
        file.write(bytes.subarray(0, length));
      }
    }
    file.write(this.buffered);
    file.flush();
  }

  commit(): void {
    this.flush();
    this.file!.commit();
  }

  discard(): void {
    for (const segment of this.segments.splice(0)) closeSync(segment);
    this.file?.discard();
  }

  private guarded<Result>(action: () => Result): Result {
    try {
      return action();
    } catch (error) {
      return fail('unwritable-file', `cannot write ${this.path}: ${describeSystemError(error)}`);
    }
  }
}
