import { checkLimit } from '../diagnostics/limits.js';
import type { Location, SourceFile } from '../diagnostics/source.js';

/** Opening a file costs about as much as reading this many bytes. */
const BYTES_PER_INCLUDE = 10_000;

/** Counts what one file expands to, so that a small file cannot fill the memory or run without end. */
export class Budget {
  private bits = 0;
  private bytes = 0;

  /** Call before the bits of a bus are made. */
  spend(bits: number, location: Location): void {
    checkLimit('expandedItems', (this.bits += bits), location);
  }

  include(file: SourceFile, location: Location): void {
    checkLimit('fileBytes', (this.bytes += file.text.length + BYTES_PER_INCLUDE), location);
  }
}
