/** The exit status that a shell gives to a program that each signal ends. */
const STATUSES = { SIGINT: 130, SIGTERM: 143 } as const;
const SIGNALS = Object.keys(STATUSES) as (keyof typeof STATUSES)[];
/** A launcher such as npx passes on a Ctrl-C that its child has had already. */
const ECHO_MILLISECONDS = 500;

/**
 * Turns the first Ctrl-C or SIGTERM into an abort, and lets a later one end the process. It is to listen only while
 * the work yields to the event loop; at other times a handler would make Ctrl-C do nothing.
 */
export class Interruption {
  /** Set once a signal has come. */
  status: number | undefined;
  private readonly controller = new AbortController();
  private isListening = false;

  get signal(): AbortSignal {
    return this.controller.signal;
  }

  listen(wanted: boolean): void {
    if (this.status === undefined) this.setListening(wanted);
  }

  private setListening(wanted: boolean): void {
    if (wanted === this.isListening) return;
    this.isListening = wanted;
    for (const name of SIGNALS) process[wanted ? 'on' : 'off'](name, this.handle);
  }

  private readonly handle = (name: keyof typeof STATUSES): void => {
    this.status ??= STATUSES[name];
    this.controller.abort();
    setTimeout(() => this.setListening(false), ECHO_MILLISECONDS).unref();
  };
}
