/** STIL (IEEE 1450) as a tree of statements, with no meaning given to them yet. */
import { fail } from '../../diagnostics/diagnostic.js';
import type { Location, SourceFile } from '../../diagnostics/source.js';
import { characterClass, Scanner } from '../text/scanner.js';

/** `words ;`, `words { block }`, `name = value ;` or `name = value { block }`. Labels and annotations are dropped. */
export interface Statement {
  /** Names come without their double quotes; expressions keep their single ones. */
  readonly words: readonly string[];
  /** What follows `=`, split at blanks. */
  readonly value?: readonly string[];
  readonly block: readonly Statement[];
  readonly location: Location;
}

const WORD = characterClass(/[^\s;:={}"'/]/);
const SELECT = /\[\s*\d+\s*(\.\.\s*\d+\s*)?\]/y;
const NO_BLOCK: readonly Statement[] = [];

/** The next word, name or expression; undefined at punctuation. */
export function nextWord(scanner: Scanner, characters = WORD): string | undefined {
  const expression = scanner.between("'");
  if (expression !== undefined) return `'${expression}'`;
  let name = scanner.between('"');
  if (name === undefined) return scanner.word(characters) || (scanner.accept('/') ? '/' : undefined);
  while (scanner.text.startsWith('."', scanner.offset) && scanner.accept('.')) name += `.${scanner.between('"')}`;
  return scanner.text[scanner.offset] === '[' ? name + (scanner.match(SELECT) ?? '') : name;
}

function readWords(scanner: Scanner): string[] {
  const words: string[] = [];
  for (let word; (word = nextWord(scanner)) !== undefined;) words.push(word);
  return words;
}

function readStatements(scanner: Scanner, opening?: Location): Statement[] {
  const statements: Statement[] = [];
  while (!(opening ? scanner.accept('}') : scanner.atEnd())) {
    if (scanner.atEnd()) fail('syntax', 'this block is never closed', opening, 'the file may have been cut short');
    const location = scanner.location();
    const words = readWords(scanner);
    if (scanner.accept(':') || scanner.between('{*', '*}') !== undefined) continue;
    if (words.length === 0 && scanner.accept(';')) continue;
    if (words.length === 0) scanner.expected('a statement');
    const value = scanner.accept('=') ? readWords(scanner) : undefined;
    let block = NO_BLOCK;
    if (scanner.accept('{')) {
      scanner.enter();
      block = readStatements(scanner, location);
      scanner.leave();
    } else scanner.expect(';');
    statements.push({ words, value, block, location });
  }
  return statements;
}

export function parseStil(file: SourceFile): Statement[] {
  const scanner = new Scanner(file, { lineComment: '//', blockComments: true });
  if (!scanner.sees('STIL')) scanner.expected("'STIL 1.0;', with which a STIL file starts");
  return readStatements(scanner);
}

/** The statements that start with any of these keywords. */
export function named(statements: readonly Statement[], ...keywords: string[]): Statement[] {
  return statements.filter(({ words }) => keywords.includes(words[0]));
}

export function refuse({ words, location }: Statement, hint?: string): never {
  return fail('unsupported-stil', `'${words[0]}' is not supported here`, location, hint);
}
