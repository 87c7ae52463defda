/**
 * A negative limit says that a flip-flop samples before or after its clock pin moves. As IEEE 1364 does, this delays
 * pins inside the cell until the sampling falls within each window. Paths count from the pins themselves, so a
 * delay no longer than the pin's shortest path moves no output.
 */
import type { Delay, Edge, PathDelay, TimingCheck } from '../design.js';
import { precisionOf } from '../time.js';

/** A pin must be delayed by at least `least` more than the clock, and by at most `most` more. */
interface Window {
  readonly clock: number;
  readonly net: number;
  readonly edge: Edge | undefined;
  readonly least: number;
  readonly most: number;
}

function windowsOf(checks: readonly TimingCheck[], precision: number): Window[] {
  const step = checks.reduce((finest, { limit }) => precisionOf(Math.abs(limit), finest), precision);
  // A check between a set and a reset has no clock.
  const dataNets = new Set(checks.map(({ data }) => data?.net));
  return checks.flatMap(({ kind, reference, data, limit }): Window[] => {
    if (data === undefined || dataNets.has(reference.net)) return [];
    const pins = { clock: reference.net, net: data.net, edge: data.edge };
    if (kind === 'hold' || kind === 'removal') return [{ ...pins, least: -limit, most: Infinity }];
    // Data that just meets its setup time must arrive before the clock, not with it. A model's zero is a placeholder.
    return limit === 0 ? [] : [{ ...pins, least: -Infinity, most: limit - step }];
  });
}

/** The delay inside the cell of each input's net. Undefined where no limit is negative. */
export function pinDelaysFor(
  checks: readonly TimingCheck[],
  paths: readonly PathDelay[],
  precision: number,
): ((net: number) => Delay) | undefined {
  if (!checks.some(({ limit }) => limit < 0)) return undefined;
  const windows = windowsOf(checks, precision);
  const clocks = new Set(windows.map(({ clock }) => clock));
  const shortestFrom = (net: number): number =>
    paths.reduce((least, { from, delay }) => (from === net ? Math.min(least, ...delay) : least), Infinity);
  let clockDelay = windows.reduce((longest, { most }) => Math.max(longest, -most), 0);
  for (const room of [...clocks].map(shortestFrom)) clockDelay = room === Infinity ? 0 : Math.min(clockDelay, room);
  const delayFor = (some: readonly Window[]): number => {
    const least = some.reduce((latest, window) => Math.max(latest, window.least), 0);
    return Math.max(0, clockDelay + some.reduce((lag, { most }) => Math.min(lag, most), least));
  };
  const isLatch = checks.some(({ kind, data }) => kind === 'setup' && shortestFrom(data!.net) < Infinity);
  const samples = (clock: number, edge: string): boolean =>
    isLatch ||
    checks.some(({ reference, data }) => data && reference.net === clock && (reference.edge ?? edge) === edge);
  return (net) => {
    // A flip-flop does nothing on the other edge, and delaying that too would double the clock's events.
    if (clocks.has(net)) return ['rise', 'fall'].map((edge) => (samples(net, edge) ? clockDelay : 0));
    const byEdge = ['rise', 'fall'].map((each) =>
      windows.filter((own) => own.net === net && (own.edge ?? each) === each),
    );
    const room = shortestFrom(net);
    if (room === Infinity) return byEdge.map(delayFor);
    // A latch's data moves the output on both edges, and a reset on the edge that is not checked.
    if (byEdge.every(({ length }) => length > 0)) return byEdge.map((some) => Math.min(delayFor(some), room));
    return byEdge.map((some) => (some.length > 0 ? delayFor(some) : 0));
  };
}
