import { boxCentre, dot, normalize, type Vec3 } from '../../base/vector.ts';
import { cameraAxes } from '../../scene/view.ts';
import type { PlacedGrid } from '../grids/grid-store.ts';
import type { GpuScene } from '../integrator.ts';
import type { FrameDrawer } from './frame-drawer.ts';
import { blendPipelineOf } from './layers.ts';
import { Rasterizer } from './rasterizer.ts';
import {
  axisFacing,
  clustersOf,
  grownCorners,
  indexGradients,
  polygonOf,
  voxelAlong,
  type Cluster,
} from './slice-polygons.ts';
import { bitsOf, longestVoxel, type VisualizationInputs } from './resources.ts';

const SLICES_PER_LAYER = 32;
/** Of the longest. Slices are evenly spaced, and a deep pyramid's finest level would take 100,000 of them. */
const SHORTEST_STREAMED_VOXEL = 1 / 64;
const FLOATS_PER_CORNER = 5;
/** A hexagon is four triangles. */
const MOST_CORNERS = 12;

const CORNER_LAYOUT: GPUVertexBufferLayout = {
  arrayStride: 4 * FLOATS_PER_CORNER,
  attributes: [
    { shaderLocation: 0, offset: 0, format: 'float32x3' },
    { shaderLocation: 1, offset: 12, format: 'float32x2' },
  ],
};

interface Slice {
  readonly cluster: Cluster;
  /** Along the normal, over the volumes' centre. */
  readonly height: number;
}

/** Parallel planes through all volumes. */
class SliceStack {
  readonly normal: Vec3;
  readonly spacing: number;
  private readonly centreHeight: number;
  private readonly clusters: Cluster[];
  private readonly remoteness: (height: number) => number;

  constructor({ scene: { camera, render }, volumes }: GpuScene, centre: Vec3) {
    const { sliceAlignment, stepLength } = render.visualization;
    const { forward } = cameraAxes(camera);
    const grids = volumes.map(({ grid }) => grid);
    const leading = sliceAlignment === 'axis' ? grids.at(0)?.storedToWorld : undefined;
    const normal = leading ? normalize(indexGradients(leading)[axisFacing(leading, forward)]) : forward;
    this.normal = normal;
    const voxelOf = (grid: PlacedGrid) =>
      Math.max(voxelAlong(grid, normal), grid.tiled ? SHORTEST_STREAMED_VOXEL * longestVoxel(grid) : 0);
    this.spacing = stepLength * Math.min(...grids.flatMap((grid) => [voxelOf(grid), longestVoxel(grid)]));
    this.centreHeight = dot(normal, centre);
    // A slab reaches into the volume while its polygon is still outside.
    this.clusters = clustersOf(grids.map((grid) => grownCorners(grid, this.spacing)));
    const eye = dot(normal, camera.position) - this.centreHeight;
    // In perspective, the eye may look at planes on both its sides.
    this.remoteness = (height) =>
      camera.type === 'perspective' ? Math.abs(height - eye) : height * dot(normal, forward);
  }

  backToFront(offset: number): Slice[] {
    const slices = this.clusters.flatMap((cluster) => {
      const counts = cluster.corners.map(
        (corner) => (dot(this.normal, corner) - this.centreHeight) / this.spacing - offset,
      );
      const [first, end] = [Math.ceil(Math.min(...counts)), Math.ceil(Math.max(...counts))];
      return Array.from({ length: end - first }, (_, i) => ({ cluster, height: (first + i + offset) * this.spacing }));
    });
    return slices.sort((a, b) => this.remoteness(b.height) - this.remoteness(a.height));
  }

  triangles({ cluster, height }: Slice): number[] {
    const [hub, ...rim] = polygonOf(cluster.corners, this.normal, this.centreHeight + height);
    const volumes = bitsOf(cluster.volumes);
    return rim.slice(1).flatMap((point, i) => [hub, rim[i], point].flatMap((corner) => [...corner, height, volumes]));
  }
}

/** The slices mode: wgsl/integrators/raster/slices.wgsl. */
export class Slicer extends Rasterizer {
  private readonly corners = this.gpu.createBuffer({
    label: 'slice corners',
    size: SLICES_PER_LAYER * MOST_CORNERS * CORNER_LAYOUT.arrayStride,
    usage: GPUBufferUsage.VERTEX | GPUBufferUsage.COPY_DST,
  });

  protected async drawerFor(gpuScene: GpuScene, { inputs, bounds }: VisualizationInputs): Promise<FrameDrawer> {
    const { gpu, corners: buffer } = this;
    const blending = await blendPipelineOf(
      gpu,
      await gpu.shader('integrators/raster/slices', inputs),
      CORNER_LAYOUT,
      'triangle-list',
    );
    const stack = new SliceStack(gpuScene, boxCentre(bounds));
    const slicing = { normal: stack.normal, spacing: stack.spacing };
    return {
      least: SLICES_PER_LAYER,
      isSmooth: false,
      notices: [],
      begin(layers, bindings, offset) {
        const slices = stack.backToFront(offset);
        let done = 0;
        return (count) => {
          const first = done;
          // Layers are always whole, so that rounding does not depend on the pace.
          do {
            const layer = slices.slice(done, (done += SLICES_PER_LAYER));
            const numbers = Float32Array.from(layer.flatMap((slice) => stack.triangles(slice)));
            gpu.writeBuffer(buffer, numbers);
            const vertices = numbers.length / FLOATS_PER_CORNER;
            if (vertices > 0) layers.add(blending, { ...bindings, slicing }, { buffer, vertices });
          } while (done < slices.length && done + SLICES_PER_LAYER <= first + count);
          return { drawn: done - first, fraction: done < slices.length ? done / slices.length : 1 };
        };
      },
    };
  }

  override dispose(): void {
    super.dispose();
    this.corners.destroy();
  }
}
