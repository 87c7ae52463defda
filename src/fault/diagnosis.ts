/** Ranks the faults of a dictionary by how well they explain what a tester saw. */
import { fail } from '../diagnostics/diagnostic.js';
import type { SourceFile } from '../diagnostics/source.js';
import { suggestion } from '../diagnostics/wording.js';
import type { FaultRecord, FaultResult } from './result.js';
import type { FaultName } from './universe.js';
import { addTo } from '../netlist/multimap.js';

export interface Failure {
  /** Counted from 1. */
  readonly vector: number;
  /** An output bit or, under scan, a flip-flop. */
  readonly point: string;
}

export interface Candidate {
  /** From 1. Candidates that explain the failures equally well share a rank. */
  readonly rank: number;
  /** Matched failures, as a percentage of all that were seen or predicted. */
  readonly score: number;
  readonly matched: number;
  /** Seen, but not predicted by this fault. */
  readonly unexplained: number;
  /** Predicted, but not seen. */
  readonly unseen: number;
  /** A class of equivalent faults, which no test can tell apart. */
  readonly faults: readonly FaultName[];
}

function pointsOf({ points }: FaultResult): readonly string[] {
  return (
    points ??
    fail('no-dictionary', 'this result holds no fault dictionary', undefined, 'make it with faults --dictionary')
  );
}

/**
 * A line is a vector's number and the points that failed, or its number and the whole response that was seen, which
 * `goodResponse` is then asked to compare with.
 */
export function readFailures(
  file: SourceFile,
  dictionary: FaultResult,
  goodResponse?: (vector: number) => string,
): Failure[] {
  const points = pointsOf(dictionary);
  const known = new Set(points);
  if (!/^\s*"?\d/m.test(file.text)) fail('no-failures', 'this file lists no failing vector', { file, offset: 0 });
  return [...file.text.matchAll(/[^\r\n]+/g)].flatMap(({ 0: line, index: offset }): Failure[] => {
    const location = { file, offset };
    const [first, ...rest] = line.replace(/(^|\s)#.*/, '').match(/[^\s,;"]+/g) ?? [];
    if (first === undefined || /^vector$/i.test(first)) return [];
    const vector = /^\d+:?$/.test(first) ? parseInt(first) : NaN;
    if (!(vector >= 1 && vector <= dictionary.vectors) || rest.length === 0) {
      fail(
        'bad-failure',
        `expected a vector from 1 to ${dictionary.vectors}, and then the outputs that failed`,
        location,
        "such as '12 sum[3] carry'",
      );
    }
    const seen = rest.join('').toUpperCase();
    if (
      goodResponse &&
      !rest.every((name) => known.has(name)) &&
      seen.length === points.length &&
      /^[01XZ]+$/.test(seen)
    ) {
      const good = goodResponse(vector);
      return points.flatMap((point, place) =>
        ['01', '10'].includes(good[place] + seen[place]) ? [{ vector, point }] : [],
      );
    }
    return rest.map((point) =>
      known.has(point)
        ? { vector, point }
        : fail('unknown-point', `'${point}' is not an observed point`, location, suggestion(point, known)),
    );
  });
}

/** The classes that predict at least one of the failures, the best first. */
export function rankCandidates(dictionary: FaultResult, failures: readonly Failure[]): Candidate[] {
  const places = new Map(pointsOf(dictionary).map((name, place) => [name, place]));
  const width = pointsOf(dictionary).length;
  const placeOf = (point: string): number =>
    places.get(point) ?? fail('unknown-point', `'${point}' is not an observed point`);
  const seen = new Set(failures.map(({ vector, point }) => vector * width + placeOf(point)));
  const classes = new Map<number, FaultRecord[]>();
  for (const fault of dictionary.faults) addTo(classes, fault.class, fault);

  const scored = [...classes.values()].flatMap((members) => {
    const predicted = members[0].failures ?? [];
    const matched = predicted.reduce((count, [vector, point]) => count + +seen.has(vector * width + point), 0);
    if (matched === 0) return [];
    const [unexplained, unseen] = [seen.size - matched, predicted.length - matched];
    const faults = members.map(({ instance, pin, net, type }) => ({ instance, pin, net, type }));
    return [{ score: (100 * matched) / (matched + unexplained + unseen), matched, unexplained, unseen, faults }];
  });
  scored.sort((first, second) => second.score - first.score);
  let rank = 0;
  return scored.map((candidate, index) => ({
    rank: candidate.score === scored[index - 1]?.score ? rank : ++rank,
    ...candidate,
  }));
}
