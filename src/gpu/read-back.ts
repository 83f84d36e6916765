/** Staging buffers up to this size all have it, and are kept for the next read. */
const POOLED_BYTES = 256;
const POLL_MILLISECONDS = 3;

/** Copies from the GPU to the host. */
export class ReadBack {
  private readonly free: GPUBuffer[] = [];
  private pending = 0;
  private poll?: ReturnType<typeof setInterval>;
  private isDisposed = false;

  constructor(
    private readonly device: GPUDevice,
    private readonly pollsOnSubmit: boolean,
  ) {}

  /** Submits the copy at once, and settles when all work before it is done. */
  async read(size: number, copy: (encoder: GPUCommandEncoder, to: GPUBuffer) => void): Promise<ArrayBuffer> {
    const label = 'read-back';
    const isPooled = size <= POOLED_BYTES;
    const usage = GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST;
    const staging =
      (isPooled && this.free.pop()) || this.device.createBuffer({ label, size: Math.max(size, POOLED_BYTES), usage });
    let isReusable = false;
    try {
      const encoder = this.device.createCommandEncoder({ label });
      copy(encoder, staging);
      this.device.queue.submit([encoder.finish()]);
      await this.polling(staging.mapAsync(GPUMapMode.READ));
      const bytes = staging.getMappedRange().slice(0, size);
      staging.unmap();
      isReusable = isPooled && !this.isDisposed;
      return bytes;
    } finally {
      if (isReusable) this.free.push(staging);
      else staging.destroy();
    }
  }

  /** Waits for something that the GPU must finish, and meanwhile makes a browser that needs it look. */
  async polling<T>(result: Promise<T>): Promise<T> {
    if (this.pending++ === 0 && this.pollsOnSubmit)
      this.poll = setInterval(() => this.device.queue.submit([]), POLL_MILLISECONDS);
    try {
      return await result;
    } finally {
      if (--this.pending === 0) clearInterval(this.poll);
    }
  }

  dispose(): void {
    this.isDisposed = true;
    for (const buffer of this.free.splice(0)) buffer.destroy();
  }
}
