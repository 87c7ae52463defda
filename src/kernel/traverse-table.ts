/** Runs one event. The event's index is valid only during the call. */
export type EventHandler = (argument: number, event: number) => void;

/** A handler for each event code. */
export type TraverseRow = EventHandler[];

/**
 * Maps event codes to handlers. An entry or the whole row can be swapped during a run, so tracing, counting
 * and screening cost nothing while they are off.
 */
export class TraverseTable {
  /** The row in use. */
  row: TraverseRow = [];
  readonly names: string[] = [];
  private readonly normal = this.row;
  private readonly derived: { row: TraverseRow; wrap: (normal: EventHandler, code: number) => EventHandler }[] = [];

  get isNormal(): boolean {
    return this.row === this.normal;
  }

  /** Adds an event code. */
  define(name: string, handler: EventHandler): number {
    const code = this.names.push(name) - 1;
    this.normal[code] = handler;
    this.deriveEntries(code);
    return code;
  }

  /** Swaps one entry of the normal row, and gives back the old one. */
  replace(code: number, handler: EventHandler): EventHandler {
    const previous = this.normal[code];
    this.normal[code] = handler;
    this.deriveEntries(code);
    return previous;
  }

  /** Makes a row whose entries wrap the normal ones, those defined later too. */
  deriveRow(wrap: (normal: EventHandler, code: number) => EventHandler): TraverseRow {
    const row = this.normal.map(wrap);
    this.derived.push({ row, wrap });
    return row;
  }

  /** Switches to a row, or back to the normal one, and gives back the row that was in use. */
  useRow(row: TraverseRow = this.normal): TraverseRow {
    const previous = this.row;
    this.row = row;
    return previous;
  }

  private deriveEntries(code: number): void {
    for (const { row, wrap } of this.derived) row[code] = wrap(this.normal[code], code);
  }
}
