/** The four values of a line. They fit two bits, so several pack into one word. */
export const ZERO = 0;
export const ONE = 1;
export const X = 2;
export const Z = 3;

/** One of `ZERO`, `ONE`, `X` and `Z`. A plain number, because values live in byte arrays. */
export type Value = number;

export const VALUE_CHARACTERS = '01XZ';

export function invert(value: Value): Value {
  return value < X ? value ^ 1 : X;
}

/** What a gate's input makes of a value: Z is as unknown as X. */
export function sensed(value: Value): Value {
  return value < X ? value : X;
}

/** The value when either of the two may hold. */
export function either(first: Value, second: Value): Value {
  return first === second ? first : X;
}

export function and(first: Value, second: Value): Value {
  return first === ZERO || second === ZERO ? ZERO : first === ONE && second === ONE ? ONE : X;
}

export function or(first: Value, second: Value): Value {
  return first === ONE || second === ONE ? ONE : first === ZERO && second === ZERO ? ZERO : X;
}

export function xor(first: Value, second: Value): Value {
  return first < X && second < X ? first ^ second : X;
}

/** The value that a character stands for, in either case; -1 for any other character. */
export function parseValue(character: string): Value {
  return character.length === 1 ? VALUE_CHARACTERS.indexOf(character.toUpperCase()) : -1;
}

const CODES = Buffer.from(VALUE_CHARACTERS);
let scratch = Buffer.alloc(256);

export function formatValues(values: ArrayLike<Value>): string {
  const { length } = values;
  if (length > scratch.length) scratch = Buffer.alloc(length);
  const bytes = scratch;
  for (let index = 0; index < length; index++) bytes[index] = CODES[values[index]];
  return bytes.toString('latin1', 0, length);
}
