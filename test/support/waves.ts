/** Waveforms as plain data, to set Icarus Verilog's beside ours. The VCD reading here shares nothing with the product's. */
import { readFileSync } from 'node:fs';
import { LogicSimulator } from '../../src/logic/simulator.js';
import type { Netlist } from '../../src/netlist/netlist.js';

/** For each bit by name, its changes as `picosecond:value`. A bit starts at x, and only an instant's last value counts. */
export type Waves = Map<string, string[]>;

function record(waves: Waves, name: string, time: number, value: string) {
  const changes = waves.get(name)!;
  if (changes.at(-1)?.startsWith(`${time}:`)) changes.pop();
  if ((changes.at(-1)?.at(-1) ?? 'x') !== value) changes.push(`${time}:${value}`);
}

export function readWaves(path: string): Waves {
  const [header, body] = readFileSync(path, 'utf8').split('$enddefinitions');
  const [, count, unit] = /\$timescale\s+(\d+)\s*([npf])s/.exec(header)!;
  const picoseconds = Number(count) * { n: 1000, p: 1, f: 0.001 }[unit as 'n']!;
  const waves: Waves = new Map();
  const bitsByCode = new Map<string, string[][]>();
  for (const [, width, code, name, left, right] of header.matchAll(
    /\$var \w+ +(\d+) (\S+) +(\S+) (?:\[(\d+):(\d+)\] )?/g,
  )) {
    const step = Number(left) > Number(right) ? -1 : 1;
    const bits = Array.from({ length: Number(width) }, (_, bit) =>
      left ? `${name}[${Number(left) + step * bit}]` : name,
    );
    for (const bit of bits) waves.set(bit, []);
    bitsByCode.set(code, [...(bitsByCode.get(code) ?? []), bits]);
  }
  let time = 0;
  for (const [, stamp, vector, scalar, code] of body.matchAll(/^(?:#(\d+)|(?:b(\w+) |([01xz]))(\S+))$/gim)) {
    if (stamp) time = Number(stamp) * picoseconds;
    for (const bits of bitsByCode.get(code) ?? []) {
      const digits = (vector ?? scalar).toLowerCase();
      const values = digits.padStart(bits.length, digits[0] === '1' ? '0' : digits[0]);
      bits.forEach((bit, index) => record(waves, bit, time, values[index]));
    }
  }
  return waves;
}

/** Drives the inputs as `stimulus` has them, and gives the waves of the outputs before the picosecond `end`. */
export function replay(netlist: Netlist, stimulus: Waves | Record<string, string>, end: number): Waves {
  const simulator = new LogicSimulator(netlist.circuit, undefined, { tick: 1000 });
  const waves: Waves = new Map();
  netlist.outputs.forEach(({ name }, index) => {
    const line = netlist.circuit.outputs[index];
    const note = () => record(waves, name, simulator.executive.now, '01xz'[simulator.values[line]]);
    waves.set(name, []);
    note();
    simulator.watch(line, note);
  });
  const changesOf = (name: string) => (stimulus instanceof Map ? stimulus.get(name) : stimulus[name]?.split(' ')) ?? [];
  const events = netlist.inputs
    .flatMap(({ name }, input) => changesOf(name).map((change) => ({ time: parseInt(change), input, change })))
    .sort((first, second) => first.time - second.time);
  for (const { time, input, change } of events) {
    if (time >= end) break;
    simulator.executive.runBefore(time);
    if (time > 0) simulator.endStartUp();
    simulator.setInput(input, '01xz'.indexOf(change.at(-1)!));
  }
  simulator.executive.runBefore(end);
  return waves;
}

/** Where each bit of `ours` first departs from `theirs`, earliest first; empty if they agree. */
export function differences(ours: Waves, theirs: Waves, from = 0) {
  const found = [...ours].flatMap(([name, all]) => {
    const [own, other] = [all, theirs.get(name)!].map((changes) =>
      changes.filter((change) => parseInt(change) >= from),
    );
    const index = (own.length > other.length ? own : other).findIndex((_, place) => own[place] !== other[place]);
    if (index < 0) return [];
    const time = Math.min(parseInt(own[index] ?? '') || Infinity, parseInt(other[index] ?? '') || Infinity);
    return [{ time, text: `${name}: ours ${own[index]}, theirs ${other[index]}` }];
  });
  return found.sort((first, second) => first.time - second.time).map(({ text }) => text);
}

export function changeCount(waves: Waves) {
  return [...waves.values()].reduce((sum, changes) => sum + changes.length, 0);
}
