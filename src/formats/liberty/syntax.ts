/** Liberty's groups and attributes. Groups that say nothing of logic, which is most of a file, are skipped unparsed. */
import { dirname, resolve } from 'node:path';
import { checkLimit } from '../../diagnostics/limits.js';
import type { Location, SourceFile } from '../../diagnostics/source.js';
import type { Budget } from '../budget.js';
import { readSource } from '../text/read.js';
import { characterClass, Scanner } from '../text/scanner.js';

export interface Attribute {
  /** Without its quotes; line continuations and escaped quotes are blanked, so offsets hold. */
  readonly text: string;
  readonly location: Location;
}

export interface Group {
  readonly kind: string;
  readonly names: readonly string[];
  readonly location: Location;
  /** `name : value;` */
  readonly attributes: Map<string, Attribute>;
  /** The groups inside, and each `name (values);` as a group that is empty. */
  readonly groups: Group[];
}

const KEPT = new Set(
  'library cell type pin bus bundle members pg_pin voltage_map ff ff_bank latch latch_bank statetable test_cell'.split(
    ' ',
  ),
);
const KEYWORD = characterClass(/[\w.]/);
const ARGUMENT = /(?:[^\s,(){};"/\\]+|\/(?![*/])|\\\S){1,1000}/y;
const UNQUOTED_VALUE = /(?:[^;{}"\r\n/]+|\/(?![*/])){1,1000}/y;
const [QUOTE, SLASH, OPEN, CLOSE] = Array.from('"/{}', (character) => character.charCodeAt(0));

class Parser extends Scanner {
  constructor(
    file: SourceFile,
    private readonly budget: Budget,
    private readonly includeDepth = 0,
  ) {
    super(file, { blockComments: true, lineComment: '//', lineContinuation: true });
  }

  readAll(parent: Group): void {
    while (!this.atEnd()) this.statement(parent);
  }

  private statement(parent: Group): void {
    if (this.accept(';')) return;
    const location = this.location();
    const kind = this.expectWord(KEYWORD, 'the name of an attribute or a group');
    if (this.accept(':')) {
      parent.attributes.set(kind, this.value(UNQUOTED_VALUE, 'a value'));
      return;
    }
    // A variable, which only numeric attributes can use.
    if (this.accept('=')) return void this.value(UNQUOTED_VALUE, 'a value');
    if (!this.accept('(')) this.expected(`':' or '(' after '${kind}'`);
    const names: string[] = [];
    while (!this.accept(')')) if (!this.accept(',')) names.push(this.value(ARGUMENT, "a value or ')'").text.trim());
    if (kind === 'include_file') return this.include(names.join(' '), parent, location);
    if (!KEPT.has(kind)) return this.skipBody();
    const group = { kind, names, location, attributes: new Map(), groups: [] };
    parent.groups.push(group);
    if (!this.accept('{')) return;
    this.enter();
    while (!this.accept('}')) {
      if (this.atEnd()) this.unclosed(location.offset);
      this.statement(group);
    }
    this.leave();
  }

  private include(path: string, parent: Group, location: Location): void {
    checkLimit('includeDepth', this.includeDepth + 1, location);
    const file = readSource(resolve(dirname(this.file.path), path), location);
    this.budget.include(file, location);
    new Parser(file, this.budget, this.includeDepth + 1).readAll(parent);
  }

  private value(unquoted: RegExp, what: string): Attribute {
    const location = this.location();
    if (!this.sees('"')) return { text: this.match(unquoted)?.trimEnd() ?? this.expected(what), location };
    const start = this.offset + 1;
    this.offset = this.endOfString(this.offset);
    const text = this.text.slice(start, this.offset - 1).replace(/\\(?:"|(?=\s))/g, (mark) => ' '.repeat(mark.length));
    return { text, location: { file: this.file, offset: start } };
  }

  private endOfString(start: number): number {
    let end = start;
    do end = this.text.indexOf('"', end + 1);
    while (end > 0 && this.text[end - 1] === '\\');
    if (end > 0) return end + 1;
    this.offset = start;
    return this.fail('this string is never closed');
  }

  private skipBody(): void {
    if (!this.sees('{')) return;
    const { text, offset: start } = this;
    let depth = 0;
    for (let offset = start; offset < text.length;) {
      const code = text.charCodeAt(offset++);
      if (code === QUOTE) offset = this.endOfString(offset - 1);
      else if (code === OPEN) depth++;
      else if (code === SLASH) {
        this.offset = offset - 1;
        this.peek();
        offset = Math.max(offset, this.offset);
      } else if (code === CLOSE && --depth === 0) {
        this.offset = offset;
        return;
      }
    }
    this.unclosed(start);
  }

  private unclosed(offset: number): never {
    this.offset = offset;
    return this.fail("this group is never closed by '}'", 'the file may have been cut short');
  }
}

/** The file as a group that holds its libraries. */
export function parseLiberty(file: SourceFile, budget: Budget): Group {
  const root = { kind: 'file', names: [], location: { file, offset: 0 }, attributes: new Map(), groups: [] };
  new Parser(file, budget).readAll(root);
  return root;
}

export function groupsOf(parent: Group, ...kinds: string[]): Group[] {
  return parent.groups.filter(({ kind }) => kinds.includes(kind));
}

/** An attribute that is one word. */
export function wordOf(
  group: { readonly attributes: ReadonlyMap<string, Attribute> },
  name: string,
): string | undefined {
  return group.attributes.get(name)?.text.trim();
}
