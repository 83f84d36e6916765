// Keeps a device's queue just full enough. The host hears that a slice of work is done only after a fixed wait, of 1 to
// 100 ms by browser. With that much work and two slices more in flight, the GPU never runs dry, and an edit finds
// almost nothing ahead of it that is still to run.

/** A longer wait than Firefox's is some other work that was in the way. */
const LONGEST_WAIT = 0.15;
/**
 * The wait is the upper quartile of this many measurements. To overrate it only lengthens the queue a little. To
 * underrate it would pass idle time off as work, for which slices would shrink and leave the GPU idle for longer still.
 */
const WAIT_SAMPLES = 8;
/** For the waits that are longer than that. */
const HEADROOM = 1.25;
/** It can be measured only on an idle queue, so now and then a busy one is left to run dry. */
const probeInterval = (wait: number) => Math.max(2, 50 * wait);
/** Bounds the number of slices in flight. */
const LEAST_SLICE_SECONDS = 0.001;

/** A slice's time on the GPU, in seconds, by a long wait and by the shortest. `least` may even be negative. */
export interface Duration {
  readonly least: number;
  readonly most: number;
}

export interface Slice {
  /** How long it should take on the GPU. */
  readonly seconds: number;
  /** Submits its commands. */
  run(): void;
  /** To be read back once it is done. */
  readonly counters?: GPUBuffer;
  onDone?(taken: Duration, counters: ArrayBuffer): void;
}

const clock = () => performance.now() / 1000;

/** What is in flight on one device, whichever context submitted it. */
export class QueueState {
  readonly waits: number[] = [];
  readonly listeners: (() => void)[] = [];
  readonly blocked = { depth: 0, since: 0, seconds: 0 };
  busySeconds = 0;
  probedAt = -Infinity;
  inFlight = 0;
  backlog = 0;
  reportedAt = -Infinity;
  reports: Promise<void> = Promise.resolve();
}

/** What a scheduler needs of its context. */
interface Context {
  /** Runs commands in one error scope. */
  capture<T>(commands: () => T): T;
  /** Submits a read-back of a buffer, or of nothing. It fails if an earlier command of this context has. */
  read(buffer?: GPUBuffer): Promise<ArrayBuffer>;
}

/** Submits one context's slices to the queue that all contexts share. */
export class Scheduler {
  /** The last thing that went wrong in this context. Its slices that were in flight then are never reported. */
  failure?: { readonly fault: unknown };
  /** The part of `busySeconds` that this context's slices have taken. */
  ownSeconds = 0;

  constructor(
    private readonly queue: QueueState,
    private readonly context: Context,
  ) {}

  /** The time that all contexts' slices have taken, as far as they are reported. If anything, it is too long. */
  get busySeconds(): number {
    return this.queue.busySeconds;
  }

  /** Seconds from the end of some work until the host hears of it. */
  get wait(): number {
    return this.waitAt(0.7);
  }

  /** Whether to submit another slice of about this length now. Work that someone is waiting for is `urgent`. */
  hasRoom(seconds: number, urgent = false): boolean {
    if (this.queue.inFlight === 0) return true;
    if (!urgent && clock() - this.queue.probedAt > probeInterval(this.wait)) return false;
    return this.queue.backlog < (urgent ? 1 : HEADROOM) * this.wait + 2 * seconds;
  }

  submit(slice: Slice): void {
    this.context.capture(() => this.submitCaptured(slice));
  }

  /** Settles at the next report, or at once if nothing is in flight. */
  nextReport(): Promise<void> {
    return new Promise((resolve) => (this.queue.inFlight === 0 ? resolve() : this.queue.listeners.push(resolve)));
  }

  /** `busySeconds`, once all that is now in flight is reported. */
  mark(): Promise<number> {
    const marked = this.queue.reports.then(() => this.queue.busySeconds);
    this.queue.reports = marked.then(() => undefined);
    return marked;
  }

  /**
   * Runs work on the host that would hold reports up, and so pass for the GPU's. Once the task waits for something,
   * reports get through again, and another renderer's slices must be timed.
   */
  async excluding<T>(task: () => Promise<T>): Promise<T> {
    let isBlocking = true;
    const end = () => {
      if (isBlocking) this.unblock();
      isBlocking = false;
    };
    const timer = setTimeout(end);
    this.block();
    try {
      return await task();
    } finally {
      clearTimeout(timer);
      end();
    }
  }

  private submitCaptured({ seconds, run, counters, onDone }: Slice): void {
    if (this.queue.inFlight === 0) this.probe();
    const before = this.queue.blocked.seconds;
    this.block();
    try {
      run();
    } finally {
      this.unblock();
    }
    // A software adapter may do all of the work inside the call.
    const [inCall, submittedAt] = [this.queue.blocked.seconds - before, this.now()];
    this.track(Math.max(seconds, LEAST_SLICE_SECONDS), counters, (at, bytes) => {
      const taken = (wait: number) => inCall + at - Math.max(this.queue.reportedAt, submittedAt + wait);
      const duration = { least: taken(this.wait), most: Math.max(taken(this.waitAt(0)), 0) };
      this.queue.busySeconds += duration.most;
      this.ownSeconds += duration.most;
      onDone?.(duration, bytes);
    });
  }

  private waitAt(quantile: number): number {
    const sorted = this.queue.waits.toSorted((a, b) => a - b);
    return Math.min(sorted[Math.floor(quantile * sorted.length)] ?? 0, LONGEST_WAIT);
  }

  private probe(): void {
    const start = this.now();
    this.queue.probedAt = clock();
    this.track(0, undefined, (at) => {
      if (this.queue.waits.push(at - start) > WAIT_SAMPLES) this.queue.waits.shift();
    });
  }

  private track(weight: number, buffer: GPUBuffer | undefined, report: (at: number, bytes: ArrayBuffer) => void): void {
    const { failure } = this;
    const arrival = this.context.read(buffer).then((bytes) => ({ bytes, at: this.now() }));
    arrival.catch(() => undefined);
    this.queue.inFlight++;
    this.queue.backlog += weight;
    this.queue.reports = this.queue.reports.then(async () => {
      try {
        const { bytes, at } = await arrival;
        const inOrder = Math.max(at, this.queue.reportedAt);
        if (this.failure === failure) report(inOrder, bytes);
        this.queue.reportedAt = inOrder;
      } catch (fault) {
        if (this.failure === failure) this.failure = { fault };
      }
      this.queue.backlog = --this.queue.inFlight === 0 ? 0 : this.queue.backlog - weight;
      for (const listener of this.queue.listeners.splice(0)) listener();
    });
  }

  /** A clock that stands still while the host is busy. */
  private now(): number {
    return (this.queue.blocked.depth > 0 ? this.queue.blocked.since : clock()) - this.queue.blocked.seconds;
  }

  private block(): void {
    if (this.queue.blocked.depth++ === 0) this.queue.blocked.since = clock();
  }

  private unblock(): void {
    if (--this.queue.blocked.depth === 0) this.queue.blocked.seconds += clock() - this.queue.blocked.since;
  }
}
