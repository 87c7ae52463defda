/**
 * Finds zero-time loops among handlers and processes. Whatever is made to run with no delay is one round later than
 * its cause, so many events in one instant are no loop; only a long chain of causes is. Past the limit the watchdog
 * takes names for a while, long enough for a chain through every live process to end, and then gives its verdict.
 */
export class Watchdog {
  round = 0;
  private deadline = 0;
  private seen: Map<string, number> | undefined = undefined;

  constructor(readonly limit: number) {}

  /** The round of something that is made to run now. */
  get nextRound(): number {
    return this.round + 1;
  }

  /** At the start of an instant. */
  restart(): void {
    this.round = 0;
    this.seen = undefined;
  }

  /** For whatever runs past the limit. In the end, gives those who keep running, in the order that they do. */
  observe(name: string, liveProcesses: number): string[] | undefined {
    if (this.seen === undefined) {
      this.seen = new Map();
      this.deadline = this.round + Math.ceil(this.limit / 10) + 4 * liveProcesses;
    }
    const { seen } = this;
    seen.set(name, (seen.get(name) ?? 0) + 1);
    if (this.round < this.deadline) return undefined;
    this.seen = undefined;
    const repeated = [...seen.keys()].filter((other) => seen.get(other)! > 1);
    return repeated.length > 0 ? repeated : [...seen.keys()];
  }
}
