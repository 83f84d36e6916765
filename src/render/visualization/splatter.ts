import { toRows } from '../../base/affine.ts';
import { hasAperture } from '../camera.ts';
import type { GpuScene } from '../integrator.ts';
import type { FrameDrawer } from './frame-drawer.ts';
import { blendPipelineOf } from './layers.ts';
import { Rasterizer } from './rasterizer.ts';
import { latticesOf, sheetsBackToFront, type Sheet } from './splat-order.ts';
import type { VisualizationInputs } from './resources.ts';

const FEWEST_SPLATS = 2 ** 12;
const SPLATS_PER_LAYER = 2 ** 16;
/** A dozen splats of each sheet reach a pixel, and every one of them is rounded to a half float. */
const SHEETS_PER_LAYER = 2;

/** `Sprite` of wgsl/integrators/raster/sprite.wgsl. */
const SPRITE_LAYOUT: GPUVertexBufferLayout = {
  arrayStride: 48,
  stepMode: 'instance',
  attributes: [0, 1, 2].map((i) => ({ shaderLocation: i, offset: 16 * i, format: 'float32x4' })),
};

/** The sheets' splats in parts that fit a layer, each with the fraction of the sheets that is behind it. */
function* layersOf(sheets: readonly Sheet[]): Generator<{ places: Uint16Array<ArrayBuffer>; fraction: number }> {
  const places = new Uint16Array(4 * SPLATS_PER_LAYER);
  let [filled, firstSheet] = [0, 0];
  for (const [index, sheet] of sheets.entries())
    for (const row of sheet.rows()) {
      if (filled + row.length > places.length || (filled > 0 && index >= firstSheet + SHEETS_PER_LAYER)) {
        yield { places: places.subarray(0, filled), fraction: index / sheets.length };
        filled = 0;
      }
      if (filled === 0) firstSheet = index;
      places.set(row, filled);
      filled += row.length;
    }
  if (filled > 0) yield { places: places.subarray(0, filled), fraction: 1 };
}

/** The splats mode: wgsl/integrators/raster/splats.wgsl. */
export class Splatter extends Rasterizer {
  private readonly places = this.gpu.storage('splat places', 8 * SPLATS_PER_LAYER);
  private readonly sprites = this.gpu.createBuffer({
    label: 'sprites',
    size: SPLATS_PER_LAYER * SPRITE_LAYOUT.arrayStride,
    usage: GPUBufferUsage.STORAGE | GPUBufferUsage.VERTEX,
  });

  protected async drawerFor(
    { scene, volumes }: GpuScene,
    { inputs, occupancies }: VisualizationInputs,
  ): Promise<FrameDrawer> {
    const { gpu, places, sprites } = this;
    const footprints = await gpu.kernel('integrators/raster/footprints', inputs);
    const blending = await blendPipelineOf(
      gpu,
      await gpu.shader('integrators/raster/splats', { conditions: { MESHES: inputs.conditions.MESHES } }),
      SPRITE_LAYOUT,
      'triangle-strip',
    );
    const lattices = latticesOf(
      volumes.map(({ grid }) => grid),
      occupancies,
    );
    const sheets = sheetsBackToFront(lattices, scene.camera);
    const splatting = {
      radius: scene.render.visualization.splatRadius,
      lattices: volumes
        .flatMap((_, i) => lattices.filter((each) => each.volumes & (1 << i)))
        .map(({ toWorld }) => toRows(toWorld)),
    };
    const widest = Math.max(...lattices.flatMap(({ pitch }) => pitch));
    return {
      least: FEWEST_SPLATS,
      isSmooth: !hasAperture(scene.camera),
      notices: widest > 1 ? [`The volume is large, so splats are ${widest} voxels apart.`] : [],
      begin(layers, bindings) {
        const parts = layersOf(sheets);
        return (wanted) => {
          let drawn = 0;
          for (let part = parts.next(); !part.done; part = parts.next()) {
            const count = part.value.places.length / 4;
            gpu.writeBuffer(places, part.value.places);
            footprints.run({ ...bindings, splatting: { ...splatting, count }, places, sprites }, [count / 64]);
            layers.add(blending, bindings, { buffer: sprites, vertices: 4, instances: count });
            drawn += count;
            if (drawn + count > wanted) return { drawn, fraction: part.value.fraction };
          }
          return { drawn, fraction: 1 };
        };
      },
    };
  }

  override dispose(): void {
    super.dispose();
    this.places.destroy();
    this.sprites.destroy();
  }
}
