import { GpuError } from '../gpu/errors.ts';
import type { Gpu } from '../gpu/gpu.ts';
import type { IntegratorOptions } from '../render/integrator.ts';
import { Renderer } from '../render/renderer.ts';

const ATTEMPTS = 3;

export interface GpuLease {
  readonly gpu: Gpu;
  close(): void;
}

/** One device and one renderer for any number of pictures, and new ones if the device is lost. */
export class DeviceSession {
  private current?: GpuLease & { renderer: Renderer };

  constructor(
    private readonly lease: () => Promise<GpuLease>,
    private readonly options: IntegratorOptions & { onRetry?: (fault: GpuError) => void } = {},
  ) {}

  async open(): Promise<Renderer> {
    if (!this.current) {
      const lease = await this.lease();
      this.current = { ...lease, renderer: new Renderer(lease.gpu, this.options) };
    }
    return this.current.renderer;
  }

  /** `work` starts again on a new device, so it must not count on what an earlier call has left there. */
  async use<T>(work: (renderer: Renderer) => Promise<T>): Promise<T> {
    for (let attempt = 1; ; attempt++) {
      const renderer = await this.open();
      try {
        return await work(renderer);
      } catch (fault) {
        if (!(fault instanceof GpuError && fault.kind === 'lost') || attempt === ATTEMPTS) throw fault;
        this.options.onRetry?.(fault);
        await this.close();
      }
    }
  }

  async close(): Promise<void> {
    const { current } = this;
    this.current = undefined;
    await current?.renderer.dispose().finally(current.close);
  }
}
