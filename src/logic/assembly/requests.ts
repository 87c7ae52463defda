/** The events that the host is to schedule. A request is 16 bytes: the time, the argument and the weight. */
import { allocate } from '../../platform/assembly/memory';
import { takeRequests } from './host';

let requests: usize = 0;
let count: u32 = 0;
let capacity: u32 = 0;

/** Gives their address. The host is called to take them only if there come to be this many. */
export function allocateRequests(most: u32): usize {
  capacity = most;
  return (requests = allocate(most << 4));
}

export function request(time: f64, argument: i32, weight: u32): void {
  const at = requests + (count << 4);
  store<f64>(at, time);
  store<i32>(at, argument, 8);
  store<u32>(at, weight, 12);
  if (++count === capacity) takeRequests(finishRequests());
}

/** Gives the number of requests, which the host must take at once. */
export function finishRequests(): u32 {
  const made = count;
  count = 0;
  return made;
}
