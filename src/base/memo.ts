/** Remembers one result, for as long as what it depends on stays the same, item by item. */
export class Memo<T> {
  private last?: { dependencies: readonly unknown[]; value: T };

  get(dependencies: readonly unknown[], compute: () => T): T {
    const known = this.last?.dependencies;
    const same = known?.length === dependencies.length && known.every((item, i) => Object.is(item, dependencies[i]));
    if (!this.last || !same) this.last = { dependencies, value: compute() };
    return this.last.value;
  }
}

/** Remembers the result for each object, which must not change, for as long as the object lives. */
export function memoised<Key extends object, T>(compute: (key: Key) => T): (key: Key) => T {
  const known = new WeakMap<Key, T>();
  return (key) => {
    if (!known.has(key)) known.set(key, compute(key));
    return known.get(key) as T;
  };
}
