/** Files are fetched this many at a time. */
const CONCURRENCY = 8;

export async function forEachConcurrently<T>(items: Iterable<T>, visit: (item: T) => Promise<void>): Promise<void> {
  // A generator closes when one of the loops fails, which ends the others.
  const queue = (function* () {
    yield* items;
  })();
  const work = async (): Promise<void> => {
    for (const item of queue) await visit(item);
  };
  await Promise.all(Array.from({ length: CONCURRENCY }, work));
}
