import type { FaultSetup } from '../fault/engine.js';
import { newHash } from '../fault/listing.js';
import { fingerprintStimulus, type StimulusRecipe } from '../formats/stimulus/recipe.js';

/** A hash of all that decides the verdicts. `rest` is whatever else should tell two campaigns apart, as JSON. */
export function fingerprintOf(setup: FaultSetup, recipe: StimulusRecipe, chosen: Uint8Array, rest: unknown): string {
  const { circuit, pins, model, initial, observed, detectionLimit, dictionary, vectorLimit } = setup;
  const { behaviours, behaviour, inputStart, inputLines, delay, delayTables, inputs, outputs } = circuit;
  const hash = newHash();
  for (const column of [behaviour, inputStart, inputLines, delay, delayTables, inputs, outputs]) hash.update(column);
  for (const column of [pins.driver, pins.slotStart, pins.slots, observed, chosen]) hash.update(column);
  const settings = { behaviours, model, initial, detectionLimit, dictionary, vectorLimit, rest };
  return hash.update(JSON.stringify(settings)).update(fingerprintStimulus(recipe)).digest('hex');
}
