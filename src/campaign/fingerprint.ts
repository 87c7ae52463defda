import type { FaultSetup } from '../fault/engine.js';
import { newHash } from '../formats/text/hash.js';
import { fingerprintStimulus, type StimulusRecipe } from '../formats/stimulus/recipe.js';

/** Hashes of all that decides the verdicts, kept apart so that a refusal can say what differs. */
export interface Identity {
  readonly netlist: string;
  readonly stimulus: string;
  readonly options: string;
}

/** A hash of some arrays, and of `rest` as JSON. */
export function hashOf(columns: readonly (Uint8Array | Int32Array | Float64Array)[], rest: unknown): string {
  const hash = newHash();
  for (const column of columns) hash.update(`${column.length} `).update(column);
  return hash.update(JSON.stringify(rest)).digest('hex');
}

/** `names` is the netlist's hash, and `rest` whatever else should tell two campaigns apart, as JSON. */
export function identityOf(
  setup: FaultSetup,
  recipe: StimulusRecipe,
  chosen: Uint8Array,
  names: string,
  rest: object,
): Identity {
  const { circuit, pins, model, initial, observed, detectionLimit, dictionary } = setup;
  const { behaviours, behaviour, inputStart, inputLines, delay, delayTables, inputs, outputs, flipFlops } = circuit;
  const gates = [behaviour, inputStart, inputLines, delay, delayTables, inputs, outputs, flipFlops];
  return {
    netlist: hashOf([...gates, pins.driver, pins.slotStart, pins.slots], [names, behaviours]),
    stimulus: fingerprintStimulus(recipe),
    options: hashOf([observed, chosen], { model, initial, detectionLimit, dictionary, ...rest }),
  };
}

export function fingerprintOf({ netlist, stimulus, options }: Identity): string {
  return hashOf([], [netlist, stimulus, options]);
}
