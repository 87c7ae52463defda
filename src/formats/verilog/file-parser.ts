import { fail, GatewheelError, type Diagnostic } from '../../diagnostics/diagnostic.js';
import { formatPosition, positionOf, type Location } from '../../diagnostics/source.js';
import type { DesignFile, ReadContext } from '../reader.js';
import { ExpressionParser } from './expression-parser.js';
import { ModuleParser } from './module-parser.js';
import { Preprocessor } from './preprocessor.js';
import type { ModuleSyntax } from './syntax.js';
import { Tokens } from './tokens.js';
import { parseUdp, type Udp } from './udp.js';

export interface UdpSyntax extends Location {
  readonly library: boolean;
  udp?: Udp;
  problem?: Diagnostic;
}

export interface Definitions {
  readonly modules: Map<string, ModuleSyntax>;
  readonly primitives: Map<string, UdpSyntax>;
}

/** Runs `read`, and gives its error instead of throwing it if the error can wait until the definition is used. */
export function deferring(canWait: boolean, read: () => void): Diagnostic | undefined {
  try {
    read();
    return undefined;
  } catch (error) {
    if (!(error instanceof GatewheelError) || !canWait || error.diagnostics[0].code === 'limit') throw error;
    return error.diagnostics[0];
  }
}

/** Reads a definition's body. After an error that can wait, skips to the word that ends it. */
function readBody(tokens: Tokens, end: string, canWait: boolean, read: () => void): Diagnostic | undefined {
  const problem = deferring(canWait, read);
  tokens.unwind();
  while (problem && !tokens.sees(end)) {
    if (tokens.kind === 'end' || tokens.sees('module')) throw new GatewheelError([problem]);
    const further = deferring(canWait, () => tokens.next());
    if (further && further.code !== 'undefined-macro') throw new GatewheelError([further]);
  }
  return problem;
}

/** A netlist's definition replaces a library's. Among libraries, the first that can be read is kept. */
function define<Definition extends UdpSyntax>(
  known: Map<string, Definition>,
  name: string,
  definition: Definition,
): void {
  const earlier = known.get(name);
  if (earlier && !earlier.library && !definition.library) {
    const hint = `the first is at ${formatPosition(positionOf(earlier))}`;
    fail('duplicate-module', `'${name}' is defined twice`, definition, hint);
  }
  if (!earlier || earlier.problem || !definition.library) known.set(name, definition);
}

export function isStub({ items, initials, problem }: ModuleSyntax): boolean {
  return items.length + initials.length === 0 && !problem;
}

/** Behavioural code in a module with no ports is a testbench, and Yosys would be no help. */
function withTestbenchHint({ ports }: ModuleSyntax, read: () => void): void {
  try {
    read();
  } catch (error) {
    const first = error instanceof GatewheelError ? error.diagnostics[0] : undefined;
    if (first?.code !== 'behavioural-verilog' || ports.length > 0) throw error;
    const hint = 'if this is a testbench, name the design with --top, and give a VCD of the test with --stimulus';
    throw new GatewheelError([{ ...first, hint }]);
  }
}

function parseModule(parser: ExpressionParser, library: boolean, top: string | undefined): ModuleSyntax {
  const { tokens } = parser;
  const { timescale, inCell, implicitNets } = tokens.preprocessor;
  const location = tokens.location();
  tokens.next();
  const name = tokens.name('the name of the module');
  const module: ModuleSyntax = {
    ...location,
    name,
    optional: library || inCell || (top !== undefined && top !== name),
    library,
    cell: library || inCell,
    timescale,
    // Foundry models forbid implicit nets and then use them.
    implicitNets: library && implicitNets === 'none' ? 'wire' : implicitNets,
    ports: [],
    parameters: [],
    declarations: [],
    items: [],
    initials: [],
    overrides: new Map(),
  };
  const read = (): void => new ModuleParser(parser, module).parse();
  const problem = readBody(tokens, 'endmodule', module.optional, () => withTestbenchHint(module, read));
  return Object.assign(module, { problem });
}

export function parseFiles(files: readonly DesignFile[], context: ReadContext): Definitions {
  const definitions: Definitions = { modules: new Map(), primitives: new Map() };
  const preprocessor = new Preprocessor(context.defines);
  const tokens = new Tokens(preprocessor);
  const parser = new ExpressionParser(tokens, context.corner);
  files.forEach(({ source, library }, index) => {
    // A library's time unit must not become that of a netlist which states none.
    if (library !== files[index - 1]?.library) preprocessor.reset();
    preprocessor.open(source);
    for (tokens.next(); tokens.kind !== 'end'; tokens.next()) {
      // The label after an `endmodule`.
      if (tokens.accept(':')) {
        if (!tokens.seesName()) tokens.expected('the name of the module');
      } else if (tokens.sees('module') || tokens.sees('macromodule')) {
        const module = parseModule(parser, library, context.top);
        // An empty module only declares the ports of one that is defined elsewhere.
        const earlier = definitions.modules.get(module.name);
        if (earlier && isStub(earlier) && !isStub(module)) definitions.modules.delete(module.name);
        if (!earlier || !isStub(module)) define(definitions.modules, module.name, module);
      } else if (tokens.sees('primitive')) {
        const primitive: UdpSyntax = { ...tokens.location(), library };
        tokens.next();
        const name = tokens.name('the name of the primitive');
        const read = (): void => void (primitive.udp = parseUdp(parser, name, primitive));
        primitive.problem = readBody(tokens, 'endprimitive', library, read);
        define(definitions.primitives, name, primitive);
      } else if (!tokens.sees(';') && !(library && preprocessor.isDefined(tokens.text))) {
        // The name of a macro is let pass in a library, since the SkyWater models label an `endif with one.
        tokens.expected("'module' or 'primitive'");
      }
    }
  });
  return definitions;
}
