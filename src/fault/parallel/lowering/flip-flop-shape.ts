/** What the pins of a flip-flop do. A table has to show, on every change that it can meet, that it is a plain one. */
import { remembered, type Behaviour } from '../../../netlist/circuit.js';
import type { StorageLogic, TableLogic } from '../../../netlist/design.js';
import { storageRuleOf, type StorageRule } from '../../../netlist/storage.js';
import { ONE, X, ZERO, type Value } from '../../../netlist/values.js';
import { Obstacle } from './obstacle.js';

/** A pin, and the level at which it acts. */
export interface Control {
  readonly pin: number;
  readonly level: 0 | 1;
}

export interface FlipFlopShape {
  readonly data: number;
  readonly clock: Control;
  readonly clear?: Control;
  readonly preset?: Control;
  /** The state while both act. */
  readonly both: Value;
}

/** Beside a value, which a pin then always has: it keeps 0 or 1 throughout, and a fault may say which. */
export const TIED = 3;
/** The pin may do anything. */
export const FREE = 4;

const PROBED_INPUTS = 7;
const PROBED_FREE_INPUTS = 4;

export function nativeShape({ active, clear, preset, both = X }: StorageLogic): FlipFlopShape {
  if (both === 'hold' && clear !== undefined && preset !== undefined)
    throw new Obstacle('a flip-flop holds its state while it is both set and reset');
  return {
    data: 0,
    clock: { pin: 1, level: active },
    clear: clear === undefined ? undefined : { pin: 2, level: clear },
    preset: preset === undefined ? undefined : { pin: clear === undefined ? 2 : 3, level: preset },
    both: typeof both === 'number' ? both : X,
  };
}

const probedShapes = remembered<Behaviour, Map<string, FlipFlopShape>>(() => new Map());

/** `freedoms` has a value, TIED or FREE for each pin. The shape holds while the controls are known, or starting. */
export function tableShape(behaviour: Behaviour, freedoms: readonly number[]): FlipFlopShape {
  const shapes = probedShapes(behaviour);
  const key = freedoms.join('');
  if (!shapes.has(key)) {
    const rule = storageRuleOf(behaviour);
    const small =
      freedoms.length <= PROBED_INPUTS && freedoms.filter((each) => each >= TIED).length <= PROBED_FREE_INPUTS;
    const shape = small ? candidates(rule.clockPin, freedoms).find((each) => agrees(rule, each, freedoms)) : undefined;
    if (shape === undefined)
      throw new Obstacle(`primitive '${(behaviour.logic as TableLogic).name}' is no plain flip-flop`);
    shapes.set(key, shape);
  }
  return shapes.get(key)!;
}

function candidates(clockPin: number, freedoms: readonly number[]): FlipFlopShape[] {
  const pins = freedoms.map((_, pin) => pin).filter((pin) => pin !== clockPin);
  const controlsOn = (pin: number): Control[] => [0 as const, 1 as const].map((level) => ({ pin, level }));
  const shapes: FlipFlopShape[] = [];
  for (const data of pins) {
    const controls = [undefined, ...pins.filter((pin) => pin !== data && freedoms[pin] !== X).flatMap(controlsOn)];
    for (const clock of controlsOn(clockPin))
      for (const clear of controls)
        for (const preset of controls) {
          if (clear === undefined || preset === undefined) shapes.push({ data, clock, clear, preset, both: X });
          else if (clear.pin !== preset.pin)
            for (const both of [ZERO, ONE, X]) shapes.push({ data, clock, clear, preset, both });
        }
  }
  return shapes;
}

function agrees(rule: StorageRule, shape: FlipFlopShape, freedoms: readonly number[]): boolean {
  const { data, clock, clear, preset, both } = shape;
  const logic: StorageLogic = {
    kind: 'flip-flop',
    active: clock.level,
    clear: clear?.level,
    preset: preset?.level,
    both,
  };
  const controls = [clock, clear, preset].flatMap((control) => (control === undefined ? [] : [control.pin]));
  const plain = storageRuleOf({ logic, inputCount: controls.length + 1 });
  const at = (word: number, pin: number): Value => (word >> (2 * pin)) & 3;
  const reordered = (word: number): number =>
    controls.reduce((packed, pin, index) => packed | (at(word, pin) << (2 * index + 2)), at(word, data));
  const isKnown = (word: number): boolean => controls.every((pin) => at(word, pin) < X);

  let words = [0];
  freedoms.forEach((freedom, pin) => {
    const values = freedom < TIED ? [freedom] : [ZERO, ONE, X];
    words = words.flatMap((word) => values.map((value) => word | (value << (2 * pin))));
  });
  // A tied pin only ever leaves X, and so do the controls while starting.
  const canFollow = (before: number, after: number, starting: boolean): boolean =>
    freedoms.every((freedom, pin) => {
      if (at(before, pin) === at(after, pin)) return true;
      if (at(before, pin) === X && starting) return true;
      return freedom === FREE && (at(after, pin) !== X || !controls.includes(pin));
    });
  for (const starting of [false, true]) {
    const met = starting ? words : words.filter(isKnown);
    for (const before of met) {
      for (const state of [ZERO, ONE, X]) {
        const rested = plain.refresh(state, reordered(before), starting);
        if (isKnown(before) && rule.refresh(state, before, starting) !== rested) return false;
        if (rested !== state) continue;
        for (const after of met) {
          if (!canFollow(before, after, starting) || (starting && at(before, clock.pin) !== X)) continue;
          const wanted = plain.next(state, reordered(before), reordered(after), starting);
          const next = rule.next(state, before, after, starting);
          // What an unknown control hides from a table for now, the known one will bring about.
          if (next !== wanted && (isKnown(after) || next !== state)) return false;
        }
      }
    }
  }
  return true;
}
