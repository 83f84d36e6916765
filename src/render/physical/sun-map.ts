import { axisAligned, compose, invert, toRows } from '../../base/affine.ts';
import { Memo } from '../../base/memo.ts';
import { eachAxis, normalize } from '../../base/vector.ts';
import type { Gpu } from '../../gpu/gpu.ts';
import type { Kernel } from '../../gpu/kernel.ts';
import { Pacer } from '../../gpu/pacer.ts';
import type { Bindings, ShaderInputs, UniformValue } from '../../gpu/shader.ts';
import type { Preparation } from '../integrator.ts';
import type { KeySun, Lighting } from '../optics/lights.ts';
import type { Majorants } from './majorant-grid.ts';
import { canMap, layOutSunMap, texelsAcross } from './sun-map-layout.ts';
import type { Splitting } from './variance-reduction.ts';

const LEAST_TEXELS_PER_LANE = 128;
const BAND_ROWS = 8;

/** The key sun, if it can have a map. */
export const sunToMap = (majorants: Majorants | undefined, { keySun }: Lighting): KeySun | undefined =>
  majorants && keySun && canMap(majorants.finest, keySun.direction) ? keySun : undefined;

/** The texture of wgsl/integrators/path/sun_map.wgsl. */
export class SunMap {
  private readonly memo = new Memo<Record<string, UniformValue>>();
  private readonly pacer: Pacer;
  private texture?: GPUTexture;
  private filledRows = 0;

  /** `across` is the cube root of the number of texels, if that is not to follow the media. */
  constructor(
    private readonly gpu: Gpu,
    private readonly across?: number,
  ) {
    this.pacer = new Pacer(gpu.scheduler, LEAST_TEXELS_PER_LANE * gpu.budget.firstLanes);
  }

  /** The map is to be filled again if any of `dependencies` has changed. */
  update(majorants: Majorants, sun: KeySun, splitting: Splitting, dependencies: readonly unknown[]): ShaderInputs {
    const layout = this.memo.get([majorants, ...dependencies], () => {
      const direction = normalize(sun.direction);
      const across = Math.min(this.across ?? texelsAcross(majorants), this.gpu.budget.sunMapAcross);
      const { size, texelToWorld, repeats } = layOutSunMap(majorants.finest, direction, across);
      const { width, height, depthOrArrayLayers } = this.texture ?? {};
      if (String([width, height, depthOrArrayLayers]) !== String(size)) this.dispose();
      const usage = GPUTextureUsage.STORAGE_BINDING | GPUTextureUsage.TEXTURE_BINDING;
      const descriptor = { label: 'sun map', dimension: '3d', format: 'rgba8unorm', usage } as const;
      this.texture ??= this.gpu.createTexture({ ...descriptor, size: [...size] });
      this.filledRows = 0;
      const worldToMap = compose(axisAligned(eachAxis((axis) => 1 / size[axis])), invert(texelToWorld));
      return {
        worldToMap: toRows(worldToMap),
        texelToWorld: toRows(texelToWorld),
        direction,
        repeats: Number(repeats),
      };
    });
    return {
      conditions: { SUN_MAP: true },
      bindings: { sunTexels: this.texture, sunMap: { ...layout, ...splitting } },
    };
  }

  /** What is left to do before a path may read the map. `kernel` is wgsl/integrators/path/sun_map_sweep.wgsl. */
  filling(kernel: Kernel, bindings: Bindings): Preparation {
    const { texture: texels, pacer } = this;
    if (!texels) throw new Error('the sun map has no scene');
    const isFilled = () => this.filledRows >= texels.height;
    return {
      get isSubmitted() {
        return isFilled();
      },
      submit: (seconds) => {
        const perBand = BAND_ROWS * texels.width * texels.depthOrArrayLayers;
        const firstRow = this.filledRows;
        const bands = Math.ceil(Math.min(pacer.budget(seconds) / perBand, (texels.height - firstRow) / BAND_ROWS));
        this.filledRows += BAND_ROWS * bands;
        const run = () => kernel.run({ ...bindings, texels, firstRow }, [texels.width / 8, bands]);
        pacer.submit({ work: bands * perBand, run }, seconds);
      },
    };
  }

  dispose(): void {
    this.texture?.destroy();
    this.texture = undefined;
  }
}
