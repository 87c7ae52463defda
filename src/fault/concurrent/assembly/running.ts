/** Runs the woken gates by priority, step for step as the event simulator does. */
import { firstLevel, Level, take, wakeIf } from '../../../kernel/assembly/ready';
import { finishRequests } from '../../../logic/assembly/requests';
import { setMode } from '../../../logic/assembly/storage';
import { POWERING_UP, REFRESHING } from '../../../logic/core-terms';
import { allocate } from '../../../platform/assembly/memory';
import { Gate, gateCount } from './gate';
import { evaluatePlain } from './plain';
import { AS_DUE, evaluate, publish, rewrite } from './records';

let batch: usize = 0;
/** Where `runGates` stopped. */
let group: Level = changetype<Level>(0);

export function allocateBatch(): void {
  batch = allocate(gateCount << 2);
}

function runLevel(level: Level, now: f64): void {
  for (let at = batch, end = take(level, batch); at < end; at += 4) {
    const gate = load<Gate>(at);
    if (gate.stride === 0) evaluatePlain(gate);
    else if (evaluate(gate, now)) publish(gate);
  }
}

/** Gives the number of requests, or its complement if it has stopped at a group, whose rounds the host must watch. */
export function runGates(now: f64): i32 {
  for (let level = firstLevel(); level.end !== level.start; level = firstLevel()) {
    if (level.cyclic) {
      group = level;
      return ~finishRequests();
    }
    runLevel(level, now);
  }
  setMode(REFRESHING, false);
  return finishRequests();
}

export function groupPriority(): u32 {
  return group.priority;
}

export function groupIsAwake(): bool {
  return group.end !== group.start;
}

/** One round of that group: all evaluate, then all update. */
export function runRound(now: f64): void {
  const end = take(group, batch);
  for (let at = batch; at < end; at += 4) evaluate(load<Gate>(at), now);
  for (let at = batch; at < end; at += 4) publish(load<Gate>(at));
}

/** Takes the gates whose events are due. */
export function applyEvents(list: usize, count: u32, now: f64): u32 {
  for (let at = list, end = list + (count << 2); at < end; at += 4) rewrite(Gate.at(load<u32>(at)), AS_DUE, now);
  return count;
}

function wakeAll(): void {
  for (let index: u32 = 0; index < gateCount; index++) wakeIf(Gate.at(index), 1);
}

export function powerUp(): void {
  setMode(POWERING_UP, true);
  wakeAll();
  for (let level = firstLevel(); level.end !== level.start; level = firstLevel()) runLevel(level, 0);
  setMode(POWERING_UP, false);
  setMode(REFRESHING, true);
  wakeAll();
}
