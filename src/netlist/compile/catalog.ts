import type { Location } from '../../diagnostics/source.js';
import { checkLimit } from '../../diagnostics/limits.js';
import { NO_DELAY, isStorage, type Behaviour, type GateLogic } from '../circuit.js';
import { DecisionDiagram } from '../decision-diagram.js';
import type { Delay } from '../design.js';
import { TABLE_INPUTS } from '../evaluate.js';
import { ONE, X, Z, ZERO } from '../values.js';

/** The transitions in the order in which Verilog lists a path's delays. */
const TRANSITIONS = ['01', '10', '0Z', 'Z1', '1Z', 'Z0', '0X', 'X1', '1X', 'X0', 'XZ', 'ZX'].map(
  ([from, to]) => '01XZ'.indexOf(from) * 4 + '01XZ'.indexOf(to),
);

const KNOWN = [ZERO, ONE, Z];

/** A gate's delay depends only on the new value; X takes the smallest. */
function gateDelayTable([rise, fall = rise, off = Math.min(rise, fall)]: Delay): number[] {
  const byValue = [fall, rise, Math.min(rise, fall, off), off];
  return Array.from({ length: 16 }, (_, index) => byValue[index & 3]);
}

/** As IEEE 1364 has it, a path goes to X as early as it could leave, and from X as late as it could arrive. */
function pathDelayTable(delay: Delay): number[] {
  const [rise, fall = rise, off] = delay;
  const listed = delay.length >= 6 ? delay : [rise, fall, off ?? rise, rise, off ?? fall, fall];
  const table = new Array<number>(16).fill(0);
  for (let index = 0; index < listed.length; index++) table[TRANSITIONS[index]] = listed[index];
  for (let index = 0; index < 3 && listed.length < 12; index++) {
    const value = KNOWN[index];
    const first = KNOWN[(index + 1) % 3];
    const second = KNOWN[(index + 2) % 3];
    table[value * 4 + X] = Math.min(table[value * 4 + first], table[value * 4 + second]);
    table[X * 4 + value] = Math.max(table[first * 4 + value], table[second * 4 + value]);
  }
  for (let value = ZERO; value <= Z; value++) table[value * 5] = table[TRANSITIONS[value === ZERO ? 1 : 0]];
  return table;
}

/** The behaviours and delay tables of a circuit being compiled, each kept once. */
export class Catalog {
  readonly behaviours: Behaviour[] = [];
  readonly delayTables: number[] = [];
  /** The delays that the tables were made from. */
  readonly delays = new Set<number>();
  private readonly byObject = new Map<GateLogic, number[]>();
  private readonly byContent = new Map<string, number>();
  private readonly delaysByContent = new Map<string, number>();

  behaviour(logic: GateLogic, inputCount: number, location?: Location): number {
    let byCount = this.byObject.get(logic);
    if (byCount === undefined) this.byObject.set(logic, (byCount = []));
    return (byCount[inputCount] ??= this.behaviourByContent(logic, inputCount, location));
  }

  /** For a `logic` made for one use, which is not worth remembering by identity. */
  behaviourByContent(logic: GateLogic, inputCount: number, location?: Location): number {
    const key = inputCount + JSON.stringify(logic);
    let index = this.byContent.get(key);
    if (index === undefined) {
      if (isStorage(logic) || logic.kind === 'paths') checkLimit('packedInputs', inputCount, location);
      // Built here only so that one too large is refused with its place.
      if (logic.kind === 'function' && inputCount > TABLE_INPUTS) new DecisionDiagram(logic.expression, location);
      this.byContent.set(key, (index = this.behaviours.push({ logic, inputCount }) - 1));
    }
    return index;
  }

  gateDelay(delay: Delay | undefined): number {
    if (delay === undefined || delay.every((time) => time <= 0)) return NO_DELAY;
    return delay.length > 3 ? this.pathDelays([delay]) : this.tables(`${delay}`, [delay], gateDelayTable);
  }

  /** The first of a row of tables, one a path. */
  pathDelays(delays: readonly Delay[]): number {
    return this.tables(`paths ${delays.join(' ')}`, delays, pathDelayTable);
  }

  private tables(key: string, delays: readonly Delay[], tableOf: (delay: Delay) => number[]): number {
    let index = this.delaysByContent.get(key);
    if (index === undefined) {
      this.delaysByContent.set(key, (index = this.delayTables.length / 16));
      // An effect cannot come before its cause, so a negative delay is none.
      for (const delay of delays) {
        const times = delay.map((time) => Math.max(time, 0));
        for (const time of times) this.delays.add(time);
        this.delayTables.push(...tableOf(times));
      }
    }
    return index;
  }
}
