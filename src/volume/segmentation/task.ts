/** A long computation that yields the fraction of it that is done. Its runner may pause it or drop it at any yield. */
export type Task<T> = Generator<number, T, void>;

export function runToEnd<T>(task: Task<T>): T {
  for (;;) {
    const step = task.next();
    if (step.done) return step.value;
  }
}
