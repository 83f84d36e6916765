import { buffersIn } from './messages.ts';

export const bytesOf = (data: object): number =>
  [...buffersIn(data)].reduce((sum, { byteLength }) => sum + byteLength, 0);

/** Keeps the volumes and images that were used last, within a budget, and finds any that something else still holds. */
export class DataCache {
  private readonly held = new Map<object, number>();
  private readonly known = new Map<string, WeakRef<object>>();

  constructor(readonly budgetBytes: number) {}

  has(key: string): boolean {
    return this.known.get(key)?.deref() !== undefined;
  }

  /** What is known under the key is replaced unless it `serves`. */
  async get<Data extends object>(
    key: string,
    load: () => Promise<Data>,
    serves?: (data: Data) => boolean,
  ): Promise<Data> {
    const find = () => {
      const found = this.known.get(key)?.deref() as Data | undefined;
      return found && (serves?.(found) ?? true) ? found : undefined;
    };
    let data = find();
    if (!data) {
      const loaded = await load();
      // If two loads overlapped, the first stands, so that the GPU is not sent the same voxels twice.
      data = find() ?? loaded;
      for (const [old, reference] of this.known) if (!reference.deref()) this.known.delete(old);
      this.known.set(key, new WeakRef(data));
    }
    this.hold(data);
    return data;
  }

  private hold(data: object): void {
    const bytes = this.held.get(data) ?? bytesOf(data);
    this.held.delete(data);
    this.held.set(data, bytes);
    let total = [...this.held.values()].reduce((sum, each) => sum + each);
    for (const [oldest, size] of this.held) {
      if (total <= this.budgetBytes) break;
      this.held.delete(oldest);
      total -= size;
    }
  }
}
