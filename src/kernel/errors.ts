export type SimulationErrorCode = 'usage' | 'failure' | 'zero-time-loop' | 'unpredictable';

/** What the kernel throws. For a `failure`, `cause` is the exception that the model threw. */
export class SimulationError extends Error {
  override readonly name = 'SimulationError';
  /** The simulated time; undefined for a wrong argument. */
  readonly time: number | undefined;
  /** Who failed, who keeps running in a zero-time loop, or the cycle of influence in its order. */
  readonly names: readonly string[];

  constructor(
    readonly code: SimulationErrorCode,
    message: string,
    details: { time?: number; names?: readonly string[]; cause?: unknown } = {},
  ) {
    super(message, 'cause' in details ? { cause: details.cause } : undefined);
    this.time = details.time;
    this.names = details.names ?? [];
  }
}

export function misuse(message: string): never {
  throw new SimulationError('usage', message);
}

/** Refuses an argument, saying what was wanted. */
export function refuse(what: string, wanted: string, value: unknown): never {
  return misuse(`${what} must be ${wanted}, not ${typeof value === 'string' ? `'${value}'` : String(value)}`);
}

export function requireWhole(what: string, value: number, least: number, most = Number.MAX_SAFE_INTEGER): number {
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  const range = most === Number.MAX_SAFE_INTEGER ? `, ${least} or more` : ` from ${least} to ${most}`;
  return refuse(what, `a whole number${range}`, value);
}

export function requirePositive(what: string, value: number): number {
  return Number.isFinite(value) && value > 0 ? value : refuse(what, 'a finite number above 0', value);
}

export function requireFinite(what: string, value: number): number {
  return Number.isFinite(value) ? value : refuse(what, 'a finite number', value);
}

export function requireFraction(what: string, value: number): number {
  return typeof value === 'number' && value >= 0 && value <= 1 ? value : refuse(what, 'from 0 to 1', value);
}

export function requireOneOf<Name extends string>(what: string, value: Name, names: readonly Name[]): Name {
  return names.includes(value) ? value : refuse(what, `one of ${names.join(', ')}`, value);
}
