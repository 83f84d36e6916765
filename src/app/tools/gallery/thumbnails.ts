import type { DisplayImage } from '../../../base/image.ts';
import type { LoadedScene } from '../../../load/assets.ts';
import { developmentOf, toDisplay } from '../../../render/film/display.ts';
import { Renderer } from '../../../render/renderer.ts';
import type { Camera } from '../../../scene/camera.ts';
import type { Scene } from '../../../scene/scene.ts';
import type { TransferFunction } from '../../../scene/transfer-function.ts';
import { halfViewHeight } from '../../../scene/view.ts';
import { halveGrid } from '../../../volume/downsample.ts';
import type { Grid } from '../../../volume/grid.ts';
import type { ToolContext } from '../../tool-context.ts';
import type { Size } from '../projection.ts';

/** A thumbnail cannot show more, and this renderer holds its own copy. */
const MAX_VOXELS = 2 ** 23;

const voxelsIn = (grid: Grid) => (grid.layout === 'dense' ? grid.values : grid.leafValues).length;

/** The scene with another transfer function, in a mode that shows it and with its layer shown. */
export function withDesign(scene: Scene, volume: number, transferFunction: TransferFunction): Scene {
  const { mode } = scene.render;
  return {
    ...scene,
    volumes: scene.volumes.with(volume, { ...scene.volumes[volume], transferFunction, visible: undefined }),
    render: { ...scene.render, mode: mode === 'slices' || mode === 'splats' ? mode : 'composite' },
  };
}

/** So that an upright thumbnail shows all that a square one would. */
function widenedBy(camera: Camera, factor: number): Camera {
  const half = factor * halfViewHeight(camera);
  return camera.type === 'perspective'
    ? { ...camera, fov: (360 / Math.PI) * Math.atan(half) }
    : { ...camera, height: 2 * half };
}

/** Renders the page's scene with other transfer functions, small, on the page's GPU. One picture at a time. */
export class Thumbnails {
  private renderer?: Renderer;
  private readonly smaller = new WeakMap<Grid, Grid>();

  constructor(private readonly context: ToolContext) {}

  async render(design: TransferFunction, size: Size, samples: number, signal: AbortSignal): Promise<DisplayImage> {
    const gpu = await this.context.gpu();
    signal.throwIfAborted();
    if (this.renderer?.gpu !== gpu) this.dispose();
    const renderer = (this.renderer ??= new Renderer(gpu));
    const loaded = this.sceneWith(design, size);
    await renderer.setScene(loaded, size);
    while (renderer.samples < samples) {
      signal.throwIfAborted();
      await renderer.advance({ seconds: 0.05, samples });
    }
    const picture = await toDisplay(gpu, await renderer.read(), developmentOf(loaded.scene));
    signal.throwIfAborted();
    return picture;
  }

  dispose(): void {
    void this.renderer?.dispose();
    this.renderer = undefined;
  }

  private sceneWith(design: TransferFunction, { width, height }: Size): LoadedScene {
    const { loaded, selected } = this.context;
    const scene = withDesign(loaded.scene, selected, design);
    const volumes = loaded.assets.volumes.map((asset) => ({ ...asset, grid: this.shrunk(asset.grid) }));
    const { visualization } = scene.render;
    const quick = {
      ...visualization,
      stepLength: Math.max(1, visualization.stepLength),
      shadows: false,
      ambientOcclusion: false,
    };
    const render = { ...scene.render, denoise: false, visualization: quick };
    return {
      scene: { ...scene, render, camera: widenedBy(scene.camera, Math.max(1, height / width)) },
      assets: { ...loaded.assets, volumes },
    };
  }

  private shrunk(grid: Grid): Grid {
    let small = this.smaller.get(grid) ?? grid;
    while (voxelsIn(small) > MAX_VOXELS) small = halveGrid(small);
    this.smaller.set(grid, small);
    return small;
  }
}
