import { fail } from '../diagnostics/diagnostic.js';

/** The parsed command line. Every value arrives as text, and is checked here as it is taken. */
export class Flags {
  constructor(private readonly values: Readonly<Record<string, unknown>>) {}

  isSet(name: string): boolean {
    return this.values[name] === true;
  }

  /** For a flag that may be repeated, or the positional arguments. */
  texts(name: string): string[] {
    return [this.values[name] ?? []].flat().map(String);
  }

  /** yargs has checked a flag's choices, so `Choice` may narrow the type to them. */
  text<Choice extends string = string>(name: string): Choice | undefined {
    const values = new Set(this.texts(name));
    if (values.size > 1) fail('usage', `--${name} is given twice, as ${[...values].join(' and ')}`);
    const [value] = values;
    if (value === '') fail('usage', `--${name} needs a value`);
    return value as Choice | undefined;
  }

  /** Takes `20000`, `20_000`, `2e4`, `20k` and `4M`. */
  wholeNumber(name: string, least = 1): number | undefined {
    const text = this.text(name);
    if (text === undefined) return undefined;
    const match = /^(\d[\d_]*(?:\.\d+)?(?:e\d+)?)([kM]?)$/.exec(text);
    const value = match
      ? Number(match[1].replaceAll('_', '')) * { '': 1, k: 1e3, M: 1e6 }[match[2] as '' | 'k' | 'M']
      : NaN;
    return Number.isSafeInteger(value) && value >= least
      ? value
      : fail('usage', `--${name} takes a whole number from ${least} up, not '${text}'`);
  }

  percentage(name: string): number | undefined {
    const text = this.text(name);
    if (text === undefined) return undefined;
    const value = /^(\d+\.?\d*|\.\d+)%?$/.test(text) ? parseFloat(text) : NaN;
    return value <= 100 ? value : fail('usage', `--${name} takes a percentage from 0 to 100, not '${text}'`);
  }

  /** For repeated `NAME=VALUE`. Without a `fallback`, the value is required. */
  assignments(name: string, fallback?: string): Record<string, string> {
    return Object.fromEntries(
      this.texts(name).map((text) => {
        const [, key, value = fallback] = /^([^=]+)(?:=(.*))?$/s.exec(text) ?? [];
        return key && value !== undefined ? [key, value] : fail('usage', `--${name} takes NAME=VALUE, not '${text}'`);
      }),
    );
  }
}
