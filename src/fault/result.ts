/** The result of a fault campaign, as it is stored. Fields are only ever added. */
import type { SimulatedLoop } from '../logic/loop-report.js';
import type { EngineName } from './engine.js';
import { keptValue, type FaultModel, type FaultName } from './universe.js';

export const STATUSES = ['undetected', 'detected', 'possible', 'untestable'] as const;
export type FaultStatus = (typeof STATUSES)[number];

/** Why a fault is undetected (the first three) or untestable (the rest). */
export const REASONS = ['unexcited', 'unobserved', 'aborted', 'tied', 'unused', 'blocked', 'redundant'] as const;
export type FaultReason = (typeof REASONS)[number];

export interface FaultRecord extends FaultName {
  readonly status: FaultStatus;
  /** The first detecting vector, counted from 1. */
  readonly vector: number | null;
  /** The same for equivalent faults. */
  readonly class: number;
  readonly reason?: FaultReason;
  /** Detected, without being simulated, by shifting through the scan chains. */
  readonly credited?: true;
  /** The faulty circuit had a loop set to X. */
  readonly looped?: true;
  /** With N-detect or a dictionary: the vectors that detect it, counted up to N. */
  readonly detections?: number;
  /** With a dictionary: each vector, and place in `points`, that shows it. */
  readonly failures?: readonly (readonly [vector: number, point: number])[];
}

export interface FaultCounts {
  readonly faults: number;
  readonly detected: number;
  readonly possible: number;
  readonly undetected: number;
  readonly untestable: number;
}

export interface FaultSummary extends FaultCounts {
  /** Percentages. */
  readonly faultCoverage: number;
  readonly testCoverage: number;
  readonly collapsed: FaultCounts;
  /** Of the detected, those that are `credited`. */
  readonly credited: number;
  readonly looped: number;
  readonly reasons: Readonly<Partial<Record<FaultReason, number>>>;
  /** With N-detect: the faults that at least N vectors detect. */
  readonly nDetect?: { readonly n: number; readonly faults: number };
}

export interface EngineShare {
  readonly engine: EngineName;
  /** The classes that it simulated. */
  readonly faults: number;
  readonly reason: string;
}

/** What, besides the netlist and the vectors, decides whether a fault can be tested. */
export interface TestConditions {
  readonly scan: boolean;
  /** As `name=value`. */
  readonly held: readonly string[];
  /** Null for all outputs. */
  readonly observed: readonly string[] | null;
  /** These are the last test's, and an earlier one of the suite had others. */
  readonly mixed?: true;
}

export interface FaultResult {
  readonly format: 'gatewheel-faults';
  readonly version: 1;
  /** The engine that took the most faults. */
  readonly engine: EngineName;
  readonly vectors: number;
  readonly summary: FaultSummary;
  readonly design: string;
  readonly model: FaultModel;
  readonly engines: readonly EngineShare[];
  readonly conditions: TestConditions;
  /** Identifies the circuit, whatever the order of its lines. */
  readonly netlistHash: string;
  /** Identifies netlist, stimulus and options together. The shards of one campaign agree in it. */
  readonly fingerprint: string;
  readonly shard?: { readonly index: number; readonly count: number };
  /** The run did not reach the end of the stimulus, so the coverage is a lower bound. */
  readonly partial?: true;
  /** For a suite: the vectors of each test. They are numbered on from one test to the next. */
  readonly tests?: readonly number[];
  /** The faults are a random sample of `population`. */
  readonly sample?: { readonly population: number; readonly seed: number };
  /** The loops that the good circuit ran into. */
  readonly loops?: readonly SimulatedLoop[];
  /** How many of the good circuit's values differed from those expected, if any did. */
  readonly mismatchCount?: number;
  /** With a dictionary: the names of the observed points. */
  readonly points?: readonly string[];
  /** In the order of `compareFaults`. */
  readonly faults: readonly FaultRecord[];
}

function compareText(first: string, second: string): number {
  return first < second ? -1 : +(first > second);
}

/** Ports first, then by name, so that the order of the netlist's lines does not show. */
export function compareFaults(first: FaultName, second: FaultName): number {
  return (
    compareText(first.instance ?? '', second.instance ?? '') ||
    (first.instance === null ? compareText(first.net, second.net) : 0) ||
    compareText(first.pin, second.pin) ||
    compareText(first.net, second.net) ||
    keptValue(first.type) - keptValue(second.type)
  );
}

export type Verdict = Pick<FaultRecord, 'status' | 'class' | 'reason' | 'credited' | 'looped' | 'detections'>;

/** An empty list has nothing left to detect. */
export function percentage(part: number, whole: number): number {
  return whole === 0 ? 100 : (100 * part) / whole;
}

/** Adds verdicts up, one fault at a time. */
export class Tally {
  private readonly all = { faults: 0, detected: 0, possible: 0, undetected: 0, untestable: 0 };
  private readonly collapsed = { ...this.all };
  private readonly reasons = new Map<FaultReason, number>();
  private seen = new Uint8Array(1024);
  private credited = 0;
  private looped = 0;
  private detectedOften = 0;

  constructor(private readonly nDetect?: number) {}

  add({ status, class: own, reason, credited, looped, detections }: Verdict): void {
    this.all.faults++;
    this.all[status]++;
    if (own >= this.seen.length) {
      const larger = new Uint8Array(2 * own);
      larger.set(this.seen);
      this.seen = larger;
    }
    if (this.seen[own] === 0) {
      this.seen[own] = 1;
      this.collapsed.faults++;
      this.collapsed[status]++;
    }
    if (reason) this.reasons.set(reason, (this.reasons.get(reason) ?? 0) + 1);
    if (credited) this.credited++;
    if (looped) this.looped++;
    if ((detections ?? 0) >= (this.nDetect ?? Infinity)) this.detectedOften++;
  }

  summary(): FaultSummary {
    const { all, nDetect } = this;
    return {
      ...all,
      faultCoverage: percentage(all.detected, all.faults),
      testCoverage: percentage(all.detected, all.faults - all.untestable),
      collapsed: { ...this.collapsed },
      credited: this.credited,
      looped: this.looped,
      reasons: Object.fromEntries(
        REASONS.flatMap((reason) => (this.reasons.has(reason) ? [[reason, this.reasons.get(reason)]] : [])),
      ),
      ...(nDetect !== undefined && { nDetect: { n: nDetect, faults: this.detectedOften } }),
    };
  }
}

export function summarize(faults: Iterable<Verdict>, nDetect?: number): FaultSummary {
  const tally = new Tally(nDetect);
  for (const fault of faults) tally.add(fault);
  return tally.summary();
}
