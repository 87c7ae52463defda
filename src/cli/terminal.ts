/** Everything that a command prints or writes goes through here. */
import { fstatSync, statSync, writeSync } from 'node:fs';
import { resolve } from 'node:path';
import { fail, formatDiagnostic, printable, type Diagnostic } from '../diagnostics/diagnostic.js';
import { describeSystemError, systemErrorCode } from '../formats/text/system-error.js';
import { OutputFile, type TextSink } from '../formats/text/write.js';
import { writeJson } from '../report/json.js';
import { COLOURED, PLAIN, type Paint } from '../report/text/layout.js';
import { SpooledFile } from './spooled-file.js';

export interface Stream extends TextSink {
  readonly isTerminal: boolean;
}

/** The reader of standard output has gone, as `head` does. That is no error. */
export class PipeClosed extends Error {}

/** Loading `tty` takes milliseconds, which a pipe or a file need not pay. */
function isTerminal(descriptor: number): boolean {
  const isDevice = process.platform === 'win32' || fstatSync(descriptor).isCharacterDevice();
  return isDevice && process.getBuiltinModule('node:tty').isatty(descriptor);
}

/** Writes at once, so that a slow reader holds the run back instead of letting output pile up in memory. */
export function descriptorStream(descriptor: number): Stream {
  const pause = new Int32Array(new SharedArrayBuffer(4));
  const write = (text: string): void => {
    const bytes = Buffer.from(text);
    for (let done = 0; done < bytes.length;) {
      try {
        done += writeSync(descriptor, bytes, done);
      } catch (error) {
        const code = systemErrorCode(error);
        if (code === 'EAGAIN') Atomics.wait(pause, 0, 0, 2);
        else if (descriptor === 2) return;
        else if (code === 'EPIPE') throw new PipeClosed();
        else fail('unwritable-file', `cannot write to standard output: ${describeSystemError(error)}`);
      }
    }
  };
  return { isTerminal: isTerminal(descriptor), write };
}

const BUFFERED_CHARACTERS = 1 << 16;

/** The same for all names of one file; empty for a device or a pipe. */
function identityOf(path: string): string {
  try {
    const { dev, ino } = statSync(path);
    return statSync(path).isFile() ? `${dev} ${ino}` : '';
  } catch {
    return resolve(path);
  }
}

export class Terminal {
  private readonly files: (OutputFile | SpooledFile)[] = [];
  /** What each file is used for, by its identity. */
  private readonly uses = new Map<string, string>();
  private outputOwner: string | undefined;
  private buffered = '';
  private pipeClosed = false;

  constructor(
    private readonly output: Stream,
    readonly errors: Stream,
  ) {}

  protect(inputs: readonly string[]): void {
    for (const path of inputs) this.uses.set(identityOf(path), 'an input');
  }

  /** Opens the output that a flag names, if it names one. Do so before the work, so that a bad path costs nothing. */
  open(flag: string, path: string | undefined): TextSink | undefined {
    if (path === undefined) return undefined;
    if (path === '-') {
      if (this.outputOwner) fail('usage', `--${this.outputOwner} and --${flag} cannot both go to standard output`);
      this.outputOwner = flag;
      return { write: (text) => this.toOutput(text) };
    }
    const identity = identityOf(path);
    if (identity !== '' && this.uses.has(identity))
      fail('usage', `--${flag} would overwrite ${path}, which is ${this.uses.get(identity)}`);
    this.uses.set(identity, `the output of --${flag}`);
    const file = identity === '' ? new OutputFile(path) : new SpooledFile(path);
    this.files.push(file);
    return file;
  }

  /** Like `open`, for a result that comes later. */
  openJson(path: string | undefined): (result: object) => void {
    const sink = this.open('json', path);
    return (result) => sink && writeJson(result, sink);
  }

  /** Prints a report for people. It makes way for an output that has taken standard output. */
  print(format: (paint: Paint) => readonly string[]): void {
    const stream = this.outputOwner ? this.errors : this.output;
    const { NO_COLOR, TERM } = process.env;
    const paint = stream.isTerminal && !NO_COLOR && TERM !== 'dumb' ? COLOURED : PLAIN;
    // Our own colour codes pass; any other control character came from a file.
    const text = format(paint)
      .join('\n')
      // eslint-disable-next-line no-control-regex
      .split(paint === COLOURED ? /(\x1b\[\d\d?m)/ : /$^/)
      .map((part, index) => (index % 2 === 1 ? part : printable(part)))
      .join('');
    if (stream === this.output) this.toOutput(`${text}\n`);
    else {
      this.flush();
      stream.write(`${text}\n`);
    }
  }

  report(diagnostic: Diagnostic): void {
    this.errors.write(`${formatDiagnostic(diagnostic)}\n`);
  }

  /** Puts the outputs in place, once all of them are on the disk. */
  commit(): void {
    for (const file of this.files) file.flush();
    for (const file of this.files.splice(0)) file.commit();
    this.flush();
  }

  discard(): void {
    for (const file of this.files.splice(0)) file.discard();
  }

  private toOutput(text: string): void {
    this.buffered += text;
    if (this.buffered.length >= BUFFERED_CHARACTERS) this.flush();
  }

  /** With files still to write, a closed pipe only loses what was meant for it. */
  private flush(): void {
    const text = this.buffered;
    this.buffered = '';
    if (this.pipeClosed || text === '') return;
    try {
      this.output.write(text);
    } catch (error) {
      if (!(error instanceof PipeClosed) || (this.files.length === 0 && text.length >= BUFFERED_CHARACTERS))
        throw error;
      this.pipeClosed = true;
    }
  }
}
