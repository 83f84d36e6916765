import { axisAligned, compose, invert, toRows, transformPoint, type Affine } from '../../base/affine.ts';
import { Memo } from '../../base/memo.ts';
import {
  add,
  boxAround,
  boxCorners,
  boxSize,
  cross,
  dot,
  eachAxis,
  normalize,
  product,
  scale,
  type Vec3,
} from '../../base/vector.ts';
import type { Gpu } from '../../gpu/gpu.ts';
import type { Bindings, ShaderInputs, UniformValue } from '../../gpu/shader.ts';
import type { KeySun } from '../optics/lights.ts';
import type { MajorantCells } from './majorant-cells.ts';
import type { Splitting } from './variance-reduction.ts';

const TEXELS = 64 ** 3;
const MOST_ON_AN_AXIS = 256;

/** Texels that cover `corners` with their z along the sunlight, and one more on every side that nothing shadows. */
function layOut(corners: Vec3[], direction: Vec3): { size: Vec3; texelToWorld: Affine } {
  const along = scale(direction, -1);
  const across = normalize(cross(along, Math.abs(along[1]) < 0.9 ? [0, 1, 0] : [1, 0, 0]));
  const axes = [across, cross(along, across), along];
  const box = boxAround(corners.map((corner) => eachAxis((axis) => dot(corner, axes[axis]))));
  const extent = boxSize(box);
  const side = Math.cbrt(product(extent) / TEXELS);
  const inner = eachAxis((axis) => Math.min(MOST_ON_AN_AXIS, Math.ceil(extent[axis] / side)));
  const steps = eachAxis((axis) => extent[axis] / inner[axis]);
  const [x, y, z] = axes.map((axis, i) => scale(axis, steps[i]));
  const origin = axes.map((axis, i) => scale(axis, box.min[i] - steps[i])).reduce(add);
  return { size: eachAxis((axis) => inner[axis] + 2), texelToWorld: { origin, axes: [x, y, z] } };
}

/** The texture of wgsl/integrators/path/sun_map.wgsl. */
export class SunMap {
  private readonly memo = new Memo<{ bindings: Bindings; layout: Record<string, UniformValue> }>();
  private texture?: GPUTexture;
  private unfilled?: Required<ShaderInputs>;

  constructor(private readonly gpu: Gpu) {}

  /** `media` has all that wgsl/media/medium.wgsl and wgsl/media/majorant.wgsl need. */
  update(media: Required<ShaderInputs>, cells: MajorantCells, sun: KeySun, splitting: Splitting): ShaderInputs {
    const key = JSON.stringify([sun.direction, media.bindings.clip, media.bindings.media]);
    const { bindings, layout } = this.memo.get([cells, key], () => {
      const direction = normalize(sun.direction);
      const corners = boxCorners({ min: [0, 0, 0], max: cells.size }).map((corner) =>
        transformPoint(invert(cells.worldToCell), corner),
      );
      const { size, texelToWorld } = layOut(corners, direction);
      this.dispose();
      const usage = GPUTextureUsage.STORAGE_BINDING | GPUTextureUsage.TEXTURE_BINDING;
      this.texture = this.gpu.createTexture({
        label: 'sun map',
        dimension: '3d',
        format: 'rgba8unorm',
        size: [...size],
        usage,
      });
      const texelSize = eachAxis((axis) => 1 / size[axis]);
      const sunMap = {
        texelSize,
        worldToMap: toRows(compose(axisAligned(texelSize), invert(texelToWorld))),
        texelToWorld: toRows(texelToWorld),
        direction,
      };
      const conditions = { ...media.conditions, SMOOTH_DENSITY: true, SUN_MAP: true };
      this.unfilled = {
        ...media,
        conditions,
        bindings: { ...media.bindings, sunMap: { ...sunMap, ...splitting }, texels: this.texture },
      };
      return { bindings: { sunTexels: this.texture }, layout: sunMap };
    });
    return {
      conditions: { SUN_MAP: true },
      bindings: { ...bindings, sunMap: { ...layout, ...splitting } },
    };
  }

  /** Call after `update`, and before any path is traced. It is apart so that its kernel compiles beside theirs. */
  async fill(): Promise<void> {
    const { unfilled, texture } = this;
    if (!unfilled || !texture) return;
    const kernel = await this.gpu.kernel('integrators/path/sun_map_sweep', unfilled);
    this.gpu.scheduler.submit({
      seconds: 0,
      run: () => kernel.run(unfilled.bindings, [texture.width / 8, texture.height / 8]),
    });
    this.unfilled = undefined;
  }

  dispose(): void {
    this.texture?.destroy();
  }
}
