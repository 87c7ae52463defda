/** Compiler directives. Macros and included files are not pasted in: each is read through a scanner of its own. */
import { statSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import { fail } from '../../diagnostics/diagnostic.js';
import { checkLimit } from '../../diagnostics/limits.js';
import type { Location, SourceFile } from '../../diagnostics/source.js';
import { parseTime } from '../../netlist/time.js';
import { readSource } from '../text/read.js';
import { characterClass, Scanner } from '../text/scanner.js';
import type { ModuleSyntax, Timescale } from './syntax.js';

export const WORD = characterClass(/[\w$]/);
export const STRING = /"(?:[^"\\\r\n]|\\.){0,10000}"/y;

const IGNORED = new Set(
  `accelerate noaccelerate autoexpand_vectornets expand_vectornets noexpand_vectornets remove_gatenames
  noremove_gatenames remove_netnames noremove_netnames suppress_faults nosuppress_faults enable_portfaults
  disable_portfaults delay_mode_path protect endprotect nounconnected_drive end_keywords`.split(/\s+/),
);
const IGNORED_WITH_LINE = new Set(['line', 'begin_keywords', 'default_decay_time', 'default_trireg_strength']);
const UNSUPPORTED = /^(delay_mode_(zero|unit|distributed)|unconnected_drive|protected)$/;
const REST_OF_LINE = /[^\r\n]*/y;

interface Macro {
  readonly parameters?: readonly string[];
  readonly body: string;
}

interface Input {
  readonly scanner: Scanner;
  /** For a macro's text: the place where it was used. */
  readonly use?: Location;
  /** The open conditionals. `taken` says that a branch has been read. */
  readonly conditionals: { readonly location: Location; taken: boolean }[];
}

function inputOf(file: SourceFile, use?: Location): Input {
  // An error in a macro's text is shown at the place of use, since that text is in no file.
  const scanner = new Scanner(file, { lineComment: '//', blockComments: true });
  if (use) scanner.fail = (message, hint) => fail('syntax', message, use, hint);
  return { scanner, use, conditionals: [] };
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

export class Preprocessor {
  input!: Input;
  timescale?: Timescale;
  inCell = false;
  implicitNets: ModuleSyntax['implicitNets'] = 'wire';
  private readonly suspended: Input[] = [];
  private readonly macros = new Map<string, Macro>();
  private readonly included = new Map<string, SourceFile>();
  private expanded = 0;

  constructor(defines: ReadonlyMap<string, string> = new Map()) {
    for (const [name, body] of defines) this.macros.set(name, { body });
  }

  open(file: SourceFile, offset = 0): void {
    this.input = inputOf(file);
    this.input.scanner.offset = offset;
  }

  isDefined(name: string): boolean {
    return this.macros.has(name);
  }

  /** Forgets everything but the macros, as `resetall does. */
  reset(): void {
    this.timescale = undefined;
    this.inCell = false;
    this.implicitNets = 'wire';
  }

  /** At the end of an input, returns to the one that led to it. False if there is none. */
  resume(): boolean {
    const open = this.input.conditionals.pop();
    if (open) fail('syntax', 'this conditional is never closed by `endif', open.location);
    if (this.suspended.length === 0) return false;
    this.input = this.suspended.pop()!;
    return true;
  }

  /** Carries out the directive or macro whose backtick is next. */
  directive(): void {
    const { scanner, use } = this.input;
    const location = use ?? scanner.location();
    scanner.offset++;
    const name = scanner.expectWord(WORD, 'a directive or a macro');
    switch (name) {
      case 'define':
        return this.define();
      case 'undef':
        return void this.macros.delete(scanner.expectWord(WORD, 'a macro name'));
      case 'ifdef':
      case 'ifndef':
      case 'elsif':
      case 'else':
      case 'endif':
        return this.conditional(name, location);
      case 'include':
        return this.include(location);
      case 'timescale':
        return this.setTimescale(location);
      case 'celldefine':
      case 'endcelldefine':
        this.inCell = name === 'celldefine';
        return;
      case 'default_nettype':
        return this.setImplicitNets();
      case 'resetall':
        return this.reset();
    }
    const macro = this.macros.get(name);
    if (macro) this.expand(name, macro, location);
    else if (UNSUPPORTED.test(name) || (name === 'pragma' && scanner.sees('protect'))) {
      fail('unsupported-verilog', `the directive \`${name} is not supported`, location);
    } else if (name === 'pragma' || IGNORED_WITH_LINE.has(name)) this.restOfLine();
    else if (!IGNORED.has(name)) {
      fail('undefined-macro', `the macro \`${name} is not defined`, location, `define it with --define ${name}=VALUE`);
    }
  }

  private restOfLine(): string {
    const { scanner } = this.input;
    REST_OF_LINE.lastIndex = scanner.offset;
    const [line] = REST_OF_LINE.exec(scanner.text)!;
    scanner.offset += line.length;
    return line;
  }

  private define(): void {
    const { scanner } = this.input;
    const name = scanner.expectWord(WORD, 'a macro name');
    let parameters: string[] | undefined;
    if (scanner.text[scanner.offset] === '(') {
      scanner.expect('(');
      parameters = [];
      do parameters.push(scanner.expectWord(WORD, 'the name of an argument'));
      while (scanner.accept(','));
      scanner.expect(')');
    }
    let body = '';
    for (let continued = true; continued;) {
      const start = scanner.offset;
      const line = this.restOfLine();
      const comment = [...line.matchAll(/"[^"]*"|\/[/*]/g)].find(([found]) => found[0] === '/');
      if (comment?.[0] === '/*') {
        body += `${line.slice(0, comment.index)} `;
        scanner.offset = scanner.text.indexOf('*/', start + comment.index + 2) + 2;
        if (scanner.offset > start + 1) continue;
        scanner.offset = start + comment.index;
        scanner.fail('this comment is never closed');
      }
      continued = line.trimEnd().endsWith('\\');
      body += `${line.slice(0, comment?.index ?? (continued ? line.lastIndexOf('\\') : undefined))}\n`;
      if (continued) scanner.offset += scanner.text.startsWith('\r\n', scanner.offset) ? 2 : 1;
      continued &&= scanner.offset < scanner.text.length;
    }
    this.macros.set(name, { parameters, body });
  }

  private expand(name: string, { parameters, body }: Macro, use: Location): void {
    let text = body;
    if (parameters) {
      const values = this.macroArguments();
      if (values.length !== parameters.length) {
        fail('syntax', `the macro \`${name} takes ${parameters.length} arguments, not ${values.length}`, use);
      }
      text = body.replace(/"[^"]*"|[`']?[\w$]+/g, (word) => {
        const value = values[parameters.indexOf(word)] ?? word;
        this.charge(value.length, use);
        return value;
      });
    }
    this.charge(text.length + 1, use);
    this.push(inputOf({ path: use.file.path, text }, use), use);
  }

  private macroArguments(): string[] {
    const { scanner } = this.input;
    scanner.expect('(');
    const values = [''];
    for (let depth = 0; ;) {
      const piece = scanner.match(STRING) ?? scanner.match(/\\\S+|[^\s"(){}[\],/]+|[^]/y) ?? scanner.expected("')'");
      if (piece === ')' && depth === 0) return values;
      if ('({['.includes(piece)) depth++;
      else if (')}]'.includes(piece)) depth--;
      if (piece === ',' && depth === 0) values.push('');
      else values[values.length - 1] += /\s/.test(scanner.text[scanner.offset] ?? '') ? `${piece} ` : piece;
    }
  }

  private include(location: Location): void {
    const { scanner } = this.input;
    const name = (scanner.match(STRING) ?? scanner.expected('a file name in double quotes')).slice(1, -1);
    const path = (isAbsolute(name) ? [name] : [join(dirname(location.file.path), name), name]).find(isFile);
    if (path === undefined) {
      const hint = 'it is looked for beside the file that includes it, and then in the current folder';
      fail('unreadable-file', `cannot find the included file ${name}`, location, hint);
    }
    let file = this.included.get(path);
    if (file) this.charge(file.text.length + 100, location);
    else this.included.set(path, (file = readSource(path, location)));
    this.push(inputOf(file), location);
  }

  private charge(characters: number, location: Location): void {
    checkLimit('expandedText', (this.expanded += characters), location);
  }

  private push(input: Input, location: Location): void {
    this.suspended.push(this.input);
    this.input = input;
    let depth = 0;
    for (const outer of this.suspended) if (!outer.use === !input.use) depth++;
    checkLimit(input.use ? 'macroDepth' : 'includeDepth', depth, location);
  }

  private conditional(first: string, location: Location): void {
    const { scanner, conditionals } = this.input;
    if (first.startsWith('if')) conditionals.push({ location, taken: false });
    const open = conditionals.at(-1) ?? fail('syntax', `this \`${first} has no \`ifdef before it`, location);
    for (let name: string | undefined = first; name !== undefined; name = this.skipBranch()) {
      if (name === 'endif') return void conditionals.pop();
      const holds = name === 'else' || this.isDefined(scanner.expectWord(WORD, 'a macro name')) !== (name === 'ifndef');
      if (holds && !open.taken) {
        open.taken = true;
        return;
      }
    }
  }

  /** Moves past the directive that ends this branch, and gives its name. */
  private skipBranch(): string | undefined {
    const { scanner } = this.input;
    for (let depth = 0; !scanner.atEnd();) {
      const piece = scanner.match(STRING) ?? scanner.match(/`\w+|\\\S+|[^`"/\\]+|[^]/y);
      if (piece === '`ifdef' || piece === '`ifndef') depth++;
      else if (depth === 0 && (piece === '`else' || piece === '`elsif' || piece === '`endif')) return piece.slice(1);
      else if (piece === '`endif') depth--;
    }
    return undefined;
  }

  private setTimescale(location: Location): void {
    const { scanner } = this.input;
    const time = (): number =>
      parseTime(scanner.match(/10{0,2}\s*[munpf]?s\b/y) ?? scanner.expected('a time such as 1ns or 10ps'), 1);
    const unit = time();
    scanner.expect('/');
    const precision = time();
    if (precision > unit) fail('syntax', 'the precision of a `timescale cannot be coarser than its unit', location);
    this.timescale = { unit, precision };
  }

  private setImplicitNets(): void {
    const { scanner } = this.input;
    const word = scanner.word(WORD);
    const kind = word === 'none' ? word : NET_TYPES.get(word);
    this.implicitNets = kind ?? scanner.fail('expected a net type or none');
  }
}

export const NET_TYPES = new Map<string, Exclude<ModuleSyntax['implicitNets'], 'none'>>([
  ['wire', 'wire'],
  ['tri', 'wire'],
  ['uwire', 'wire'],
  ['wand', 'wand'],
  ['triand', 'wand'],
  ['wor', 'wor'],
  ['trior', 'wor'],
  ['tri0', 'tri0'],
  ['tri1', 'tri1'],
  ['supply0', 'supply0'],
  ['supply1', 'supply1'],
]);
