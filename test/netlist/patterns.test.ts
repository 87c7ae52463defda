import { expect, test } from 'vitest';
import { matchesPattern, nameMatcher } from '../../src/netlist/patterns.js';
import { seededRandom } from '../support/random.js';

test('agrees with a regular expression', () => {
  const { below, pick } = seededRandom(1);
  const word = (letters: string) => Array.from({ length: below(7) }, () => pick([...letters])).join('');
  for (let run = 0; run < 3000; run++) {
    const [pattern, name] = [word('ab*?'), word('ab')];
    const expression = new RegExp(`^${pattern.replaceAll('?', '.').replaceAll('*', '.*')}$`);
    expect(matchesPattern(pattern, name), `${pattern} ${name}`).toBe(expression.test(name));
  }
});

test('brackets and dots are literal', () => {
  const matches = nameMatcher(['cpu.sum[?]', 'a[1]']);
  expect(['cpu.sum[3]', 'cpu_sum[3]', 'cpu.sum3', 'a[1]', 'a1'].filter(matches)).toEqual(['cpu.sum[3]', 'a[1]']);
});

test('many stars do not make it hang', () => {
  expect(matchesPattern(`${'*a'.repeat(40)}b`, 'a'.repeat(2000))).toBe(false);
});
