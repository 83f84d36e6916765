import type { Gpu } from './gpu.ts';

/** A storage buffer that is replaced only when it is too small, or far too large. */
export class GrowingBuffer {
  private buffer?: GPUBuffer;
  private verdict?: Promise<unknown>;

  constructor(
    private readonly gpu: Gpu,
    private readonly label: string,
  ) {}

  /** Its contents are lost if it is replaced. Rejects if the GPU has too little memory. */
  async reserve(bytes: number): Promise<GPUBuffer> {
    if (!this.buffer || this.buffer.size < bytes || this.buffer.size > 4 * bytes) {
      this.dispose();
      this.verdict = this.gpu.checked(`the ${this.label}`, () => this.grow(bytes));
    }
    const buffer = this.grow(bytes);
    await this.verdict?.catch((fault: unknown) => {
      if (this.buffer === buffer) this.dispose();
      throw fault;
    });
    return buffer;
  }

  /** If it has less than `bytes`, it gets `allocated`. Keeps its contents, and does not wait to hear whether there was room. */
  grow(bytes: number, allocated = bytes): GPUBuffer {
    const old = this.buffer;
    if (old && old.size >= bytes) return old;
    this.buffer = this.gpu.storage(this.label, allocated);
    if (old) this.gpu.copy(old, this.buffer);
    old?.destroy();
    return this.buffer;
  }

  dispose(): void {
    this.buffer?.destroy();
    this.buffer = this.verdict = undefined;
  }
}
