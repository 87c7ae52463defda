import type { SourceFile } from '../../diagnostics/source.js';
import { survey } from '../../netlist/compile/survey.js';
import type { Annotations, Design } from '../../netlist/design.js';
import type { ReadContext } from '../reader.js';
import { Annotator } from './annotator.js';
import { Hierarchy, type Place } from './hierarchy.js';
import { SdfParser } from './parser.js';
import { Tally } from './tally.js';

/** So many of the instances that the file leaves out are named. */
const NAMED = 5;

/** Whether a signal passes through it. Tie, fill and diode cells have no delay to annotate. */
function hasDelay({ element, module }: Place): boolean {
  if (element) return element.inputs.length > 0;
  const pins = module!.cell ? module!.ports.filter(({ supply }) => supply === undefined) : [];
  return pins.some(({ direction }) => direction !== 'output') && pins.some(({ direction }) => direction !== 'input');
}

/** Matches an SDF against the design, and reports how much of each found the other. */
export function readSdf(source: SourceFile, design: Design, context: ReadContext): Annotations {
  // Refuses a hierarchy that is too large to walk.
  survey(design, true);
  const tally = new Tally();
  const parser = new SdfParser(source, context.corner, tally);
  const hierarchy = new Hierarchy(design, () => parser.divider);
  const annotator = new Annotator(hierarchy, tally);
  parser.parse((cell) => annotator.apply(cell));

  const { precision, instances, outputDelays } = annotator;
  const left: string[] = [];
  let leaves = 0;
  let covered = 0;
  for (const place of hierarchy.all()) {
    if (!hasDelay(place)) continue;
    leaves++;
    const timing = instances.get(place.key);
    if (timing?.paths || timing?.delay) covered++;
    else if (left.length < NAMED) left.push(place.key);
  }
  for (const message of tally.diagnostics(context.corner, covered, leaves, left)) context.report(message);
  return { precision, instances, outputDelays };
}
