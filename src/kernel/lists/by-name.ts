import { requireOneOf, requirePositive, requireWhole } from '../errors.js';
import type { EventPool } from '../event-pool.js';
import { BinaryHeap } from './binary-heap.js';
import { ConvergingLists } from './converging-lists.js';
import type { EventList, TraversalMeter } from './event-list.js';
import { HenriksenList } from './henriksen-list.js';
import { AscendingList, DescendingList } from './linear-lists.js';
import { TwoLevelList, type TwoLevelSettings } from './two-level-list.js';

const LISTS = {
  converging: ConvergingLists,
  henriksen: HenriksenList,
  'two-level': TwoLevelList,
  'linear-descending': DescendingList,
  'linear-ascending': AscendingList,
  heap: BinaryHeap,
};

export type EventListName = keyof typeof LISTS;

export const EVENT_LISTS = Object.keys(LISTS) as readonly EventListName[];

export function makeEventList(
  name: EventListName,
  pool: EventPool,
  meter?: TraversalMeter,
  twoLevel: TwoLevelSettings = {},
): EventList {
  const { intervals, intervalWidth, sublistLimit } = twoLevel;
  if (intervals !== undefined) requireWhole('intervals', intervals, 2, 1 << 22);
  if (intervalWidth !== undefined) requirePositive('intervalWidth', intervalWidth);
  if (sublistLimit !== undefined) requireWhole('sublistLimit', sublistLimit, 1);
  return new LISTS[requireOneOf('eventList', name, EVENT_LISTS)](pool, meter, twoLevel);
}
