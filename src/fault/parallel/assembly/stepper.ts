/**
 * One frame of the good circuit, from the program of ../stepper.ts. Each literal has a byte with its two rails,
 * so a step is an AND of two bytes, and stores the result beside its inverse.
 */

/** Sixteen bits for each case: by rails, and by value, the bytes of a literal and its inverse. */
const PAIR_OF_RAILS: u64 = 0x0003_0202_0000_0300;
const PAIR_OF_VALUE: u64 = 0x0202_0202_0003_0300;
/** Eight bits for each case: by rails, the value. */
const VALUE_OF_RAILS: u32 = 0x01_02_00_00;

/** `sources` has a value for each source. The program is pairs of addresses, and the results follow the sources. */
export function step(sources: usize, sourceCount: u32, pairs: usize, program: usize, programEnd: usize): void {
  for (const end = sources + sourceCount; sources < end; sources++, pairs += 2)
    store<u16>(pairs, u16(PAIR_OF_VALUE >> (u32(load<u8>(sources)) << 4)));
  for (; program < programEnd; program += 32, pairs += 8) {
    store<u16>(pairs, Step.product(program), 0);
    store<u16>(pairs, Step.product(program + 8), 2);
    store<u16>(pairs, Step.product(program + 16), 4);
    store<u16>(pairs, Step.product(program + 24), 6);
  }
}

class Step {
  @inline static product(operands: usize): u16 {
    return u16(PAIR_OF_RAILS >> (u32(load<u8>(load<usize>(operands)) & load<u8>(load<usize>(operands, 4))) << 4));
  }
}

/** Writes the value at each address in a list. */
export function gather(addresses: usize, count: u32, values: usize): void {
  for (const end = values + count; values < end; values++, addresses += 4)
    store<u8>(values, VALUE_OF_RAILS >> (u32(load<u8>(load<usize>(addresses))) << 3));
}
