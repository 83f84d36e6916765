import type { Gpu } from '../../gpu/gpu.ts';
import type { ShaderInputs } from '../../gpu/shader.ts';
import { nominalRange } from '../grids/grid-store.ts';
import { densest, type PhysicalMedium } from './media.ts';

/** The inputs of wgsl/media/detail.wgsl. The noise is made when a scene first needs it. */
export class DetailNoise {
  private noise?: { detailNoise: GPUTexture; detailSampler: GPUSampler };

  constructor(private readonly gpu: Gpu) {}

  async update(media: readonly PhysicalMedium[]): Promise<ShaderInputs> {
    if (!media.some(({ detail }) => detail)) return {};
    const { detailNoise, NOISE_BILLOWS, NOISE_SIDE } = await import('../../volume/detail-noise.ts');
    const repeating = { addressModeU: 'repeat', addressModeV: 'repeat', addressModeW: 'repeat' } as const;
    this.noise ??= {
      detailNoise: this.gpu.texture('detail', 'rgba8unorm', [NOISE_SIDE, NOISE_SIDE, NOISE_SIDE], detailNoise()),
      detailSampler: this.gpu.createSampler({
        label: 'detail',
        magFilter: 'linear',
        minFilter: 'linear',
        ...repeating,
      }),
    };
    const details = media.map(({ detail, grid, ...densities }) => ({
      frequency: 1 / (NOISE_BILLOWS * (detail?.size ?? 1)),
      padding: 0,
      displacement: detail?.displacement ?? 0,
      erosion: detail ? detail.erosion * densest(densities, ...nominalRange(grid)) : 0,
    }));
    return { conditions: { DETAIL: true }, bindings: { ...this.noise, details } };
  }

  dispose(): void {
    this.noise?.detailNoise.destroy();
  }
}
