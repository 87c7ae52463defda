import { fail } from '../../diagnostics/diagnostic.js';
import type { ExpressionParser } from './expression-parser.js';
import { isGate, PULLS } from './gate-types.js';
import { knownBits, INTEGER } from './literals.js';
import { NET_TYPES } from './preprocessor.js';
import { parseCheck, parsePath } from './specify-parser.js';
import { parseAlways, parseStatement } from './statement-parser.js';
import { refuseBehaviour, type DeclaredType, type ModuleSyntax, type Name, type Node } from './syntax.js';
import type { Tokens } from './tokens.js';

const BEHAVIOURAL = new Set(
  'function task generate genvar for if case begin integer real realtime time event always_comb typedef'.split(' '),
);
const BIDIRECTIONAL = new Set('tranif0 tranif1 rtranif0 rtranif1'.split(' '));
const STRENGTH = /^(supply|strong|pull|weak|highz)[01]$/;
const PULSE_STYLE = /^(pulsestyle_on(event|detect)|(no)?showcancelled)$/;

function storageOf(word: string): DeclaredType['storage'] {
  return word === 'reg' || word === 'logic' || word === 'trireg' ? word : NET_TYPES.get(word);
}

/** A port that is listed as `bus[3]` or `{a, b}` has no name of its own. */
function portNameOf(node: Node): string {
  if (node.kind === 'concatenation') return `{${node.parts.map(portNameOf)}}`;
  if (node.kind !== 'name' && node.kind !== 'select') return fail('syntax', 'a port is made of nets', node);
  const index = node.kind === 'select' && !node.second && node.first.kind === 'literal' && node.first.constant;
  return typeof index === 'object' ? `${node.name}[${index.value}]` : node.name;
}

function isDirection(word: string): word is 'input' | 'output' | 'inout' {
  return word === 'input' || word === 'output' || word === 'inout';
}

/** Fills in one module, from after its name up to `endmodule`. */
export class ModuleParser {
  private readonly tokens: Tokens;

  constructor(
    private readonly parser: ExpressionParser,
    private readonly module: ModuleSyntax,
  ) {
    this.tokens = parser.tokens;
  }

  parse(): void {
    const { tokens } = this;
    if (tokens.accept('#')) {
      tokens.expect('(');
      if (!tokens.sees(')')) this.parameters();
      tokens.expect(')');
    }
    if (tokens.accept('(')) {
      if (isDirection(tokens.text)) this.declarations(true);
      else if (!tokens.sees(')')) tokens.list(() => this.listedPort());
      tokens.expect(')');
    }
    tokens.expect(';');
    while (!tokens.sees('endmodule')) this.item();
  }

  /** A port of an old-style header: a name, or `.name(nets)` as Design Compiler writes. */
  private listedPort(): void {
    const { tokens } = this;
    const name = tokens.accept('.') ? tokens.name('the name of a port') : undefined;
    const value = this.parser.primary();
    this.module.ports.push({ name: name ?? portNameOf(value), value });
  }

  private item(): void {
    const { tokens, module, parser } = this;
    const word = tokens.text;
    switch (word) {
      case ';':
        return void tokens.next();
      case 'always':
      case 'always_ff':
      case 'always_latch':
        return void module.items.push(parseAlways(parser));
      case 'initial':
        tokens.next();
        if (!tokens.sees('$sdf_annotate')) return void module.initials.push(parseStatement(parser));
        module.annotation = tokens.location();
        while (!tokens.sees(';') && tokens.kind !== 'end') tokens.next();
        break;
      case 'specify':
        return this.specify();
      case 'assign':
        this.assignments();
        break;
      case 'parameter':
      case 'localparam':
      case 'specparam':
        this.parameters();
        break;
      case 'defparam':
        tokens.next();
        tokens.list(() => this.override());
        break;
      default:
        if (isDirection(word) || storageOf(word)) this.declarations(false);
        else if (BEHAVIOURAL.has(word)) refuseBehaviour(`'${word}'`, tokens);
        else if (BIDIRECTIONAL.has(word)) {
          fail('unsupported-verilog', `'${word}' needs switch-level simulation, which gatewheel does not do`, tokens);
        } else this.instances();
    }
    tokens.expect(';');
  }

  private name(what: string): Name {
    const { file, offset } = this.tokens;
    return { kind: 'name', name: this.tokens.name(what), file, offset };
  }

  private declaredType(): DeclaredType {
    const { tokens } = this;
    const { text: word, init } = tokens;
    const direction = isDirection(word) ? word : undefined;
    if (direction) tokens.next();
    const storage = storageOf(tokens.text);
    if (storage) tokens.next();
    if (storage === 'wire') tokens.accept('logic');
    if (tokens.accept('(')) this.strengths();
    if (!tokens.accept('vectored')) tokens.accept('scalared');
    return { direction, storage, signed: tokens.accept('signed'), range: this.parser.range(), init };
  }

  private declarations(inHeader: boolean): void {
    const { tokens, module, parser } = this;
    let type = this.declaredType();
    const hash = parser.hash();
    do {
      if (inHeader && isDirection(tokens.text)) type = this.declaredType();
      const { file, offset } = tokens;
      const name = tokens.name('the name of a net');
      // With a value, the delay is that of the assignment.
      const declaration = { name, type, file, offset };
      module.declarations.push(hash && !tokens.sees('=') ? { ...declaration, hash } : declaration);
      if (tokens.sees('[')) refuseBehaviour('an array', tokens);
      if (inHeader) module.ports.push({ name, value: { kind: 'name', name, file, offset } });
      if (tokens.accept('=')) {
        const target: Node = { kind: 'name', name, file, offset };
        const list = type.storage === 'reg' || type.storage === 'logic' ? module.initials : module.items;
        list.push({ kind: 'assign', target, value: parser.expression(), hash, file, offset });
      }
    } while (tokens.accept(','));
  }

  private parameters(): void {
    const { tokens, parser } = this;
    let overridable = true;
    let type: DeclaredType = { signed: false };
    do {
      if (/^(parameter|localparam|specparam)$/.test(tokens.text)) {
        overridable = tokens.next() === 'parameter';
        const bound = (value: bigint): Node => ({
          kind: 'literal',
          constant: knownBits(value, INTEGER),
          ...tokens.location(),
        });
        if (tokens.accept('integer') || tokens.accept('int')) type = { signed: true, range: [bound(31n), bound(0n)] };
        else if (tokens.accept('real') || tokens.accept('realtime')) type = { signed: true, storage: 'real' };
        else type = { signed: tokens.accept('signed'), range: parser.range() };
      }
      const name = this.name('the name of a parameter');
      tokens.expect('=');
      // A pulse limit may be a pair.
      const pair = name.name.startsWith('PATHPULSE$') && tokens.accept('(');
      const value = pair ? tokens.list(() => parser.triple())[0] : parser.triple();
      if (pair) tokens.expect(')');
      this.module.parameters.push({ ...name, type, value, overridable });
    } while (tokens.accept(','));
  }

  private override(): void {
    const { tokens, module } = this;
    const instance = tokens.name('the name of an instance');
    tokens.expect('.');
    const parameter = this.name('the name of a parameter');
    if (tokens.sees('.')) fail('unsupported-verilog', 'a defparam can reach only one level down', tokens);
    tokens.expect('=');
    const overrides = module.overrides.get(instance) ?? [];
    overrides.push({ parameter, value: this.parser.triple() });
    module.overrides.set(instance, overrides);
  }

  /** The strengths after an opening bracket. Only those that behave as the default does can be kept. */
  private strengths(pull = false): void {
    const { tokens } = this;
    tokens.list(() => {
      if (!STRENGTH.test(tokens.text)) tokens.expected('a drive strength');
      if (!pull && !/^s/.test(tokens.text)) {
        const hint = 'lines carry only 0, 1, X and Z; use a tristate gate, with a pullup or a pulldown';
        fail('unsupported-verilog', `the drive strength ${tokens.text} is not supported`, tokens, hint);
      }
      tokens.next();
    });
    tokens.expect(')');
  }

  private assignments(): void {
    const { tokens, parser } = this;
    tokens.next();
    if (tokens.accept('(')) this.strengths();
    const hash = parser.hash();
    do {
      const { file, offset } = tokens;
      const target = parser.primary();
      tokens.expect('=');
      this.module.items.push({ kind: 'assign', target, value: parser.expression(), hash, file, offset });
    } while (tokens.accept(','));
  }

  private instances(): void {
    const { tokens, parser } = this;
    let { file, offset } = tokens;
    const kind = isGate(tokens.text) ? 'gate' : 'instance';
    const type = parser.shared(tokens.name("a declaration, an instance or 'endmodule'"));
    // A bracket here opens either the strengths or the terminals of an instance with no name.
    let opened = tokens.accept('(');
    if (opened && STRENGTH.test(tokens.text)) {
      this.strengths(PULLS.has(type));
      opened = false;
    }
    const hash = opened ? undefined : parser.hash();
    for (;;) {
      const name = opened || tokens.sees('(') ? undefined : tokens.name('the name of an instance');
      const range = name === undefined ? undefined : parser.range();
      if (!opened) tokens.expect('(');
      const { names, values } = parser.arguments();
      this.module.items.push({ kind, type, name, range, hash, names, values, file, offset });
      if (!tokens.accept(',')) return;
      ({ file, offset } = tokens);
      opened = false;
    }
  }

  private specify(): void {
    const { tokens, module, parser } = this;
    module.cell = true;
    tokens.next();
    while (!tokens.accept('endspecify')) {
      if (tokens.sees('specparam')) {
        this.parameters();
        tokens.expect(';');
      } else if (PULSE_STYLE.test(tokens.text)) {
        // These choose how an X from a pulse limit is shown, and no such X is made.
        tokens.next();
        tokens.list(() => parser.primary());
        tokens.expect(';');
      } else module.items.push(tokens.text[0] === '$' ? parseCheck(parser) : parsePath(parser));
    }
  }
}
