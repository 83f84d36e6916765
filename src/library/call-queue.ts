/** A call that changes a renderer. If it is a render, a later call ends it. */
export class Call {
  hasBegun = false;
  /** Whether it is in a callback of its caller's, which it waits for. */
  isReporting = false;
  /** Settles when it has samples, or has ended. */
  readonly readable: Promise<void>;
  private readonly controller = new AbortController();
  private isSuperseded = false;
  private isWatched = false;
  private owesPicture = false;
  private hasSamples = false;
  private onReadable = (): void => undefined;

  constructor() {
    this.readable = new Promise((resolve) => (this.onReadable = resolve));
  }

  /** Aborts once a later call has been made, and any picture that is owed has a sample. */
  watch(): AbortSignal {
    this.isWatched = true;
    this.abortIfDue();
    return this.controller.signal;
  }

  /** From now on it is not ended before its first sample. */
  requirePicture(): void {
    this.owesPicture = true;
  }

  supersede(): void {
    this.isSuperseded = true;
    this.abortIfDue();
  }

  async report(samples: number, callback: () => unknown): Promise<void> {
    if (samples > 0) this.makeReadable();
    this.isReporting = true;
    try {
      await callback();
    } finally {
      this.isReporting = false;
    }
  }

  makeReadable(): void {
    this.hasSamples = true;
    this.onReadable();
    this.abortIfDue();
  }

  private abortIfDue(): void {
    if (this.isSuperseded && this.isWatched && (!this.owesPicture || this.hasSamples)) this.controller.abort();
  }
}

/** Runs a renderer's calls in the order made. */
export class CallQueue {
  /** Counts the calls that look at the scene as it is at their turn. */
  looks = 0;
  private tail: Promise<unknown> = Promise.resolve();
  private last?: Call;
  private running?: Call;

  change<T>(task: (call: Call) => Promise<T>): Promise<T> {
    this.last?.supersede();
    const call = (this.last = new Call());
    const run = () => {
      call.hasBegun = true;
      return task((this.running = call)).finally(() => call.makeReadable());
    };
    return this.append(this.tail.then(run));
  }

  /** After all earlier calls and before all later ones. Of a render that has begun, it takes the picture so far. */
  read<T>(task: () => Promise<T>): Promise<T> {
    const { last, running } = this;
    this.looks++;
    // The callback may be waiting for this very read.
    if (running?.isReporting) return this.append(task());
    last?.requirePicture();
    return this.append((last?.hasBegun ? last.readable : this.tail).then(task));
  }

  private append<T>(result: Promise<T>): Promise<T> {
    this.tail = Promise.allSettled([this.tail, result]).then(() => undefined);
    return result;
  }
}
