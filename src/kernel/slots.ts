/** Gives objects small numbers, so that an event's argument can stand for one. */
export class Slots<Item> {
  readonly items: (Item | undefined)[] = [];
  private readonly free: number[] = [];

  get size(): number {
    return this.items.length - this.free.length;
  }

  add(item: Item): number {
    const slot = this.free.pop() ?? this.items.length;
    this.items[slot] = item;
    return slot;
  }

  delete(slot: number): void {
    this.items[slot] = undefined;
    this.free.push(slot);
  }
}
