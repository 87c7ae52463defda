/** JSON with places. `JSON.parse` has none, and it moves keys such as "22" to the front, which would reorder ports. */
import { fail } from '../../diagnostics/diagnostic.js';
import type { Location, SourceFile } from '../../diagnostics/source.js';
import { Scanner } from '../text/scanner.js';

export type Json = JsonObject | Json[] | string | number | boolean | null;

export class JsonObject {
  readonly members = new Map<string, Json>();

  constructor(readonly location: Location) {}

  /** The member that is an object; an empty one if it is absent. */
  object(name: string): JsonObject {
    const member = this.members.get(name) ?? new JsonObject(this.location);
    return member instanceof JsonObject ? member : this.wrong(name, 'an object');
  }

  /** The members, each of which must be an object. */
  objects(): [string, JsonObject][] {
    return Array.from(this.members.keys(), (name) => [name, this.object(name)]);
  }

  string(name: string): string {
    const member = this.members.get(name);
    return typeof member === 'string' && member !== '' ? member : this.wrong(name, 'a string');
  }

  wrong(name: string, what: string): never {
    return fail('syntax', `"${name}" here must be ${what}`, this.location);
  }
}

const SCALAR = /-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?|true|false|null/y;

function readString(scanner: Scanner): string {
  if (!scanner.sees('"')) scanner.expected('a string in double quotes');
  const { text, offset: start } = scanner;
  let end = start + 1;
  let plain = true;
  for (; text[end] !== '"'; end++) {
    if (end >= text.length || text[end] === '\n') scanner.fail('this string is never closed');
    if (text[end] !== '\\') continue;
    plain = false;
    end++;
  }
  try {
    const value = plain ? text.slice(start + 1, end) : (JSON.parse(text.slice(start, end + 1)) as string);
    scanner.offset = end + 1;
    return value;
  } catch {
    return scanner.fail('this string has an escape that JSON does not know');
  }
}

function readList(scanner: Scanner, close: string, readItem: () => void): void {
  scanner.offset++;
  if (scanner.accept(close)) return;
  scanner.enter();
  do readItem();
  while (scanner.accept(','));
  scanner.leave();
  if (!scanner.accept(close)) scanner.expected(`',' or '${close}'`);
}

function readValue(scanner: Scanner): Json {
  if (scanner.sees('"')) return readString(scanner);
  if (scanner.sees('[')) {
    const items: Json[] = [];
    readList(scanner, ']', () => items.push(readValue(scanner)));
    return items;
  }
  if (!scanner.sees('{'))
    return JSON.parse(scanner.match(SCALAR)?.replace(/^(-?)0+\B/, '$1') ?? scanner.expected('a value')) as Json;
  const object = new JsonObject(scanner.location());
  readList(scanner, '}', () => {
    const location = scanner.location();
    const name = readString(scanner);
    if (object.members.has(name)) fail('duplicate-name', `"${name}" is given twice`, location);
    scanner.expect(':');
    object.members.set(name, readValue(scanner));
  });
  return object;
}

export function parseJson(file: SourceFile): Json {
  // Yosys puts comments in its AIG models.
  const scanner = new Scanner(file, { blockComments: true });
  const value = readValue(scanner);
  return scanner.atEnd() ? value : scanner.expected('the end of the file');
}
