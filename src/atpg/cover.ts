/** The last pass: drops the tests that others make needless. */
import type { Grader } from './grader.js';
import type { Test } from './tests.js';

/** Some of the tests, in their order, that detect all of the faults that any of them does. */
export function cover(grader: Grader, tests: readonly Test[], faults: Int32Array): Test[] {
  const { first, count } = grader.grade(tests, faults, 2);
  const essential = new Set(first.filter((_, place) => count[place] === 1));
  const shared = faults.filter((_, place) => count[place] > 1 && !essential.has(first[place]));
  const byEssential = grader.grade(
    tests.filter((_, place) => essential.has(place)),
    shared,
  );
  const left = shared.filter((_, place) => byEssential.count[place] === 0);

  // Of the others, the test that detects the fewest goes first, if each of its faults has another.
  const detectors = new Int32Array(left.length);
  const spare = [...tests.keys()]
    .filter((place) => !essential.has(place))
    .map((place) => {
      const { count } = grader.grade([tests[place]], left);
      const detected = [...left.keys()].filter((fault) => count[fault] > 0);
      for (const fault of detected) detectors[fault]++;
      return { place, detected };
    })
    .sort((one, other) => one.detected.length - other.detected.length);
  const dropped = new Set<number>();
  for (const { place, detected } of spare) {
    if (detected.some((fault) => detectors[fault] === 1)) continue;
    for (const fault of detected) detectors[fault]--;
    dropped.add(place);
  }
  return tests.filter((_, place) => !dropped.has(place));
}
