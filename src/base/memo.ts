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
