/** Reads a JSON object that is too long for one string, a member or a list item at a time. */
import { fail } from '../diagnostics/diagnostic.js';
import { checkLimit } from '../diagnostics/limits.js';
import type { Location } from '../diagnostics/source.js';
import { startOf } from '../formats/text/read.js';
import { pathOf, piecesOf, type TextInput } from '../formats/text/stream.js';

export interface MemberVisitor {
  /** The member whose items go to `item`. It reaches `member` as an empty list. */
  readonly list: string;
  member(name: string, value: unknown, location: Location): void;
  item(value: unknown, location: Location): void;
}

const [QUOTE, BACKSLASH, COMMA, OPEN_OBJECT, CLOSE_OBJECT, OPEN_LIST, CLOSE_LIST, SPACE] = Array.from(
  '"\\,{}[] ',
  (character) => character.charCodeAt(0),
);

/** Only finds where the members and items end; `JSON.parse` reads and checks each. */
export function readMembers(input: TextInput, visitor: MemberVisitor): void {
  const listStart = new RegExp(`^\\s*"${visitor.list}"\\s*:\\s*$`);
  let [depth, inList, hasEnded, isFirst] = [0, false, false, true];
  /** The member or item that is being read: where it starts, and its text from earlier pieces. */
  let location: Location | undefined;
  let carried = '';
  let end = startOf(pathOf(input));

  for (const file of piecesOf(input)) {
    const { text } = file;
    let start = 0;
    const finishPart = (offset: number, closes: boolean): void => {
      const part = carried + text.slice(start, offset);
      const here = location ?? { file, offset };
      if (location === undefined && !(closes && isFirst)) fail('syntax', 'a value is missing here', here);
      if (location && inList) visitor.item(parse(part, here), here);
      else if (location) visitor.member(...Object.entries(parse(`{${part}}`, here) as object)[0], here);
      [carried, start, location, isFirst] = ['', offset + 1, undefined, false];
    };
    for (let offset = 0; offset < text.length; offset++) {
      const code = text.charCodeAt(offset);
      if (code <= SPACE) continue;
      if (depth === 0) {
        if (hasEnded || code !== OPEN_OBJECT)
          fail('syntax', hasEnded ? 'expected the end of the file' : "expected the '{' of a result in JSON", {
            file,
            offset,
          });
        [depth, start] = [1, offset + 1];
      } else if (depth === (inList ? 2 : 1) && (code === COMMA || code === (inList ? CLOSE_LIST : CLOSE_OBJECT))) {
        finishPart(offset, code !== COMMA);
        if (code === COMMA) continue;
        if (inList) [carried, location] = [`"${visitor.list}":[]`, { file, offset }];
        [depth, hasEnded, inList] = [depth - 1, !inList, false];
      } else if (code === OPEN_LIST && depth === 1 && listStart.test(carried + text.slice(start, offset))) {
        [depth, inList, isFirst, carried, start, location] = [2, true, true, '', offset + 1, undefined];
      } else {
        location ??= { file, offset };
        if (code === QUOTE) offset = endOfString(text, offset);
        else if (code === OPEN_OBJECT || code === OPEN_LIST) depth++;
        else if ((code === CLOSE_OBJECT || code === CLOSE_LIST) && --depth < (inList ? 2 : 1))
          fail('syntax', `this '${text[offset]}' closes nothing`, { file, offset });
      }
    }
    if (location) carried += text.slice(start);
    checkLimit('fileBytes', carried.length, location);
    end = { file, offset: text.trimEnd().length };
  }
  if (!hasEnded) fail('syntax', 'the file ends too soon', end, 'it was cut short, or is still being written');
}

/** A string that is not closed runs to the end of the piece, and fails to parse. */
function endOfString(text: string, opening: number): number {
  let offset = opening + 1;
  while (offset < text.length && text.charCodeAt(offset) !== QUOTE)
    offset += text.charCodeAt(offset) === BACKSLASH ? 2 : 1;
  return offset;
}

function parse(text: string, location: Location): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return fail('syntax', 'what starts here is not valid JSON', location);
  }
}
