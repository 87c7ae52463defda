/** What every possible test can do to each fault, by the serial oracle. */
import { expect } from 'vitest';
import { siteOf } from '../support/engine-checks.js';
import { oracleFaults, oracleResponses, oracleVerdict } from '../support/oracle.js';

export function allRows(width: number) {
  return Array.from({ length: 2 ** width }, (_, row) => row.toString(2).padStart(width, '0'));
}

/** By fault, as `site value`. */
export function oracleStatuses(design, rows: string[], options = {}) {
  const good = oracleResponses(design, rows, options);
  return Object.fromEntries(
    oracleFaults(design).map((fault) => [
      `${fault.site} ${fault.value}`,
      oracleVerdict(design, rows, good, fault, options).status,
    ]),
  );
}

export function statusesOf({ faults }) {
  return Object.fromEntries(
    faults.map((fault) => [`${siteOf(fault)} ${+['sa1', 'stf'].includes(fault.type)}`, fault.status]),
  );
}

export function rowsIn(text: string) {
  return text.split('\n').flatMap((line) => (line ? [line.split(' ')[0]] : []));
}

export function renamed(statuses: Record<string, string>, from: string, to: string) {
  return Object.fromEntries(Object.entries(statuses).map(([name, status]) => [name, status === from ? to : status]));
}

/** No fault that is called untestable may show, save as an X where states are unknown. Gives how many were called so. */
export function expectSound(result, truth: Record<string, string>, unknownStates = false) {
  const allowed = ['undetected', 'unsettled', ...(unknownStates ? ['possible'] : [])];
  const untestable = Object.entries(statusesOf(result)).filter(([, status]) => status === 'untestable');
  expect(untestable.filter(([name]) => !allowed.includes(truth[name]))).toEqual([]);
  return untestable.length;
}
