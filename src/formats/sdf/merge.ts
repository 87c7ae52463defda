/** How an SDF's values combine with the paths and checks that a cell already has. */
import { remembered } from '../../netlist/circuit.js';
import type { CheckEvent, Delay, Edge, PathDelay, TimingCheck } from '../../netlist/design.js';
import { evaluateExpression, variablesOf, type Expression } from '../../netlist/expression.js';
import type { PartialDelay } from './syntax.js';

/** Conditions with more variables than this are equal only if they are written alike. */
const COMPARED_VARIABLES = 12;

function isEquivalent(first: Expression, second: Expression): boolean {
  const variables = [...variablesOf(second, variablesOf(first))];
  if (variables.length > COMPARED_VARIABLES) return JSON.stringify(first) === JSON.stringify(second);
  const values: number[] = [];
  for (let row = 0; row < 1 << variables.length; row++) {
    variables.forEach((index, bit) => (values[index] = (row >> bit) & 1));
    if (evaluateExpression(first, values) !== evaluateExpression(second, values)) return false;
  }
  return true;
}

const comparisonsOf = remembered<Expression, WeakMap<Expression, boolean>>(() => new WeakMap());

function isSameCondition(first: PathDelay['condition'], second: PathDelay['condition']): boolean {
  if (typeof first !== 'object' || typeof second !== 'object') return first === second;
  const known = comparisonsOf(first);
  if (!known.has(second)) known.set(second, isEquivalent(first, second));
  return known.get(second)!;
}

/** The list at a greater length, with each transition's delay as the shorter list implies it. */
function widened(delay: PartialDelay, length: number): PartialDelay {
  if (delay.length === length) return delay;
  if (delay.length === 1) return new Array<number | undefined>(length).fill(delay[0]);
  const [rise, fall, off] = delay;
  const six =
    delay.length >= 6
      ? delay
      : delay.length === 2
        ? [rise, fall, rise, rise, fall, fall]
        : [rise, fall, off, rise, off, fall];
  const of = (choose: (...times: number[]) => number, ...places: number[]): number | undefined =>
    places.some((place) => six[place] === undefined) ? undefined : choose(...places.map((place) => six[place]!));
  const { min, max } = Math;
  if (length === 3) return [rise, fall, of(min, 0, 1)];
  return length === 6
    ? six
    : [...six, of(min, 0, 2), of(max, 0, 3), of(min, 1, 4), of(max, 1, 5), of(max, 2, 4), of(min, 3, 5)];
}

/** An empty value keeps the delay that was there. */
export function mergedDelay(before: Delay = [0], given: PartialDelay, increment: boolean): Delay {
  if (!increment && !given.includes(undefined)) return given as Delay;
  const length = Math.max(before.length, given.length);
  const changes = widened(given, length);
  return widened(before, length).map((time, index) =>
    increment ? time! + (changes[index] ?? 0) : (changes[index] ?? time!),
  );
}

function opposite(edge: Edge): Edge {
  return edge === 'rise' ? 'fall' : 'rise';
}

/** Sets the delay of the paths that the entry names, or adds a path where the cell has none. */
export function mergePath(
  paths: PathDelay[],
  modelPaths: readonly PathDelay[],
  { from, to, edge, condition }: Omit<PathDelay, 'delay'>,
  delayAfter: (before?: Delay) => Delay,
): void {
  const joins = (path: PathDelay): boolean => path.from === from && path.to === to;
  const hasAddedCondition = (path: PathDelay): boolean =>
    typeof path.condition === 'object' && !modelPaths.some((own) => own.condition === path.condition);
  let found = false;
  for (let index = paths.length - 1; index >= 0; index--) {
    const path = paths[index];
    if (!joins(path) || (edge && path.edge && edge !== path.edge)) continue;
    // With no condition, an entry sets every path that the model has between the two pins, as IEEE 1364 says.
    if (condition === undefined ? hasAddedCondition(path) : !isSameCondition(path.condition ?? 'ifnone', condition))
      continue;
    if (edge && !path.edge) paths.push({ ...path, edge: opposite(edge) });
    paths[index] = { from, to, edge: path.edge ?? edge, condition: path.condition, delay: delayAfter(path.delay) };
    found = true;
  }
  if (!found) {
    const plain = paths.find(
      (path) => joins(path) && typeof path.condition !== 'object' && (!path.edge || path.edge === edge),
    );
    paths.push({ from, to, edge, condition, delay: delayAfter(plain?.delay) });
  }
  // Beside the file's own conditional paths, a plain one is the default; otherwise it would always compete with them.
  if (!paths.some((path) => joins(path) && hasAddedCondition(path))) return;
  paths.forEach((path, index) => {
    if (joins(path) && path.condition === undefined) paths[index] = { ...path, condition: 'ifnone' };
  });
}

/** Older files write a removal check as a hold, and a recovery as a setup. */
function familyOf(kind: TimingCheck['kind']): TimingCheck['kind'] {
  return kind === 'recovery' ? 'setup' : kind === 'removal' ? 'hold' : kind;
}

/** Sets the limit of the checks that the entry names, which keep their conditions, or else adds it. */
export function mergeCheck(checks: TimingCheck[], given: TimingCheck): void {
  const overlaps = (own: CheckEvent | undefined, event: CheckEvent | undefined): boolean =>
    own?.net === event?.net &&
    (!own?.edge || !event?.edge || own.edge === event.edge) &&
    (!event?.condition || isSameCondition(own?.condition, event.condition));
  let found = false;
  for (let index = checks.length - 1; index >= 0; index--) {
    let check = checks[index];
    if (familyOf(check.kind) !== familyOf(given.kind)) continue;
    if (!overlaps(check.reference, given.reference) || !overlaps(check.data, given.data)) continue;
    for (const role of ['reference', 'data'] as const) {
      const edge = given[role]?.edge;
      if (!edge || check[role]!.edge) continue;
      checks.push({ ...check, [role]: { ...check[role], edge: opposite(edge) } });
      check = { ...check, [role]: { ...check[role], edge } };
    }
    checks[index] = { ...check, limit: given.limit };
    found = true;
  }
  if (!found) checks.push(given);
}
