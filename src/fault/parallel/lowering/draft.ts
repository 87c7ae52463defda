import { AND, BUFFER, FALSE, MUX, SOURCE, TRUE, XOR } from '../layout.js';

/** A network while it is built, with a buffer for every pin. Each method gives a literal. */
export class Draft {
  operations: Uint8Array;
  operands: Int32Array;
  count = 0;

  constructor(capacity: number) {
    this.operations = new Uint8Array(capacity);
    this.operands = new Int32Array(3 * capacity);
  }

  source(): number {
    return this.add(SOURCE, FALSE, FALSE, FALSE);
  }

  buffer(operand: number): number {
    return this.add(BUFFER, operand, FALSE, FALSE);
  }

  and(first: number, second: number): number {
    if (first === FALSE || second === FALSE) return FALSE;
    if (first === TRUE) return second;
    return second === TRUE ? first : this.add(AND, first, second, FALSE);
  }

  or(first: number, second: number): number {
    return this.and(first ^ 1, second ^ 1) ^ 1;
  }

  xor(first: number, second: number): number {
    return first <= TRUE || second <= TRUE ? first ^ second : this.add(XOR, first, second, FALSE);
  }

  mux(select: number, whenZero: number, whenOne: number): number {
    if (select === FALSE || whenZero === whenOne) return whenZero;
    if (select === TRUE) return whenOne;
    if (whenZero === (whenOne ^ 1)) return this.xor(select, whenZero);
    if (whenZero <= TRUE) return whenZero === TRUE ? this.or(select ^ 1, whenOne) : this.and(select, whenOne);
    if (whenOne <= TRUE) return whenOne === TRUE ? this.or(select, whenZero) : this.and(select ^ 1, whenZero);
    return this.add(MUX, select, whenZero, whenOne);
  }

  private add(operation: number, first: number, second: number, third: number): number {
    if (this.count === this.operations.length) this.grow();
    const node = this.count++;
    const { operands } = this;
    this.operations[node] = operation;
    operands[3 * node] = first;
    operands[3 * node + 1] = second;
    operands[3 * node + 2] = third;
    return 2 * node;
  }

  private grow(): void {
    const { operations, operands } = this;
    this.operations = new Uint8Array(2 * operations.length);
    this.operations.set(operations);
    this.operands = new Int32Array(2 * operands.length);
    this.operands.set(operands);
  }
}
