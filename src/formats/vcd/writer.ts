/** Streams a value change dump (IEEE 1364). Names for the same lines share one identifier code: a signal. */
import type { Netlist, Scope } from '../../netlist/netlist.js';
import { formatTime } from '../../netlist/time.js';
import type { TextSink } from '../text/write.js';
import { shownVariables, type ShownVariable } from './variables.js';

const DIGITS = ['0', '1', 'x', 'z'];
const NOT_YET = 4;

/** Counts in the printable characters but `$`, which some readers take for a keyword. */
function codeOf(signal: number): string {
  let code = '';
  for (let rest = signal; rest >= 0; rest = Math.floor(rest / 93) - 1) {
    const digit = rest % 93;
    code += String.fromCharCode(digit + (digit < 3 ? 33 : 34));
  }
  return code;
}

/** Anything but a plain identifier is escaped as in Verilog. A name cannot hold a blank. */
function identifier(name: string): string {
  return /^[A-Za-z_][\w$]*$/.test(name) ? name : `\\${name.replace(/[\s\p{Cc}]/gu, '_') || '_'}`;
}

export class VcdWriter {
  /** The lines that it shows, in rising order. */
  readonly lines: Int32Array;
  private readonly signalLines: (readonly number[])[] = [];
  private readonly endings: string[] = [];
  private readonly signalsOfLine: (number[] | undefined)[];
  private readonly written: Uint8Array;
  private readonly queue: Int32Array;
  private readonly queued: Uint8Array;
  private time = -1;

  /** `tick` is in femtoseconds. `only` limits the dump to nets, buses and scopes that match these patterns. */
  constructor(
    netlist: Netlist,
    tick: number,
    private readonly sink: TextSink,
    only?: readonly string[],
  ) {
    const shown = shownVariables(netlist, only);
    const { gateCount } = netlist.circuit;
    this.signalsOfLine = new Array<number[] | undefined>(gateCount).fill(undefined);
    this.written = new Uint8Array(gateCount).fill(NOT_YET);
    sink.write(`$version gatewheel $end\n$timescale ${formatTime(1, tick)} $end\n`);
    this.declare(netlist, shown);
    this.lines = Int32Array.from(this.signalsOfLine.keys()).filter((line) => this.signalsOfLine[line]);
    this.queue = new Int32Array(this.endings.length);
    this.queued = new Uint8Array(this.endings.length);
  }

  /** At the end of an instant, with the lines that may have changed in it. The first call writes every value. */
  dump(time: number, values: Uint8Array, changed: Int32Array, changedCount: number): void {
    const { written, queue, queued, sink } = this;
    if (this.time < 0) {
      this.advance(time);
      sink.write('$dumpvars\n');
      for (const line of this.lines) written[line] = values[line];
      for (let signal = 0; signal < queue.length; signal++) this.writeValue(signal);
      sink.write('$end\n');
      return;
    }
    let count = 0;
    for (let index = 0; index < changedCount; index++) {
      const line = changed[index];
      const signals = this.signalsOfLine[line];
      if (signals === undefined || written[line] === values[line]) continue;
      written[line] = values[line];
      for (const signal of signals) {
        if (queued[signal] === 0) queue[count++] = signal;
        queued[signal] = 1;
      }
    }
    if (count > 0) this.advance(time);
    for (let index = 0; index < count; index++) {
      queued[queue[index]] = 0;
      this.writeValue(queue[index]);
    }
  }

  /** Marks the end of the run, so that a viewer shows the last values for their whole length. */
  finish(time: number): void {
    this.advance(time);
  }

  private advance(time: number): void {
    if (time > this.time) this.sink.write(`#${(this.time = time)}\n`);
  }

  private writeValue(signal: number): void {
    const lines = this.signalLines[signal];
    let text = lines.length > 1 ? 'b' : '';
    for (const line of lines) text += line < 0 ? 'z' : DIGITS[this.written[line]];
    this.sink.write(text + this.endings[signal]);
  }

  private declare(netlist: Netlist, shown: ReadonlyMap<Scope, readonly ShownVariable[]>): void {
    const children = new Map<Scope | undefined, Set<Scope>>();
    for (const scope of shown.keys()) {
      for (let child: Scope | undefined = scope; child; child = child.parent) {
        children.set(child.parent, (children.get(child.parent) ?? new Set<Scope>()).add(child));
      }
    }
    const signals = new Map<string, number>();
    const visit = (scope: Scope): void => {
      this.sink.write(`$scope module ${identifier(scope.parent ? scope.name : netlist.name)} $end\n`);
      for (const { name, select, lines } of shown.get(scope) ?? []) {
        const key = lines.join();
        if (!signals.has(key)) signals.set(key, this.addSignal(lines));
        const reference = identifier(name) + (select && ` ${select}`);
        this.sink.write(`$var wire ${lines.length} ${codeOf(signals.get(key)!)} ${reference} $end\n`);
      }
      children.get(scope)?.forEach(visit);
      this.sink.write('$upscope $end\n');
    };
    visit(netlist.scopes[0]);
    this.sink.write('$enddefinitions $end\n');
  }

  private addSignal(lines: readonly number[]): number {
    const signal = this.signalLines.push(lines) - 1;
    this.endings.push(`${lines.length > 1 ? ' ' : ''}${codeOf(signal)}\n`);
    for (const line of lines) if (line >= 0) (this.signalsOfLine[line] ??= []).push(signal);
    return signal;
  }
}
