/**
 * The simulator's inner loops, on the arrays of `gate-state.ts`. They are closures, not methods, because V8 then
 * compiles the arrays' addresses and lengths in as constants.
 */
import { NO_EVENT } from '../kernel/event-pool.js';
import type { Executive } from '../kernel/executive.js';
import { NO_DELAY } from '../netlist/circuit.js';
import type { Value } from '../netlist/values.js';
import { filtered } from './filters.js';
import { PATHS } from './gate-plan.js';
import { GENERAL, LATE, PATH_SOURCE, WATCHED, type GateState } from './gate-state.js';

/** What the loops leave to their owner. */
export interface SlowPaths {
  /** For a gate that is not `plain`. */
  evaluate(gate: number): Value;
  /** A gate's inputs, with any fault on them. */
  wordOf(gate: number): number;
  /** A line that is marked as watched has changed. */
  listener(line: number, from: Value, to: Value): void;
}

export interface GateLoops {
  /** Puts a gate's `driven` value on its line, and wakes the readers. */
  show(line: number, value: Value): void;
  noteSources(gate: number, changedBits: number): void;
  /** Runs the gates of a priority at which none influences another. */
  runLevel(level: number): void;
}

export function gateLoops(state: GateState, executive: Executive, slow: SlowPaths): GateLoops {
  const { values, driven, projected, special, filters, readerStart, readers, words, tables, plain, pending } = state;
  const { changedBits, changedAt, delays, queue } = state;
  const { entries, queued, start, end } = queue;
  const { kind, priority, cyclic } = state.plan;
  const { delay, gateCount } = state.circuit;
  const delayTables = delays.tables;
  const last = cyclic.length - 1;
  const batch = new Int32Array(gateCount);

  const noteSources = (gate: number, changed: number): void => {
    const { now } = executive;
    changedBits[gate] = changedAt[gate] === now ? changedBits[gate] | changed : changed;
    changedAt[gate] = now;
  };

  const show = (line: number, value: Value): void => {
    const marks = special[line];
    const from = values[line];
    driven[line] = value;
    if (marks !== 0) value = filtered(filters[line], value);
    if (value === from) return;
    values[line] = value;
    let late = end[last];
    for (let index = readerStart[line], stop = readerStart[line + 1]; index < stop; index++) {
      const reader = readers[index];
      const gate = reader >>> 7;
      const how = reader & GENERAL;
      const word = (words[gate] ^= (from ^ value) << reader);
      const differs = how === GENERAL ? 1 : ((tables[word] ^ projected[gate]) + 3) >> 2;
      if (how === PATH_SOURCE) noteSources(gate, (from ^ value) << reader);
      if (how !== LATE && priority[gate] !== last) queue.wakeIf(gate, differs);
      else {
        // `queue.wakeIf` for the last priority, where nearly all gates of a timed circuit are.
        const wakes = differs & ~queued[gate];
        queued[gate] |= wakes;
        entries[late] = gate;
        late += wakes;
      }
    }
    end[last] = late;
    if ((marks & WATCHED) !== 0) slow.listener(line, from, value);
  };

  const showAll = (lines: Int32Array, count: number): void => {
    for (let place = 0; place < count; place++) show(lines[place], projected[lines[place]]);
  };
  const changeCode = executive.table.define('line change', (gate) => {
    pending[gate] = NO_EVENT;
    show(gate, projected[gate]);
  });
  executive.handleInBulk(changeCode, pending, showAll);

  /** Inertial delay: a new result cancels what is pending. Gives the change's delay, or -1 if there is none to make. */
  const cancelAndTime = (gate: number, to: Value): number => {
    const from = driven[gate];
    if (pending[gate] !== NO_EVENT) {
      executive.cancel(pending[gate]);
      pending[gate] = NO_EVENT;
    }
    if (to === from) return -1;
    if (kind[gate] !== PATHS) return delay[gate] === NO_DELAY ? 0 : delayTables[(delay[gate] << 4) | (from << 2) | to];
    const { now } = executive;
    const word = plain[gate] === 1 ? words[gate] : slow.wordOf(gate);
    return delays.ofPaths(gate, word, changedBits[gate], now - changedAt[gate], from, to, now);
  };

  const scheduleBatch = (time: number, count: number): void => {
    if (count === 1) pending[batch[0]] = executive.schedule(executive.now + time, changeCode, batch[0]);
    else if (count > 1) executive.scheduleAll(executive.now + time, changeCode, batch, count, pending);
  };

  /** Gates in a row that have the same delay are scheduled together. */
  const runLevel = (level: number): void => {
    let count = 0;
    let shared = 0;
    for (let index = start[level], stop = end[level]; index < stop; index++) {
      const gate = entries[index];
      queued[gate] = 0;
      const value = plain[gate] === 1 ? tables[words[gate]] : slow.evaluate(gate);
      if (value === projected[gate]) continue;
      projected[gate] = value;
      const time = cancelAndTime(gate, value);
      if (time === 0 && level !== last) show(gate, value);
      else if (time >= 0) {
        if (time !== shared) {
          scheduleBatch(shared, count);
          shared = time;
          count = 0;
        }
        batch[count++] = gate;
      }
    }
    queue.clear(level);
    scheduleBatch(shared, count);
  };

  return { show, noteSources, runLevel };
}
