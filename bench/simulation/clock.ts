/** A clock that jumps from one timer to the next. While installed, it is the one that everything else reads. */
export class VirtualClock {
  /** In milliseconds. */
  now = 0;
  private timers: { id: number; at: number; run: () => void }[] = [];
  private ids = 0;

  at(time: number, run: () => void, id = ++this.ids): number {
    const later = this.timers.findIndex(({ at }) => at > time);
    this.timers.splice(later < 0 ? this.timers.length : later, 0, { id, at: time, run });
    return id;
  }

  /** Returns what restores the real one. Animation frames come at 60 Hz. */
  install(): () => void {
    const cancel = (id: number) => void (this.timers = this.timers.filter((timer) => timer.id !== id));
    const repeat = (run: () => void, every: number, id = ++this.ids): number =>
      this.at(this.now + every, () => (repeat(run, every, id), run()), id);
    return withGlobals({
      performance: { now: () => this.now },
      setTimeout: (run: () => void, after = 0) => this.at(this.now + after, run),
      setInterval: (run: () => void, every: number) => repeat(run, every),
      clearTimeout: cancel,
      clearInterval: cancel,
      requestAnimationFrame: (run: () => void) => this.at((Math.floor(this.now / FRAME + 1e-6) + 1) * FRAME, run),
    });
  }

  /** Lets time pass. The host's own work takes none. */
  async runUntil(isOver: () => boolean): Promise<void> {
    for (;;) {
      await new Promise(setImmediate);
      if (isOver()) return;
      const timer = this.timers.shift();
      this.now = Math.max(this.now, timer?.at ?? 0);
      timer?.run();
    }
  }

  run(milliseconds: number): Promise<void> {
    let isOver = false;
    this.at(this.now + milliseconds, () => (isOver = true));
    return this.runUntil(() => isOver);
  }
}

export const FRAME = 1000 / 60;

/** Returns what undoes it. */
export function withGlobals(values: Record<string, unknown>): () => void {
  const before = Object.keys(values).map((name) => [name, Object.getOwnPropertyDescriptor(globalThis, name)] as const);
  for (const [name, value] of Object.entries(values))
    Object.defineProperty(globalThis, name, { value, configurable: true, writable: true });
  return () => {
    for (const [name, descriptor] of before)
      if (descriptor) Object.defineProperty(globalThis, name, descriptor);
      else Reflect.deleteProperty(globalThis, name);
  };
}
