import type { Gpu } from './gpu.ts';

/** Times one compute pass on the GPU's own clock. */
export class Stopwatch {
  /** To be given to the pass. */
  readonly writes: GPUComputePassTimestampWrites;
  private readonly ticks: GPUBuffer;

  private constructor(private readonly gpu: Gpu) {
    const label = 'stopwatch';
    const querySet = gpu.commands((device) => device.createQuerySet({ label, type: 'timestamp', count: 2 }));
    this.writes = { querySet, beginningOfPassWriteIndex: 0, endOfPassWriteIndex: 1 };
    this.ticks = gpu.createBuffer({
      label,
      size: 16,
      usage: GPUBufferUsage.QUERY_RESOLVE | GPUBufferUsage.COPY_SRC,
    });
  }

  /** Undefined on a device that has no timestamp queries. */
  static create(gpu: Gpu): Stopwatch | undefined {
    return gpu.device.features.has('timestamp-query') ? new Stopwatch(gpu) : undefined;
  }

  /** Adds the seconds that the pass which was last submitted takes. */
  async addTo(profile: Record<string, number>): Promise<void> {
    this.gpu.submit('stopwatch', (encoder) => encoder.resolveQuerySet(this.writes.querySet, 0, 2, this.ticks, 0));
    const [start, end] = new BigInt64Array(await this.gpu.read(this.ticks));
    profile.gpuSeconds = (profile.gpuSeconds ?? 0) + Number(end - start) / 1e9;
  }

  dispose(): void {
    this.writes.querySet.destroy();
    this.ticks.destroy();
  }
}
