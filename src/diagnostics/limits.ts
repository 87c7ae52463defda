import { fail } from './diagnostic.js';
import type { Location } from './source.js';
import { grouped } from './wording.js';

/** Sizes well above real use. Past one, input is refused before it is expanded. */
export const LIMITS = {
  gates: { most: 20_000_000, what: 'gates after flattening' },
  nets: { most: 60_000_000, what: 'nets after flattening' },
  busWidth: { most: 1_048_576, what: 'bits in a bus' },
  hierarchyDepth: { most: 256, what: 'levels of hierarchy' },
  nesting: { most: 500, what: 'levels of nesting' },
  includeDepth: { most: 32, what: 'levels of includes' },
  macroDepth: { most: 64, what: 'levels of macro expansion' },
  fileBytes: { most: 500_000_000, what: 'bytes in a file that is read whole, after decompression' },
  lineBytes: { most: 64_000_000, what: 'bytes in one line of a streamed file' },
  expandedText: { most: 20_000_000, what: 'characters that macros and repeated includes expand to' },
  expandedItems: { most: 10_000_000, what: 'bits and instances that wide buses, arrays and parameters expand to' },
  patternSteps: { most: 10_000_000, what: 'steps that the loops, repeats and calls of a STIL file expand to' },
  escapes: { most: 1_000_000, what: 'backslash escapes in one XML attribute or Boolean function' },
  lutInputs: { most: 12, what: 'inputs of a LUT' },
  functionNodes: { most: 100_000, what: 'decision nodes in one Boolean function' },
  functionInputs: { most: 1_024, what: 'inputs of one Boolean function' },
  packedInputs: { most: 15, what: 'inputs of a sequential table, or pins that time one output' },
} as const;

export function checkLimit(limit: keyof typeof LIMITS, value: number, location?: Location): void {
  const { most, what } = LIMITS[limit];
  if (!(value <= most)) fail('limit', `this passes the limit of ${grouped(most)} ${what}`, location);
}
