/** Joins the results of a campaign's shards. */
import { diagnostic, fail, GatewheelError, type Diagnostic } from '../diagnostics/diagnostic.js';
import { listed } from '../diagnostics/wording.js';
import { compareFaults, summarize, type FaultResult } from '../fault/result.js';
import { joinShares } from './shares.js';

export interface NamedResult {
  /** What messages call it. */
  readonly name: string;
  readonly result: FaultResult;
}

const WHOLE = { index: 1, count: 1 };

function campaignOf({ result }: NamedResult): string {
  return `${result.fingerprint} ${(result.shard ?? WHOLE).count}`;
}

/** The first of the campaign that most belong to, so that the odd one out gets the blame. */
function typicalOf(parts: readonly NamedResult[]): NamedResult {
  const votes = new Map<string, number>();
  for (const part of parts) votes.set(campaignOf(part), (votes.get(campaignOf(part)) ?? 0) + 1);
  return parts.reduce((best, part) => (votes.get(campaignOf(part))! > votes.get(campaignOf(best))! ? part : best));
}

function differenceOf(result: FaultResult, typical: FaultResult): string {
  if (result.netlistHash !== typical.netlistHash) return 'it is for another netlist';
  if (result.model !== typical.model) return `it is for ${result.model} faults`;
  if (result.fingerprint !== typical.fingerprint) return 'its stimulus, delays or options differ';
  return result.shard
    ? `it is shard ${result.shard.index} of ${result.shard.count}`
    : 'it is a whole result, not a shard';
}

/** The numbers from 1 to `count` that are not among `present`, with runs as `3-7`. */
function gapsIn(present: Iterable<number>, count: number): string[] {
  const ends = [...present, count + 1].sort((first, second) => first - second);
  return ends.flatMap((end, place) => {
    const start = (ends[place - 1] ?? 0) + 1;
    return start === end ? [] : [start === end - 1 ? `${start}` : `${start}-${end - 1}`];
  });
}

/** Reports every problem at once, since each may mean hours of running again. */
function checkShards(parts: readonly NamedResult[], allowsPartial: boolean): void {
  const typical = typicalOf(parts);
  const { count } = typical.result.shard ?? WHOLE;
  const problems: Diagnostic[] = [];
  const report = (code: string, message: string, hint?: string): void =>
    void problems.push(diagnostic('error', code, message, undefined, hint));
  const names = new Map<number, string>();
  for (const part of parts) {
    const { name, result } = part;
    const { index } = result.shard ?? WHOLE;
    if (campaignOf(part) !== campaignOf(typical)) {
      report(
        'foreign-shard',
        `${name} is not of the same campaign as ${typical.name}: ${differenceOf(result, typical.result)}`,
      );
      continue;
    }
    if (names.has(index))
      report('repeated-shard', `shard ${index} of ${count} is given twice: ${names.get(index)} and ${name}`);
    else names.set(index, name);
    if (result.partial && !allowsPartial) {
      const hint = result.loops
        ? 'the good circuit ran into a loop; --on-loop x goes on past one'
        : 'run that shard to its end';
      report('partial-shard', `${name}, shard ${index} of ${count}, is partial`, hint);
    }
  }
  const gaps = listed(gapsIn(names.keys(), count), 20);
  if (gaps)
    report(
      'missing-shard',
      count - names.size === 1 ? `shard ${gaps} of ${count} is missing` : `shards ${gaps} of ${count} are missing`,
    );
  if (problems.length > 0) throw new GatewheelError(problems);
}

/** `allowsPartial` is for a caller who knows that no shard was interrupted, so that all are partial for one reason. */
export function mergeShards(parts: readonly NamedResult[], allowsPartial = false): FaultResult {
  if (parts.length === 0) fail('usage', 'there are no results to merge');
  checkShards(parts, allowsPartial);
  const results = parts.map(({ result }) => result);
  const faults = results.flatMap((result) => result.faults).sort(compareFaults);
  const engines = joinShares(results.flatMap((result) => result.engines));
  const summary = summarize(faults, results[0].summary.nDetect?.n);
  const merged = { ...results[0], engine: engines[0].engine, summary, engines, faults };
  delete merged.shard;
  return merged;
}
