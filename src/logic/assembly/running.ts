/** Runs the woken gates, by priority. */
import { allocate } from '../../platform/assembly/memory';
import { POWERING_UP, REFRESHING } from '../core-terms';
import { bundleFor, closeBundle, scheduleAlone, scheduleInBundle } from './bundles';
import { delayOf, evaluate, wordOf } from './evaluation';
import { Gate, gateCount, STEADY } from './gate';
import { impose, show } from './lines';
import { clear, firstLevel, last, Level, take, wakeIf } from '../../kernel/assembly/ready';
import { finishRequests } from './requests';
import { setMode } from './storage';
import { NEVER, X } from './values';

/** Fewer woken gates than this are not worth trying to bundle. */
const CROWD: usize = 16;

let batch: usize = 0;
/** Where `runGates` stopped. */
let group: Level = changetype<Level>(0);

export function allocateBatch(): void {
  batch = allocate(gateCount << 2);
}

/** Delays are inertial: a new result cancels what is pending. True if the result must now come through the delay. */
// @inline
function project(gate: Gate, value: u32): bool {
  gate.queued = 0;
  if (value === gate.projected) return false;
  gate.projected = u8(value);
  if (value === gate.driven) gate.due = NEVER;
  return value !== gate.driven;
}

// @inline
function runGate(gate: Gate, now: f64, crowded: bool): void {
  const value = evaluate(gate, now);
  if (!project(gate, value)) return;
  const delay = delayOf(gate, gate.driven, value, now);
  if (delay === 0 && gate.level !== last) impose(gate, value, now);
  else if (crowded) scheduleInBundle(gate, now + delay);
  else scheduleAlone(gate, now + delay);
}

/** Runs entries while they are steady gates with the first one's delay, as under unit delays. Gives the next. */
function runSteadyGates(at: usize, end: usize, now: f64): usize {
  const delays = load<Gate>(at).delays;
  const time = now + load<f64>(delays);
  const bundle = bundleFor(time);
  let out = bundle.gates + (bundle.count << 2);
  for (end = min(end, at + (bundle.room << 2)); at < end; at += 4) {
    const gate = load<Gate>(at);
    if (gate.kind !== STEADY || gate.delays !== delays) break;
    if (!project(gate, load<u8>(gate.word))) continue;
    gate.due = time;
    store<Gate>(out, gate);
    out += 4;
  }
  bundle.count = u32(out - bundle.gates) >> 2;
  return at;
}

function runCrowd(level: Level, now: f64): void {
  for (let at = level.start, end = level.end; at < end;) {
    if (load<Gate>(at).kind === STEADY) at = runSteadyGates(at, end, now);
    else {
      runGate(load<Gate>(at), now, true);
      at += 4;
    }
  }
  closeBundle();
}

/** False if it stops short at a group, whose rounds the host must watch. */
// @inline
export function runLevels(now: f64): bool {
  let level: Level;
  do {
    level = firstLevel();
    if (level.cyclic) {
      group = level;
      return false;
    }
    if (level.end - level.start >= CROWD << 2) runCrowd(level, now);
    else for (let at = level.start, end = level.end; at < end; at += 4) runGate(load<Gate>(at), now, false);
    clear(level);
  } while (level !== last);
  return true;
}

export function runSubcycle(now: f64): bool {
  if (!runLevels(now)) return false;
  setMode(REFRESHING, false);
  return true;
}

/** Gives the number of requests, or its complement if it has stopped at a group. */
export function runGates(now: f64): i32 {
  return runSubcycle(now) ? finishRequests() : ~finishRequests();
}

/** One round of that group: all evaluate, then all update. */
export function runRound(now: f64): void {
  const end = take(group, batch);
  for (let at = batch; at < end; at += 4) load<Gate>(at).projected = u8(evaluate(load<Gate>(at), now));
  for (let at = batch; at < end; at += 4) show(load<Gate>(at), load<Gate>(at).projected, now);
}

export function groupIsAwake(): bool {
  return group.end !== group.start;
}

function wakeAll(): void {
  for (let index: u32 = 0; index < gateCount; index++) wakeIf(Gate.at(index), 1);
}

/**
 * Settles with every input at X, as if for ever, so delays play no part. A line only ever leaves X here, so this
 * ends whatever the feedback. Then every gate is woken for time 0.
 */
export function powerUp(now: f64): void {
  setMode(POWERING_UP, true);
  wakeAll();
  for (let level = firstLevel(); level.end !== level.start; level = firstLevel()) {
    for (let at = batch, end = take(level, batch); at < end; at += 4) {
      const gate = load<Gate>(at);
      gate.previous = wordOf(gate);
      if (gate.projected === X) impose(gate, evaluate(gate, now), now);
    }
  }
  setMode(POWERING_UP, false);
  setMode(REFRESHING, true);
  wakeAll();
}
