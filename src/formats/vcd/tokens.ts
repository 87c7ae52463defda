import { fail } from '../../diagnostics/diagnostic.js';
import type { Location, SourceFile } from '../../diagnostics/source.js';
import { pathOf, piecesOf, type TextInput } from '../text/stream.js';

/** A VCD is words between blanks, wherever its lines break. */
export class Tokens {
  private file: SourceFile;
  private start = 0;
  private offset = 0;
  private readonly pieces: Generator<SourceFile, void>;

  constructor(input: TextInput) {
    this.pieces = piecesOf(input);
    this.file = { path: pathOf(input), text: '' };
  }

  /** Empty at the end of the file. */
  next(): string {
    for (;;) {
      const { text } = this.file;
      let at = this.offset;
      while (at < text.length && text.charCodeAt(at) <= 32) at++;
      if (at < text.length) {
        this.start = at;
        while (at < text.length && text.charCodeAt(at) > 32) at++;
        this.offset = at;
        return text.slice(this.start, at);
      }
      const { value } = this.pieces.next();
      if (!value) return '';
      this.file = value;
      this.start = this.offset = 0;
    }
  }

  /** The words up to `$end`. Only the first few are kept, since a comment may be of any length. */
  section(keyword: string): string[] {
    const location = this.location();
    const words: string[] = [];
    for (let word = this.next(); word !== '$end'; word = this.next()) {
      if (word === '') fail('syntax', `this ${keyword} has no $end`, location, 'the file may have been cut short');
      if (words.length < 16) words.push(word);
    }
    return words;
  }

  /** Of the last word. */
  location(): Location {
    return { file: this.file, offset: this.start };
  }

  close(): void {
    this.pieces.return();
  }
}
