import { fail } from '../../diagnostics/diagnostic.js';
import { checkLimit } from '../../diagnostics/limits.js';
import type { Location } from '../../diagnostics/source.js';
import { ONE, X, Z, ZERO, type Value } from '../../netlist/values.js';
import type { Bits, Constant, Shape } from './syntax.js';

export const INTEGER: Shape = { width: 32, signed: true };

const DIGIT_BITS = new Map([
  ['b', 1],
  ['o', 3],
  ['h', 4],
]);

export function knownBits(value: bigint, { width, signed }: Shape, sized = true): Bits {
  return { width, signed, sized, value: BigInt.asUintN(width, value), unknown: 0n };
}

/** A number with no base, such as `12` or `1.5e3`. */
export function plainLiteral(text: string, location: Location): Constant {
  const digits = text.replaceAll('_', '');
  if (/[.e]/i.test(digits)) return Number(digits);
  checkLimit('busWidth', digits.length * 3, location);
  const value = BigInt(digits);
  return knownBits(
    value,
    digits.length < 10 ? INTEGER : { width: Math.max(32, value.toString(2).length + 1), signed: true },
    false,
  );
}

/** A number such as `'hx0`, with the size that came before it, if one did. */
export function basedLiteral(size: string | undefined, text: string, location: Location): Bits {
  const [, sign, base, digits] = /^'(s?)(.)(.*)$/.exec(text.toLowerCase().replace(/[\s_]/g, ''))!;
  checkLimit('busWidth', digits.length, location);
  const digitBits = DIGIT_BITS.get(base) ?? 1;
  const invalid = (): never => fail('syntax', `${size ?? ''}${text.slice(0, 40)} is not a valid number`, location);
  const expand = (digit: string): string => {
    if ('xz?'.includes(digit)) return (digit === 'x' ? 'x' : 'z').repeat(digitBits);
    const value = parseInt(digit, 2 ** digitBits);
    return Number.isNaN(value) ? invalid() : value.toString(2).padStart(digitBits, '0');
  };
  const binary = base === 'd' && /^\d/.test(digits) ? BigInt(digits).toString(2) : digits.replace(/./g, expand);
  const width = size === undefined ? Math.max(32, binary.length) : Number(size.replaceAll('_', ''));
  if (binary === '' || width === 0 || !Number.isInteger(width)) invalid();
  checkLimit('busWidth', width, location);
  // Padding is done on the masks, so that a wide literal costs no more than its bits.
  const padding = width > binary.length && binary[0] > '1' ? -1n << BigInt(binary.length) : 0n;
  const value = BigInt(`0b${binary.replaceAll('x', '1').replaceAll('z', '0')}`) | (binary[0] === 'x' ? padding : 0n);
  const unknown = BigInt(`0b${binary.replaceAll('1', '0').replace(/[xz]/g, '1')}`) | padding;
  return {
    width,
    signed: sign === 's',
    sized: size !== undefined,
    value: BigInt.asUintN(width, value),
    unknown: BigInt.asUintN(width, unknown),
  };
}

/** A string is a vector of eight bits a character. */
export function stringLiteral(text: string): Bits {
  const hex = Buffer.from(text.slice(1, -1)).toString('hex') || '00';
  return knownBits(BigInt(`0x${hex}`), { width: hex.length * 4, signed: false });
}

/** Cuts or extends. The top bit is repeated if it is a sign, or the X or Z of an unsized number. */
export function resized(bits: Bits, { width, signed }: Shape): Bits {
  const repeats = signed || (!bits.sized && bits.unknown >> BigInt(bits.width - 1) !== 0n);
  const fit = (mask: bigint): bigint => BigInt.asUintN(width, repeats ? BigInt.asIntN(bits.width, mask) : mask);
  return { width, signed, sized: bits.sized, value: fit(bits.value), unknown: fit(bits.unknown) };
}

/** Left to right. */
export function valuesOf({ width, value, unknown }: Bits): Value[] {
  const ones = value.toString(2).padStart(width, '0');
  const unknowns = unknown.toString(2).padStart(width, '0');
  return Array.from(ones, (bit, index) => (unknowns[index] === '1' ? (bit === '1' ? X : Z) : bit === '1' ? ONE : ZERO));
}
