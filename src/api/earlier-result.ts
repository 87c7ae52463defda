/** Carries the result of a suite's earlier tests over to the next. */
import { fail } from '../diagnostics/diagnostic.js';
import type { FaultSetup } from '../fault/engine.js';
import type { Grading } from '../fault/grading.js';
import { netlistHashOf, sortedPinsOf } from '../fault/listing.js';
import { siteName } from '../fault/notation.js';
import type { FaultResult, TestConditions } from '../fault/result.js';
import { keptValue, nameFault } from '../fault/universe.js';
import type { Netlist } from '../netlist/netlist.js';
import { conditionsOf } from './fault-setup.js';

export function checkEarlier(netlist: Netlist, setup: FaultSetup, earlier: FaultResult): void {
  const refuse = (why: string, hint?: string): never =>
    fail('foreign-result', `the earlier result ${why}`, undefined, hint);
  if (earlier.model !== setup.model) refuse(`is for ${earlier.model} faults, not ${setup.model}`);
  if (earlier.netlistHash !== netlistHashOf(netlist))
    refuse(`is for another netlist, or another version of '${earlier.design}'`);
  // What is observed decides which faults are equivalent, and a verdict is handed on by class.
  if (JSON.stringify(earlier.conditions.observed) !== JSON.stringify(conditionsOf(netlist, setup).observed))
    refuse('observes other points', 'give the same --observe to every test of a suite');
  if (earlier.shard && earlier.shard.count > 1)
    refuse(`is only shard ${earlier.shard.index} of ${earlier.shard.count}`, 'merge the shards first');
}

/** The conditions of a suite whose last test has these. */
export function suiteConditions({ conditions: earlier }: FaultResult, last: TestConditions): TestConditions {
  const same = !earlier.mixed && earlier.scan === last.scan && earlier.held.join() === last.held.join();
  return same ? last : { ...last, mixed: true };
}

export function inherit(netlist: Netlist, grading: Grading, earlier: FaultResult, { mixed }: TestConditions): void {
  const pins = new Map(sortedPinsOf(netlist).map((pin) => [`${siteName(pin)} ${pin.net}`, pin.index]));
  const graded = new Uint8Array(grading.universe.representatives.length);
  for (const record of earlier.faults) {
    const pin =
      pins.get(`${siteName(record)} ${record.net}`) ??
      fail('foreign-result', `this netlist has no site ${siteName(record)}`);
    const fault = 2 * pin + keptValue(record.type);
    grading.inherit(fault, record, !mixed);
    graded[grading.universe.classOf[fault]] = 1;
  }
  const [missing] = grading.representatives((own) => graded[own] === 0);
  if (missing === undefined) return;
  const name = nameFault(netlist, earlier.model, missing);
  fail(
    'foreign-result',
    `the earlier result is of other faults: it has no verdict on ${siteName(name)} ${name.type}`,
    undefined,
    'choose the same faults for every test of a suite, and for a sample give the same --seed',
  );
}
