import type { Gpu } from '../../gpu/gpu.ts';
import type { GrowingBuffer } from '../../gpu/growing-buffer.ts';
import type { ShaderInputs } from '../../gpu/shader.ts';
import type { FrameDrawer } from './frame-drawer.ts';

/** A band of this part of the rays that the marcher may have in one dispatch counts as a drawer's least. */
const BAND_FRACTION = 1 / 4;
const WORKGROUP_SIDE = 8;

/** A drawer that starts each frame with the meshes: wgsl/integrators/raster/mesh_layer.wgsl. */
export async function overMeshes(
  gpu: Gpu,
  drawer: FrameDrawer,
  inputs: ShaderInputs,
  depths: GrowingBuffer,
): Promise<FrameDrawer> {
  const kernel = await gpu.kernel('integrators/raster/mesh_layer', inputs);
  return {
    ...drawer,
    // A mesh's edges need many samples.
    isSmooth: false,
    begin(layers, bindings, offset) {
      const { composited, capacity, size } = layers;
      const meshDepths = depths.grow(4 * capacity.width * capacity.height);
      const groups = Math.ceil((BAND_FRACTION * gpu.budget.marchedRays) / size.width / WORKGROUP_SIDE);
      const drawNext = drawer.begin(layers, { ...bindings, meshDepths }, offset);
      let firstRow = 0;
      return (count) => {
        let drawn = 0;
        for (; firstRow < size.height && drawn < count; firstRow += WORKGROUP_SIDE * groups) {
          const own = { composited, newMeshDepths: meshDepths, meshBand: { firstRow } };
          kernel.run({ ...bindings, ...own }, [size.width / WORKGROUP_SIDE, groups]);
          drawn += drawer.least;
        }
        if (drawn >= count) return { drawn, fraction: 0 };
        const rest = drawNext(count - drawn);
        return { ...rest, drawn: drawn + rest.drawn };
      };
    },
  };
}
