/** A condition or a semaphore: something that is flagged during a subcycle, and seen to at its end. */
export interface Bookkeeper {
  /** @internal Undefined while it is not flagged. The last one flagged points to itself. */
  nextActive: Bookkeeper | undefined;
  /** @internal */
  keepBooks(): void;
}

/** Those that are flagged, in order, each once. */
export class ActiveList {
  private first: Bookkeeper | undefined = undefined;
  private last: Bookkeeper | undefined = undefined;

  get empty(): boolean {
    return this.first === undefined;
  }

  flag(keeper: Bookkeeper): void {
    if (keeper.nextActive !== undefined) return;
    if (this.first === undefined) this.first = keeper;
    else this.last!.nextActive = keeper;
    this.last = keeper.nextActive = keeper;
  }

  keepBooks(): void {
    for (let keeper = this.first; keeper !== undefined; keeper = this.first) {
      this.first = keeper === this.last ? undefined : keeper.nextActive;
      keeper.nextActive = undefined;
      keeper.keepBooks();
    }
  }
}
