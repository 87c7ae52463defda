/** The events of one time, first in, first out. `next` leads down the list; `back` leads up, and from the head to the last. */
import { NO_EVENT, type EventPool } from '../event-pool.js';

/** Puts the list that starts at `other` behind the one that starts at `head`. */
export function append({ next, back }: EventPool, head: number, other: number): void {
  const last = back[head];
  next[last] = other;
  back[head] = back[other];
  back[other] = last;
}

/** Takes an event out of a list, and gives the list's head afterwards. */
export function detach({ next, back }: EventPool, head: number, event: number): number {
  const following = next[event];
  back[following === NO_EVENT ? head : following] = back[event];
  if (event === head) return following;
  next[back[event]] = following;
  return head;
}
