import { IDENTITY, toRows } from '../../base/affine.ts';
import { hasAperture } from '../camera.ts';
import type { GpuScene } from '../integrator.ts';
import type { FrameDrawer } from './frame-drawer.ts';
import { blendPipelineOf } from './layers.ts';
import { Rasterizer } from './rasterizer.ts';
import type { Lattice } from './splat-lattice.ts';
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

interface SplatLayer {
  readonly places: Uint16Array<ArrayBuffer>;
  /** By their volumes. A streamed volume has a lattice for each level, and a layer only one of them. */
  readonly lattices: ReadonlyMap<number, Lattice>;
  /** Of the sheets that are behind it. */
  readonly fraction: number;
}

/** The sheets' splats in parts that fit a layer. */
function* layersOf(sheets: readonly Sheet[]): Generator<SplatLayer> {
  const places = new Uint16Array(4 * SPLATS_PER_LAYER);
  const lattices = new Map<number, Lattice>();
  let [filled, firstSheet] = [0, 0];
  for (const [index, { lattice, rows }] of sheets.entries())
    for (const row of rows()) {
      if (row.length === 0) continue;
      const isApart = index >= firstSheet + SHEETS_PER_LAYER || (lattices.get(lattice.volumes) ?? lattice) !== lattice;
      if (filled + row.length > places.length || (filled > 0 && isApart)) {
        yield { places: places.subarray(0, filled), lattices, fraction: index / sheets.length };
        filled = 0;
      }
      if (filled === 0) firstSheet = index;
      lattices.set(lattice.volumes, lattice);
      places.set(row, filled);
      filled += row.length;
    }
  if (filled > 0) yield { places: places.subarray(0, filled), lattices, fraction: 1 };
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
      await gpu.shader('integrators/raster/splats', {
        conditions: { MESHES: inputs.conditions.MESHES, HOST_DEPTH: inputs.conditions.HOST_DEPTH },
      }),
      SPRITE_LAYOUT,
      'triangle-strip',
    );
    const lattices = latticesOf(
      volumes.map(({ grid }) => grid),
      occupancies,
    );
    const sheets = sheetsBackToFront(lattices, scene.camera);
    const splattingFor = (layer: SplatLayer) => ({
      radius: scene.render.visualization.splatRadius,
      count: layer.places.length / 4,
      lattices: volumes.map((_, i) => {
        const own = [...layer.lattices.values()].find((each) => each.volumes & (1 << i));
        return toRows(own?.toWorld ?? IDENTITY);
      }),
    });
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
            footprints.run({ ...bindings, splatting: splattingFor(part.value), places, sprites }, [count / 64]);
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
