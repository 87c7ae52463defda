import { diagnostic, type Diagnostic } from '../../diagnostics/diagnostic.js';
import type { Location } from '../../diagnostics/source.js';
import { counted, grouped, listed } from '../../diagnostics/wording.js';
import type { Corner } from '../reader.js';
import type { Entry } from './syntax.js';

/** So many entries that match nothing are shown one by one. */
const SHOWN = 10;

interface Occurrences {
  count: number;
  readonly first: Location;
}

function count(occurrences: Map<string, Occurrences>, key: string, location: Location): void {
  const known = occurrences.get(key);
  if (known) known.count++;
  else occurrences.set(key, { count: 1, first: location });
}

/** Keeps count of what became of an SDF's entries. */
export class Tally {
  private readonly applied = { path: 0, wire: 0, check: 0 };
  private readonly fallbacks = new Map<string, Occurrences>();
  private readonly skipped = new Map<string, Occurrences>();
  private readonly remarks = new Map<string, Occurrences>();
  private readonly misses: Diagnostic[] = [];
  private missed = 0;

  matched({ kind }: Entry): void {
    this.applied[kind]++;
  }

  unmatched(reason: string, location: Location, entries = 1): void {
    this.missed += entries;
    if (this.misses.length < SHOWN) this.misses.push(diagnostic('warning', 'sdf-unmatched', reason, location));
  }

  fellBack(used: Corner, location: Location): void {
    count(this.fallbacks, used, location);
  }

  notApplied(what: string, location: Location): void {
    count(this.skipped, what, location);
  }

  /** Something was applied, but not quite as written. */
  remark(message: string, location: Location): void {
    count(this.remarks, message, location);
  }

  /** `covered` of the design's `leaves` instances were given delays of their own. `left` names some of the others. */
  diagnostics(corner: Corner, covered: number, leaves: number, left: readonly string[]): Diagnostic[] {
    const { path, wire, check } = this.applied;
    const warnings = (
      all: Map<string, Occurrences>,
      code: string,
      say: (key: string, count: number) => string,
    ): Diagnostic[] => [...all].map(([key, { count, first }]) => diagnostic('warning', code, say(key, count), first));
    const summary =
      `the SDF annotated ${grouped(covered)} of ${counted(leaves, 'instance')}, with ${counted(path, 'path delay')}, ` +
      `${counted(wire, 'wire delay')} and ${counted(check, 'timing check')}; ` +
      `${counted(this.missed, 'entry', 'entries')} matched nothing`;
    const others = leaves - covered - left.length;
    const names = `${listed(left, Infinity)}${others > 0 ? ` and ${grouped(others)} more` : ''}`;
    return [
      ...warnings(
        this.fallbacks,
        'sdf-corner',
        (used, count) => `the SDF has no ${corner} value in ${counted(count, 'place')}, so ${used} is used there`,
      ),
      ...warnings(
        this.skipped,
        'sdf-not-applied',
        (what, count) => `not applied: ${what} in ${counted(count, 'place')} of the SDF`,
      ),
      ...warnings(
        this.remarks,
        'sdf-adjusted',
        (message, count) => `${message} (${counted(count, 'place')} in the SDF)`,
      ),
      ...this.misses,
      diagnostic(this.missed > 0 || path + wire + check === 0 ? 'warning' : 'note', 'sdf-summary', summary),
      ...(left.length > 0 ? [diagnostic('note', 'sdf-unannotated', `these keep their own delays: ${names}`)] : []),
    ];
  }
}
