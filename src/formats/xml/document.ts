/** Turns XML text into a tree whose elements and attributes are all known and all located. */
import xml2js from 'xml2js';
import { fail, GatewheelError } from '../../diagnostics/diagnostic.js';
import type { Location, SourceFile } from '../../diagnostics/source.js';
import { listed, suggestion } from '../../diagnostics/wording.js';
import { checkEscapes } from '../boolean-function.js';
import { ROOTS, VERSION, VOCABULARY } from './vocabulary.js';

/** An attribute's value or an element's content, and where it starts. */
export interface Text {
  readonly text: string;
  readonly location: Location;
}

export interface XmlElement {
  readonly tag: string;
  readonly location: Location;
  readonly attributes: ReadonlyMap<string, Text>;
  content: Text;
  readonly children: XmlElement[];
}

interface OpenTag {
  readonly name: string;
  readonly attributes: Record<string, string>;
}

/** The part of xml2js's tokenizer that knows positions. */
interface Tokenizer {
  readonly position: number;
  readonly startTagPosition: number;
  onopentag(tag: OpenTag): void;
  onclosetag(): void;
  ontext(text: string): void;
  oncdata(text: string): void;
  oncomment(text: string): void;
  ondoctype(): void;
  onerror(error: Error): void;
}

const ATTRIBUTE = /\s([^\s=]+)\s*=\s*(?:"([^"]*)"|'([^']*)')/dg;

function hintFor(name: string, known: readonly string[]): string | undefined {
  return suggestion(name, known) ?? (known.length > 0 ? `use ${listed(known, 20)}` : undefined);
}

/** The tokenizer drops a repeated attribute and locates none, so the start tag's own text is gone over again. */
function readAttributes({ name: tag, attributes: values }: OpenTag, start: Location, end: number): Map<string, Text> {
  const { required, optional } = VOCABULARY.get(tag)!;
  const attributes = new Map<string, Text>();
  const at = (index: number): Location => ({ file: start.file, offset: start.offset + index });
  for (const { 1: name, indices } of start.file.text.slice(start.offset, end).matchAll(ATTRIBUTE)) {
    const location = at(indices![1]![0]);
    if (attributes.has(name)) fail('syntax', `the attribute '${name}' is given twice`, location);
    if (!required.includes(name) && !optional.includes(name)) {
      const known = [...required, ...optional].filter((other) => !other.includes(':'));
      fail('unknown-attribute', `<${tag}> has no attribute '${name}'`, location, hintFor(name, known));
    }
    checkEscapes(values[name], location);
    attributes.set(name, { text: values[name], location: at((indices![2] ?? indices![3]!)[0]) });
  }
  const missing = required.find((name) => !attributes.has(name));
  if (missing) {
    const hint = missing === 'version' ? `add version="${VERSION}"` : undefined;
    fail('missing-attribute', `<${tag}> needs the attribute '${missing}'`, start, hint);
  }
  return attributes;
}

function checkTag({ name, attributes }: OpenTag, parent: XmlElement | undefined, location: Location): void {
  const allowed = parent ? VOCABULARY.get(parent.tag)!.children : ROOTS;
  if (!allowed.includes(name)) {
    const place = parent ? `inside <${parent.tag}>` : 'the root element';
    fail('unknown-element', `<${name}> cannot be ${place}`, location, hintFor(name, allowed));
  }
  // Before the attributes are judged: a later version may have more.
  if (!parent && attributes.version !== undefined && attributes.version !== VERSION) {
    const message = `this file is version '${attributes.version}', and this gatewheel reads version ${VERSION}`;
    fail('unknown-version', message, location, 'a later gatewheel may read it');
  }
}

/** xml2js's own result loses the order and the places of elements, so the tree is built from its events. */
export function parseDocument(file: SourceFile): XmlElement {
  const parser = new xml2js.Parser();
  const tokenizer = (parser as unknown as { saxParser: Tokenizer }).saxParser;
  const at = (offset: number): Location => ({ file, offset: Math.max(0, offset) });
  const open: XmlElement[] = [];
  let root: XmlElement | undefined;
  let tagEnd = 0;

  function malformed(error: Error): never {
    const reason = error.message.split('\n')[0].replace(/^./, (first) => first.toLowerCase());
    const hint = /entity/.test(reason)
      ? "XML needs &amp; for '&'; in a function, '*' is AND too"
      : /close tag|unclosed/.test(reason) && open.length > 0
        ? `<${open.at(-1)!.tag}> is still open: end it with '/>' or </${open.at(-1)!.tag}>`
        : undefined;
    return fail('syntax', `this is not well-formed XML: ${reason}`, at(tokenizer.position - 1), hint);
  }

  tokenizer.onerror = malformed;
  tokenizer.ondoctype = () => fail('syntax', 'a DOCTYPE is not allowed here', at(tokenizer.startTagPosition - 1));
  tokenizer.onopentag = (tag) => {
    const location = at(tokenizer.startTagPosition - 1);
    const parent = open.at(-1);
    if (root && !parent) fail('syntax', `a file has one root element, and <${root.tag}> has ended`, location);
    if (parent && VOCABULARY.get(parent.tag)!.children.length === 0) {
      const hint = `end <${parent.tag}> first, with '/>' or </${parent.tag}>`;
      fail('unknown-element', `<${tag.name}> cannot be inside <${parent.tag}>`, location, hint);
    }
    checkTag(tag, parent, location);
    tagEnd = tokenizer.position;
    const attributes = readAttributes(tag, location, tagEnd);
    const element = { tag: tag.name, location, attributes, content: { text: '', location: at(tagEnd) }, children: [] };
    if (parent) parent.children.push(element);
    else root = element;
    open.push(element);
  };
  tokenizer.onclosetag = () => {
    open.pop();
    tagEnd = tokenizer.position;
  };
  tokenizer.ontext = tokenizer.oncdata = (text) => {
    const element = open.at(-1);
    if (element && VOCABULARY.get(element.tag)!.text) {
      element.content = { ...element.content, text: element.content.text + text };
    } else if (text.trim() !== '') {
      const start = Math.max(tagEnd, file.text.indexOf(text.trim(), tagEnd));
      fail('syntax', 'text is not allowed here', at(start), 'a comment is written <!-- like this -->');
    }
  };
  // Blanks in a comment's place keep the positions of the rows after it.
  tokenizer.oncomment = (text) => tokenizer.ontext(' '.repeat(`<!--${text}-->`.length));
  try {
    parser.parseString(file.text);
  } catch (error) {
    if (error instanceof GatewheelError) throw error;
    malformed(error as Error);
  }
  return root ?? fail('syntax', 'expected <netlist> or <library>, but the file has no element', at(0));
}

/** The value of an attribute that the vocabulary requires. */
export function required(element: XmlElement, name: string): Text {
  return element.attributes.get(name)!;
}

/** The value of an attribute that takes one of a few words, if it is given. */
export function choice<Word extends string>(
  element: XmlElement,
  name: string,
  words: readonly Word[],
): Word | undefined {
  const value = element.attributes.get(name);
  if (value === undefined) return undefined;
  const word = words.find((candidate) => candidate.toLowerCase() === value.text.trim().toLowerCase());
  return word ?? fail('bad-value', `'${name}' cannot be '${value.text}'`, value.location, hintFor(value.text, words));
}

export function flag(element: XmlElement, name: string): boolean {
  return choice(element, name, ['true', 'false']) === 'true';
}

/** The matches of a global pattern, each with its place. */
export function pieces({ text, location }: Text, pattern: RegExp): Text[] {
  return Array.from(text.matchAll(pattern), (match) => ({
    text: match[0],
    location: { file: location.file, offset: location.offset + match.index },
  }));
}

export function after({ text, location }: Text, count: number): Text {
  return { text: text.slice(count), location: { file: location.file, offset: location.offset + count } };
}

/** The rows of a table, each ended by its line or by a semicolon. */
export function rowsOf(table: XmlElement): Text[] {
  return pieces(table.content, /[^\s;][^\r\n;]*/g);
}
