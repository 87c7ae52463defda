import { fail } from '../../diagnostics/diagnostic.js';
import { checkLimit } from '../../diagnostics/limits.js';
import type { Location, SourceFile } from '../../diagnostics/source.js';

/** What a format counts as blank, besides white space. */
export interface ScannerSyntax {
  /** What opens a comment that runs to the end of the line. */
  readonly lineComment?: '#' | '//';
  readonly blockComments?: boolean;
  /** A backslash at the end of a line joins it to the next. */
  readonly lineContinuation?: boolean;
  /** Line ends are tokens, taken with `acceptLineEnd`. */
  readonly lineEndsMatter?: boolean;
}

/** Which characters make up a word, as a table over ASCII; entry 128 stands for all others. */
export type CharacterClass = Uint8Array;

export function characterClass(pattern: RegExp): CharacterClass {
  return Uint8Array.from({ length: 129 }, (_, code) => +pattern.test(code < 128 ? String.fromCharCode(code) : 'é'));
}

const TAB = 9;
const LINE_FEED = 10;
const CARRIAGE_RETURN = 13;
const END_OF_FILE_MARK = 26;
const SPACE = 32;
const STAR = 42;
const SLASH = 47;
const BACKSLASH = 92;
const NO_BREAK_SPACE = 160;

/** The cursor that every hand-written reader shares. Each method skips blanks and comments before it looks. */
export class Scanner {
  offset = 0;
  readonly text: string;
  private depth = 0;

  constructor(
    readonly file: SourceFile,
    private readonly syntax: ScannerSyntax,
  ) {
    this.text = file.text;
  }

  /** The code of the next character that counts, or -1 at the end. */
  peek(): number {
    const { text, syntax } = this;
    for (let offset = this.offset; offset < text.length;) {
      const code = text.charCodeAt(offset);
      if (code === LINE_FEED || code === CARRIAGE_RETURN) {
        if (!syntax.lineEndsMatter) {
          offset++;
          continue;
        }
      } else if (code === SPACE || (code >= TAB && code < 13) || code === NO_BREAK_SPACE || code === END_OF_FILE_MARK) {
        offset++;
        continue;
      } else if (code === SLASH || code === BACKSLASH || code === 35) {
        const end = this.endOfComment(offset, code);
        if (end > offset) {
          offset = end;
          continue;
        }
      }
      this.offset = offset;
      return code;
    }
    this.offset = text.length;
    return -1;
  }

  atEnd(): boolean {
    return this.peek() < 0;
  }

  /** Where the next token starts. */
  location(): Location {
    this.peek();
    return { file: this.file, offset: this.offset };
  }

  sees(literal: string): boolean {
    return (
      this.peek() === literal.charCodeAt(0) && (literal.length === 1 || this.text.startsWith(literal, this.offset))
    );
  }

  accept(literal: string): boolean {
    if (!this.sees(literal)) return false;
    this.offset += literal.length;
    return true;
  }

  expect(literal: string, hint?: string): void {
    if (!this.accept(literal)) this.expected(`'${literal}'`, hint);
  }

  /** Takes a line end. The end of the file counts as one. */
  acceptLineEnd(): boolean {
    const code = this.peek();
    if (code === LINE_FEED || code === CARRIAGE_RETURN) this.offset++;
    else if (code >= 0) return false;
    return true;
  }

  /** The longest run of the class's characters; empty if there is none. */
  word(characters: CharacterClass): string {
    this.peek();
    const { text, offset: start } = this;
    let end = start;
    for (; end < text.length; end++) {
      const code = text.charCodeAt(end);
      if (code < 128 ? !characters[code] : !characters[128] || code === NO_BREAK_SPACE) break;
    }
    this.offset = end;
    return text.slice(start, end);
  }

  expectWord(characters: CharacterClass, what: string): string {
    return this.word(characters) || this.expected(what);
  }

  /** Takes what a sticky (`y`) pattern matches here. */
  match(pattern: RegExp): string | undefined {
    this.peek();
    pattern.lastIndex = this.offset;
    if (!pattern.test(this.text)) return undefined;
    const start = this.offset;
    this.offset = pattern.lastIndex;
    return this.text.slice(start, this.offset);
  }

  /** Takes `open`…`close` and gives the text between them, or undefined if `open` is not next. */
  between(open: string, close = open): string | undefined {
    if (!this.sees(open)) return undefined;
    const start = this.offset + open.length;
    const end = this.text.indexOf(close, start);
    if (end < 0) this.fail(`this ${open} is never closed by ${close}`);
    this.offset = end + close.length;
    return this.text.slice(start, end);
  }

  /** Brackets a recursive step, so that deep nesting is refused before the stack runs out. */
  enter(): void {
    if (++this.depth > 64) checkLimit('nesting', this.depth, this.location());
  }

  leave(): void {
    this.depth--;
  }

  expected(what: string, hint?: string): never {
    const code = this.peek();
    const token = /^[\w$]+|^[^]/u.exec(this.text.slice(this.offset, this.offset + 40))?.[0];
    const atLineEnd = code === LINE_FEED || code === CARRIAGE_RETURN;
    const found = code < 0 ? 'the end of the file' : atLineEnd ? 'the end of the line' : `'${token}'`;
    return this.fail(`expected ${what}, but found ${found}`, hint);
  }

  fail(message: string, hint?: string): never {
    return fail('syntax', message, { file: this.file, offset: this.offset }, hint);
  }

  /** The offset after the comment or continuation that starts at `offset`; `offset` itself if none does. */
  private endOfComment(offset: number, code: number): number {
    const { text, syntax } = this;
    let end = offset;
    if (code === BACKSLASH) {
      if (!syntax.lineContinuation) return offset;
      do end++;
      while (text.charCodeAt(end) === SPACE || text.charCodeAt(end) === TAB);
      const lineEnd = end;
      if (text.charCodeAt(end) === CARRIAGE_RETURN) end++;
      if (text.charCodeAt(end) === LINE_FEED) end++;
      return end > lineEnd ? end : offset;
    }
    if (syntax.blockComments && code === SLASH && text.charCodeAt(offset + 1) === STAR) {
      end = text.indexOf('*/', offset + 2);
      this.offset = offset;
      return end < 0 ? this.fail('this comment is never closed') : end + 2;
    }
    if (syntax.lineComment === undefined || !text.startsWith(syntax.lineComment, offset)) return offset;
    while (end < text.length && text.charCodeAt(end) !== LINE_FEED && text.charCodeAt(end) !== CARRIAGE_RETURN) end++;
    return end;
  }
}
