import { fail } from '../../diagnostics/diagnostic.js';
import { checkLimit } from '../../diagnostics/limits.js';
import type { Location, SourceFile } from '../../diagnostics/source.js';
import type { Scanner } from '../text/scanner.js';
import { basedLiteral, plainLiteral } from './literals.js';
import type { Constant } from './syntax.js';
import { STRING, WORD, type Preprocessor } from './preprocessor.js';

type TokenKind = 'word' | 'escaped' | 'number' | 'based' | 'string' | 'symbol' | 'end';

const NUMBER = /\d[\d_]*(?:\.\d[\d_]*)?(?:e[+-]?\d+)?/iy;
const BASED = /'s?(?:[bo]\s*[\dxz?_]+|d\s*(?:[\d_]+|[xz?]_*)|h\s*[\da-fxz?_]+)/iy;
const ESCAPED = /\\\S+/y;
const SYMBOL = /&&&|[=!]==?|<<<?|>>>?|[<>]=|&&|\|\||~[&|^]|\^~|\*[*>]|=>|[+-]:|[^]/uy;
const NO_ATTRIBUTE = /\(\*\s*\)/y;
const INIT_ATTRIBUTE = /^\(\*\s*init\s*=\s*(\d*)\s*('\w+)?\s*\*\)$/;
const ATTRIBUTE_PIECE = /[^"*]+|[^]/y;

/** The words that could be mistaken for a name where a semicolon or a bracket is missing. */
const RESERVED = new Set(
  'module endmodule input output inout wire reg assign always initial begin end if else specify endspecify'.split(' '),
);

/** The preprocessed tokens, one at a time. An escaped name keeps its backslash in `text`, so it is never a keyword. */
export class Tokens {
  kind: TokenKind = 'end';
  text = '';
  file!: SourceFile;
  offset = 0;
  /** The value of an `init` attribute just before this token. */
  init: Constant | undefined;
  private depth = 0;

  constructor(readonly preprocessor: Preprocessor) {}

  /** Moves on, and gives the text of the token that it leaves. */
  next(): string {
    const { preprocessor, text: left } = this;
    this.init = undefined;
    for (;;) {
      const { scanner, use } = preprocessor.input;
      const code = scanner.peek();
      this.file = use ? use.file : scanner.file;
      this.offset = use ? use.offset : scanner.offset;
      if (code === 96) preprocessor.directive();
      else if (code < 0) {
        if (preprocessor.resume()) continue;
        this.kind = 'end';
        this.text = '';
        return left;
      } else if (code !== 40 || !this.skipAttribute(scanner)) {
        this.read(scanner, code);
        return left;
      }
    }
  }

  location(): Location {
    return { file: this.file, offset: this.offset };
  }

  sees(text: string): boolean {
    return this.text === text;
  }

  accept(text: string): boolean {
    if (this.text !== text) return false;
    this.next();
    return true;
  }

  expect(text: string): void {
    if (!this.accept(text)) this.expected(`'${text}'`);
  }

  seesName(): boolean {
    return this.kind === 'escaped' || (this.kind === 'word' && !RESERVED.has(this.text));
  }

  name(what: string): string {
    if (!this.seesName()) this.expected(what);
    return this.kind === 'word' ? this.next() : this.next().slice(1);
  }

  /** One or more of something, with commas between. */
  list<Item>(read: () => Item): Item[] {
    const items = [read()];
    while (this.accept(',')) items.push(read());
    return items;
  }

  /** Brackets a recursive step. */
  enter(): void {
    checkLimit('nesting', ++this.depth, this);
  }

  leave(): void {
    this.depth--;
  }

  /** Forgets the nesting that an error left open. */
  unwind(): void {
    this.depth = 0;
  }

  expected(what: string, hint?: string): never {
    const found = this.kind === 'end' ? 'the end of the file' : `'${this.text.slice(0, 40)}'`;
    return fail('syntax', `expected ${what}, but found ${found}`, this, hint);
  }

  protected read(scanner: Scanner, code: number): void {
    // The commonest symbols first: ( ) , . ; [ ]
    if (code === 40 || code === 41 || code === 44 || code === 46 || code === 59 || code === 91 || code === 93) {
      this.kind = 'symbol';
      this.text = scanner.text[scanner.offset++];
    } else if (code >= 48 && code <= 57) this.take('number', scanner.match(NUMBER));
    else if (code < 128 && WORD[code]) this.take('word', scanner.word(WORD));
    else if (code === 92 && this.take('escaped', scanner.match(ESCAPED))) return;
    else if (code === 39 && this.take('based', scanner.match(BASED))) return;
    else if (code !== 34 || !this.take('string', scanner.match(STRING))) this.take('symbol', scanner.match(SYMBOL));
  }

  protected take(kind: TokenKind, text: string | undefined): boolean {
    if (text === undefined) return false;
    this.kind = kind;
    this.text = text;
    return true;
  }

  private skipAttribute(scanner: Scanner): boolean {
    if (scanner.text.charCodeAt(scanner.offset + 1) !== 42) return false;
    NO_ATTRIBUTE.lastIndex = scanner.offset;
    if (NO_ATTRIBUTE.test(scanner.text)) return false;
    const start = scanner.offset;
    scanner.offset += 2;
    while (!scanner.accept('*)')) {
      const piece = scanner.match(STRING) ?? scanner.match(ATTRIBUTE_PIECE);
      if (piece === undefined) fail('syntax', 'this attribute is never closed by *)', this);
    }
    const [, size, based] = INIT_ATTRIBUTE.exec(scanner.text.slice(start, scanner.offset)) ?? [];
    if (based && /^'s?[bodh]./i.test(based)) this.init = basedLiteral(size || undefined, based, this);
    else if (size) this.init = plainLiteral(size, this);
    return true;
  }
}
