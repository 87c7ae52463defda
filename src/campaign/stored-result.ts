/** Reads back what `--json` wrote for faults, and trusts none of it. Fields that it does not know are kept. */
import { statSync } from 'node:fs';
import { fail } from '../diagnostics/diagnostic.js';
import type { Location } from '../diagnostics/source.js';
import { REASONS, STATUSES, summarize, type FaultRecord, type FaultResult } from '../fault/result.js';
import { chunksOf } from '../formats/text/chunks.js';
import { decode, startOf } from '../formats/text/read.js';
import { pathOf, piecesOf, type TextInput } from '../formats/text/stream.js';
import { readMembers } from './json-members.js';

type Check = (value: unknown) => boolean;
type Fields = Readonly<Record<string, Check>>;

const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
const text: Check = (value) => typeof value === 'string';
const truth: Check = (value) => typeof value === 'boolean';
const whole =
  (least: number, most = Number.MAX_SAFE_INTEGER): Check =>
  (value) =>
    Number.isInteger(value) && (value as number) >= least && (value as number) <= most;
const oneOf =
  (...choices: readonly unknown[]): Check =>
  (value) =>
    choices.includes(value);
const optional =
  (check: Check): Check =>
  (value) =>
    value === undefined || check(value);
const nullable =
  (check: Check): Check =>
  (value) =>
    value === null || check(value);
const listOf =
  (check: Check): Check =>
  (value) =>
    Array.isArray(value) && value.every(check);
const shaped =
  (fields: Fields): Check =>
  (value) =>
    isObject(value) && wrongField(value, fields) === undefined;
const texts = (...names: string[]): Check => shaped(Object.fromEntries(names.map((name) => [name, text])));

function wrongField(value: Record<string, unknown>, fields: Fields): string | undefined {
  for (const name in fields) if (!fields[name](value[name])) return name;
  return undefined;
}

const ENGINE = oneOf('concurrent', 'parallel');
const CHANGES = listOf(texts('net', 'from', 'to'));

const LOOP = shaped({
  nets: listOf(text),
  instances: listOf(text),
  gates: listOf(shaped({ instance: text, type: text, net: text, inputs: listOf(texts('pin', 'net')) })),
  kind: text,
  proved: truth,
  steps: whole(0),
  time: text,
  vector: whole(0),
  causes: CHANGES,
  inputChanges: CHANGES,
  values: listOf(texts('net', 'value')),
  waveform: listOf(text),
});

const RESULT: Fields = {
  engine: ENGINE,
  vectors: whole(0),
  summary: shaped({ nDetect: optional(shaped({ n: whole(1) })) }),
  design: text,
  model: oneOf('stuck-at', 'transition'),
  engines: (value) =>
    listOf(shaped({ engine: ENGINE, faults: whole(0), reason: text }))(value) && (value as []).length > 0,
  conditions: shaped({
    scan: truth,
    held: listOf(text),
    observed: nullable(listOf(text)),
    mixed: optional(oneOf(true)),
  }),
  netlistHash: text,
  fingerprint: text,
  shard: optional((value) => isObject(value) && whole(1)(value.count) && whole(1, value.count as number)(value.index)),
  partial: optional(oneOf(true)),
  tests: optional(listOf(whole(0))),
  sample: optional(shaped({ population: whole(1), seed: whole(0) })),
  loops: optional(listOf(LOOP)),
  mismatchCount: optional(whole(0)),
  points: optional(listOf(text)),
  faults: Array.isArray,
};

/** More classes than any netlist within the limits has. */
const MOST_CLASSES = 2 ** 28;

const FAULT: Fields = {
  instance: nullable(text),
  pin: text,
  net: text,
  type: oneOf('sa0', 'sa1', 'str', 'stf'),
  status: oneOf(...STATUSES),
  vector: nullable(whole(1)),
  class: whole(0, MOST_CLASSES),
  reason: optional(oneOf(...REASONS)),
  credited: optional(oneOf(true)),
  looped: optional(oneOf(true)),
  detections: optional(whole(0, 2 ** 31 - 1)),
  failures: optional(listOf((value) => Array.isArray(value) && whole(1)(value[0]) && whole(0)(value[1]))),
};

function refuse(why: string, location: Location): never {
  return fail('bad-result', why, location, 'the file has been changed or damaged since it was written');
}

function faultFrom(value: unknown, location: Location, previous: FaultRecord | undefined): FaultRecord {
  if (!isObject(value)) refuse('expected a fault', location);
  const wrong = wrongField(value, FAULT);
  if (wrong) refuse(`this fault has a missing or wrong "${wrong}"`, location);
  if ((value.status === 'detected') !== (value.vector !== null || value.credited === true))
    refuse('this fault\'s "status" does not go with its "vector"', location);
  // Neighbours mostly have the same names, and one copy of each saves much memory.
  if (previous && value.instance === previous.instance) value.instance = previous.instance;
  if (previous && value.net === previous.net) value.net = previous.net;
  return value as unknown as FaultRecord;
}

/** Whether all that `expected` has is in `stored` too. */
function agrees(stored: unknown, expected: unknown): boolean {
  if (!isObject(expected)) return stored === expected;
  return isObject(stored) && Object.keys(expected).every((name) => agrees(stored[name], expected[name]));
}

function checkKind(name: string, value: unknown, location: Location): void {
  if (name === 'format' && value !== 'gatewheel-faults')
    fail('not-a-result', 'this is not a result of faults, atpg or merge', location, 'those write one with --json');
  if (name === 'version' && value !== 1) {
    if (whole(2)(value))
      fail('later-version', `this result is of version ${String(value)}, which needs a later gatewheel`, location);
    refuse('the result has a missing or wrong "version"', location);
  }
}

/** Reads the JSON of `faults`, `atpg` or `merge`, gzipped or not. Throws a `GatewheelError` unless it is whole and consistent. */
export function readResult(input: TextInput): FaultResult {
  const members = new Map<string, unknown>();
  const locations = new Map<string, Location>();
  const faults: FaultRecord[] = [];
  readMembers(input, {
    list: 'faults',
    member(name, value, location) {
      if (members.has(name)) refuse(`"${name}" is given twice`, location);
      checkKind(name, value, location);
      members.set(name, name === 'faults' && Array.isArray(value) ? faults : value);
      locations.set(name, location);
    },
    item: (value, location) => void faults.push(faultFrom(value, location, faults.at(-1))),
  });
  const locate = (name: string): Location => locations.get(name) ?? startOf(pathOf(input));
  for (const name of ['format', 'version']) checkKind(name, members.get(name), locate(name));
  const fields = Object.fromEntries(members);
  const wrong = wrongField(fields, RESULT);
  if (wrong) refuse(`the result has a missing or wrong "${wrong}"`, locate(wrong));
  const result = fields as unknown as FaultResult;
  const { vectors, points = [], summary } = result;
  if (!agrees(summary, summarize(faults, summary.nDetect?.n)))
    refuse('the summary does not agree with the faults', locate('summary'));
  for (const { vector, failures } of faults) {
    if ((vector ?? 0) > vectors || failures?.some((failure) => failure[0] > vectors))
      refuse('a fault is detected by a vector after the last', locate('vectors'));
    if (failures?.some((failure) => failure[1] >= points.length))
      refuse('a fault fails at a point that is not listed', locate('points'));
  }
  return result;
}

/** Tells a stored result from a netlist, which may be JSON too. A pipe cannot be read twice, so it counts as a netlist. */
export function isStoredResult(path: string): boolean {
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return false;
  const [head = Buffer.alloc(0)] = chunksOf(path);
  if (!/^\s*\{/.test(decode(head))) return false;
  for (const piece of piecesOf(path)) if (/"format"\s*:\s*"gatewheel-/.test(piece.text)) return true;
  return false;
}
