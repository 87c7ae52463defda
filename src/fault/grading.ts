/** Gathers what is known of each class, from simulation, proofs and earlier tests, and turns it into records. */
import type { Netlist } from '../netlist/netlist.js';
import {
  LOOPED,
  POSSIBLE,
  SEEN_FALL,
  SEEN_ONE,
  SEEN_RISE,
  SEEN_ZERO,
  type FaultSetup,
  type Verdicts,
} from './engine.js';
import { classNumbers, sortedPinsOf } from './listing.js';
import { REASONS, Tally, type FaultReason, type FaultRecord, type FaultStatus, type FaultSummary } from './result.js';
import { faultType, type FaultUniverse } from './universe.js';
import { Structure } from './untestable.js';
import { addTo } from '../netlist/multimap.js';

/** In `marks`, beside the engines' own. */
const CREDITED = 4;
/** An earlier test, under other conditions, could not rule the class out. */
const TESTABLE_ELSEWHERE = 8;

export class Grading {
  /** By class. */
  private readonly firstVector: Float64Array;
  private readonly detections: Int32Array;
  private readonly marks: Uint8Array;
  /** A place in REASONS, plus one. */
  private readonly reasons: Uint8Array;
  private readonly failures = new Map<number, [number, number][]>();
  /** By fault. */
  private readonly excited: Uint8Array;

  constructor(
    private readonly netlist: Netlist,
    private readonly setup: FaultSetup,
    readonly universe: FaultUniverse,
    private readonly chosen: Uint8Array,
    private readonly nDetect: number | undefined,
  ) {
    const { length } = universe.representatives;
    this.firstVector = new Float64Array(length);
    this.detections = new Int32Array(length);
    this.marks = new Uint8Array(length);
    this.reasons = new Uint8Array(length);
    this.excited = new Uint8Array(universe.count);
  }

  /** One fault of each chosen class that `wanted` accepts. */
  representatives(wanted: (own: number) => boolean): Int32Array {
    const { classOf, representatives } = this.universe;
    const chosenClasses = new Uint8Array(representatives.length);
    for (let fault = 0; fault < classOf.length; fault++) chosenClasses[classOf[fault]] |= this.chosen[fault];
    return representatives.filter((_, own) => chosenClasses[own] === 1 && wanted(own));
  }

  needsSimulation(own: number): boolean {
    return (this.marks[own] & CREDITED) === 0 && this.detections[own] < this.setup.detectionLimit;
  }

  statusOf(own: number): FaultStatus {
    if (this.firstVector[own] > 0 || this.marks[own] & CREDITED) return 'detected';
    if (this.marks[own] & POSSIBLE) return 'possible';
    return this.reasons[own] > REASONS.indexOf('tied') ? 'untestable' : 'undetected';
  }

  /** Takes over what an earlier test found for a fault. */
  inherit(fault: number, record: FaultRecord, sameConditions: boolean): void {
    const own = this.universe.classOf[fault];
    if (record.vector !== null) {
      this.firstVector[own] = record.vector;
      this.detections[own] = record.detections ?? 1;
    }
    this.marks[own] |=
      (record.status === 'possible' ? POSSIBLE : 0) | (record.looped ? LOOPED : 0) | (record.credited ? CREDITED : 0);
    if (record.reason !== 'unexcited') this.excited[fault] = +(record.status !== 'untestable');
    if (sameConditions && record.reason === 'redundant') this.setReason(own, 'redundant');
    if (!sameConditions && record.status !== 'untestable') this.marks[own] |= TESTABLE_ELSEWHERE;
  }

  credit(fault: number): void {
    const own = this.universe.classOf[fault];
    if (this.firstVector[own] === 0) this.marks[own] |= CREDITED;
  }

  /** `vectorsBefore` are those of the earlier tests. */
  addVerdicts(faults: Int32Array, verdicts: Verdicts, vectorsBefore: number): void {
    const { classOf, count, model } = this.universe;
    faults.forEach((fault, place) => {
      const own = classOf[fault];
      if (verdicts.firstVector[place] > 0) this.firstVector[own] ||= vectorsBefore + verdicts.firstVector[place];
      this.detections[own] = Math.min(this.detections[own] + verdicts.detections[place], this.setup.detectionLimit);
      this.marks[own] |= verdicts.marks[place];
    });
    const { dictionary, activity } = verdicts;
    for (let index = 0; index < dictionary.length; index += 3) {
      const own = classOf[faults[dictionary[index]]];
      const failure: [number, number] = [dictionary[index + 1], dictionary[index + 2]];
      addTo(this.failures, own, failure);
    }
    for (const list of this.failures.values())
      list.sort((first, second) => first[0] - second[0] || first[1] - second[1]);
    const exciting = model === 'stuck-at' ? [SEEN_ONE, SEEN_ZERO] : [SEEN_RISE, SEEN_FALL];
    for (let fault = 0; fault < count; fault++) {
      if (activity[this.setup.pins.line[fault >> 1]] & exciting[fault & 1]) this.excited[fault] = 1;
    }
  }

  /** A class is untestable if any of its members is. */
  addStructure(): void {
    let structure: Structure | undefined;
    this.universe.classOf.forEach((own, fault) => {
      if (this.firstVector[own] > 0 || this.marks[own] & (CREDITED | POSSIBLE)) return;
      const reason = (structure ??= new Structure(this.setup)).reasonFor(fault);
      if (reason) this.setReason(own, reason);
    });
  }

  /** Of two proofs the plainer is kept, so the order in which they come does not matter. */
  setReason(own: number, reason: FaultReason): void {
    if (this.marks[own] & TESTABLE_ELSEWHERE && reason !== 'aborted') return;
    const place = REASONS.indexOf(reason) + 1;
    if (this.statusOf(own) !== 'untestable' || (reason !== 'aborted' && place < this.reasons[own]))
      this.reasons[own] = place;
  }

  summary(): FaultSummary {
    const tally = new Tally(this.nDetect);
    for (let fault = 0; fault < this.chosen.length; fault++) {
      if (this.chosen[fault] === 0) continue;
      const own = this.universe.classOf[fault];
      const status = this.statusOf(own);
      tally.add({
        status,
        class: own,
        reason: this.reasonOf(fault, status),
        credited: this.marks[own] & CREDITED ? true : undefined,
        looped: this.marks[own] & LOOPED ? true : undefined,
        detections: this.detections[own],
      });
    }
    return tally.summary();
  }

  records(): FaultRecord[] {
    const { classOf, model } = this.universe;
    const numbers = classNumbers(this.netlist, this.universe);
    const records: FaultRecord[] = [];
    for (const { instance, pin, net, index } of sortedPinsOf(this.netlist)) {
      for (let fault = 2 * index; fault < 2 * index + 2; fault++) {
        if (this.chosen[fault] === 0) continue;
        const own = classOf[fault];
        const status = this.statusOf(own);
        const record: { -readonly [Field in keyof FaultRecord]: FaultRecord[Field] } = {
          instance,
          pin,
          net,
          type: faultType(model, fault),
          status,
          vector: this.firstVector[own] || null,
          class: numbers[own],
        };
        const reason = this.reasonOf(fault, status);
        if (reason) record.reason = reason;
        if (this.marks[own] & CREDITED) record.credited = true;
        if (this.marks[own] & LOOPED) record.looped = true;
        if (this.nDetect !== undefined || this.setup.dictionary) record.detections = this.detections[own];
        if (this.setup.dictionary) record.failures = this.failures.get(own) ?? [];
        records.push(record);
      }
    }
    return records;
  }

  private reasonOf(fault: number, status: FaultStatus): FaultReason | undefined {
    if (status === 'detected' || status === 'possible') return undefined;
    return (
      REASONS[this.reasons[this.universe.classOf[fault]] - 1] ?? (this.excited[fault] ? 'unobserved' : 'unexcited')
    );
  }
}
