import { fail, type Diagnostic } from '../diagnostics/diagnostic.js';
import type { SourceFile } from '../diagnostics/source.js';
import { readDesign } from '../formats/design-files.js';
import type { Corner, ReadContext } from '../formats/reader.js';
import { readSource } from '../formats/text/read.js';
import { compile } from '../netlist/compile/compile.js';
import type { DelayMode, Netlist } from '../netlist/netlist.js';

/** A file's path, or its text under a name whose extension tells the format. */
export type Input = string | { readonly path: string; readonly text: string };

export interface LoadOptions {
  /** Cell libraries: Liberty, Verilog models or XML. The first that has a cell defines it. */
  readonly libraries?: readonly Input[];
  readonly top?: string;
  /** Verilog macros. */
  readonly defines?: Readonly<Record<string, string>>;
  /** `annotated` with an SDF, else `zero`. */
  readonly delay?: DelayMode;
  readonly sdf?: Input;
  /** `typ` by default. */
  readonly corner?: Corner;
  /** Gives cells that nothing defines X outputs, in place of an error. */
  readonly blackBoxes?: boolean;
}

export function sourceOf(input: Input): SourceFile {
  return typeof input === 'string' ? readSource(input) : input;
}

/** Reads and compiles a design. Throws a `GatewheelError` on bad input; warnings are in the result's `diagnostics`. */
export async function loadNetlist(files: Input | readonly Input[], options: LoadOptions = {}): Promise<Netlist> {
  const delay = options.delay ?? (options.sdf === undefined ? 'zero' : 'annotated');
  if (!['zero', 'unit', 'annotated'].includes(delay))
    fail('usage', `the delay is zero, unit or annotated, not '${delay}'`);
  if (options.sdf !== undefined && delay !== 'annotated') {
    fail(
      'usage',
      `an SDF gives annotated delays, so it does not go with ${delay} delays`,
      undefined,
      'leave out --delay or --sdf',
    );
  }
  const diagnostics: Diagnostic[] = [];
  const context: ReadContext = {
    corner: options.corner ?? 'typ',
    defines: new Map(Object.entries(options.defines ?? {})),
    top: options.top,
    report: (diagnostic) => void diagnostics.push(diagnostic),
  };
  const design = await readDesign(
    [
      ...(options.libraries ?? []).map((input) => ({ source: sourceOf(input), library: true })),
      ...[files].flat().map((input) => ({ source: sourceOf(input), library: false })),
    ],
    context,
  );
  const annotations =
    options.sdf === undefined
      ? undefined
      : (await import('../formats/sdf/reader.js')).readSdf(sourceOf(options.sdf), design, context);
  const netlist = compile(design, { delay, annotations, blackBoxes: options.blackBoxes });
  return { ...netlist, diagnostics: [...diagnostics, ...netlist.diagnostics] };
}
