/** A scene needs about five variants of its own, so going back through a dozen scenes compiles nothing. */
export const MOST_UNUSED_VARIANTS = 64;

interface Entry<T> {
  readonly value: Promise<T>;
  readonly users: Set<object>;
}

/** Keeps every variant that has a user, and the most recently used of the others. */
export class VariantCache<T extends { dispose(): void }> {
  /** Those without a user are in the order in which they lost it. */
  private readonly entries = new Map<string, Entry<T>>();

  /** A failure is not kept, so the next call tries again. */
  acquire(key: string, user: object, compile: () => Promise<T>): Promise<T> {
    const known = this.entries.get(key);
    const entry = known ?? { value: compile(), users: new Set() };
    entry.users.add(user);
    this.entries.set(key, entry);
    if (!known) entry.value.catch(() => this.entries.get(key) === entry && this.entries.delete(key));
    return entry.value;
  }

  release(key: string, user: object): void {
    const entry = this.entries.get(key);
    if (!entry?.users.delete(user) || entry.users.size > 0) return;
    this.entries.delete(key);
    this.entries.set(key, entry);
    const unused = [...this.entries].filter(([, { users }]) => users.size === 0);
    for (const [oldest] of unused.slice(0, -MOST_UNUSED_VARIANTS)) this.evict(oldest);
  }

  dispose(): void {
    for (const key of this.entries.keys()) this.evict(key);
  }

  private evict(key: string): void {
    this.entries.get(key)?.value.then(
      (value) => value.dispose(),
      () => undefined,
    );
    this.entries.delete(key);
  }
}
