/** Wildcards for names: `*` is any run of characters, dots too, and `?` is one. All else, brackets too, is literal. */

/** Goes back only to the last star, so no pattern can take exponential time as a regular expression could. */
export function matchesPattern(pattern: string, name: string): boolean {
  let at = 0;
  let star = -1;
  let resume = 0;
  for (let index = 0; index < name.length;) {
    if (pattern[at] === '*') {
      star = at++;
      resume = index;
    } else if (pattern[at] === '?' || pattern[at] === name[index]) {
      at++;
      index++;
    } else if (star >= 0) {
      at = star + 1;
      index = ++resume;
    } else return false;
  }
  while (pattern[at] === '*') at++;
  return at === pattern.length;
}

/** A test for names that match any of the patterns. */
export function nameMatcher(patterns: readonly string[]): (name: string) => boolean {
  const exact = new Set(patterns);
  const wild = patterns.filter((pattern) => /[*?]/.test(pattern));
  return (name) => exact.has(name) || wild.some((pattern) => matchesPattern(pattern, name));
}
