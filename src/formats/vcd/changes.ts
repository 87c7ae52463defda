/** The body of a VCD, an instant at a time. */
import { fail } from '../../diagnostics/diagnostic.js';
import { counted } from '../../diagnostics/wording.js';
import { ONE, X, ZERO } from '../../netlist/values.js';
import type { Tokens } from './tokens.js';
import { addTo } from '../../netlist/multimap.js';

/** Copies one bit of a variable, counted from its right, to a place in `values`. */
export interface Tap {
  readonly code: string;
  readonly width: number;
  readonly bit: number;
  readonly place: number;
}

const TIME = /^#\d+(\.0*)?$/;
const NO_VALUE = 4;
/** With the nine values that VHDL simulators write. */
const VALUES = new Uint8Array(128).fill(NO_VALUE);
['0lL', '1hH', 'xXuUwW-', 'zZ'].forEach((characters, value) => {
  for (const character of characters) VALUES[character.charCodeAt(0)] = value;
});

export class Changes {
  /** As they are at the end of the instant at `time`, which is in the file's own unit. */
  readonly values: Uint8Array;
  time = 0;
  ended = false;
  /** No place before this one was written in that instant. */
  lowestPlace = 0;
  private following = 0;
  private firstTime: number | undefined;
  private stoppedAt: number | undefined;
  private readonly taps = new Map<string, Tap[]>();

  /** `tokens` is past the header. Given the `declared` codes, it refuses any other, and any time past `latest`. */
  constructor(
    private readonly tokens: Tokens,
    taps: readonly Tap[],
    width: number,
    private readonly checks?: { readonly declared: ReadonlySet<string>; readonly latest: number },
  ) {
    this.values = new Uint8Array(width).fill(X);
    for (const tap of taps) addTo(this.taps, tap.code, tap);
  }

  advance(): void {
    const { tokens } = this;
    if (this.stoppedAt === undefined) this.time = this.following;
    this.lowestPlace = this.values.length;
    for (let word = tokens.next(); word !== ''; word = tokens.next()) {
      const first = word[0];
      if (first === '#') {
        const time = this.timeOf(word);
        const later = time > this.following;
        this.following = time;
        if (later && this.stoppedAt === undefined) return;
      } else if (first === 'b' || first === 'B') this.change(tokens.next(), word, 1, word.length);
      else if (VALUES[word.charCodeAt(0)] < NO_VALUE) this.change(word.slice(1) || tokens.next(), word, 0, 1);
      else if (first === '$') this.command(word);
      else if ('rRsS'.includes(first)) this.change(tokens.next(), word, 0, 0);
      else this.fail(`expected a time or a value, but found '${word.slice(0, 40)}'`);
    }
    this.ended = true;
  }

  private timeOf(word: string): number {
    const time = TIME.test(word) ? Number(word.slice(1)) : this.fail('a time is a whole number');
    if (time < this.following) this.fail(`time goes back here, from ${this.following}`);
    if (this.checks && time > this.checks.latest) {
      this.fail("this time is too late to count in the netlist's precision", 'give the testbench a `timescale');
    }
    return time;
  }

  private command(word: string): void {
    if (word === '$dumpoff') this.stoppedAt ??= this.time;
    else if (word === '$dumpon' && this.stoppedAt !== undefined) {
      if (this.stoppedAt > (this.firstTime ?? Infinity)) {
        this.fail(
          `the dump was off from time ${this.stoppedAt} until here, so the inputs are missing`,
          'dump without $dumpoff',
        );
      }
      this.stoppedAt = undefined;
      this.time = this.following;
    } else if (!['$dumpvars', '$dumpall', '$dumpon', '$end'].includes(word)) this.tokens.section(word);
  }

  /** The value is `word` from `start` to `end`. */
  private change(code: string, word: string, start: number, end: number): void {
    const taps = this.taps.get(code);
    if (taps === undefined) {
      if (code === '') this.fail('this value has no identifier code', 'the file may have been cut short');
      if (this.checks && !this.checks.declared.has(code)) this.fail(`no $var declares the code '${code.slice(0, 40)}'`);
      return;
    }
    if (this.stoppedAt !== undefined) return;
    this.firstTime ??= this.time;
    if (end === start) this.fail(`a port needs bits, not '${word.slice(0, 40)}'`);
    if (end - start > taps[0].width)
      this.fail(`this value is wider than its variable of ${counted(taps[0].width, 'bit')}`);
    for (let index = 0; index < taps.length; index++) {
      const { bit, place } = taps[index];
      const value = VALUES[word.charCodeAt(Math.max(end - 1 - bit, start))] ?? NO_VALUE;
      if (value === NO_VALUE) this.fail(`'${word.slice(0, 40)}' is not a value`);
      // A short value is extended with its first digit, but a 1 with zeros.
      this.values[place] = value === ONE && bit >= end - start ? ZERO : value;
      if (place < this.lowestPlace) this.lowestPlace = place;
    }
  }

  private fail(message: string, hint?: string): never {
    return fail('bad-vcd', message, this.tokens.location(), hint);
  }
}
