import type { DisplayImage } from '../../../base/image.ts';
import type { LoadedScene } from '../../../load/assets.ts';
import { developmentOf, toDisplay } from '../../../render/film/display.ts';
import { Renderer } from '../../../render/renderer.ts';
import type { Scene } from '../../../scene/scene.ts';
import type { TransferFunction } from '../../../scene/transfer-function.ts';
import { halveGrid } from '../../../volume/downsample.ts';
import type { Grid } from '../../../volume/grid.ts';
import type { ToolContext } from '../../tool-context.ts';

/** A thumbnail cannot show more, and this renderer holds its own copy. */
const MOST_VOXELS = 2 ** 23;

const voxelsIn = (grid: Grid) => (grid.layout === 'dense' ? grid.values : grid.leafValues).length;

/** The scene with another transfer function, in a mode that shows it. */
export function withDesign(scene: Scene, volume: number, transferFunction: TransferFunction): Scene {
  const { mode } = scene.render;
  return {
    ...scene,
    volumes: scene.volumes.with(volume, { ...scene.volumes[volume], transferFunction }),
    render: { ...scene.render, mode: mode === 'slices' || mode === 'splats' ? mode : 'composite' },
  };
}

/** Renders the page's scene with other transfer functions, small, on the page's GPU. One picture at a time. */
export class Thumbnails {
  private renderer?: Renderer;
  private readonly smaller = new WeakMap<Grid, Grid>();

  constructor(private readonly context: ToolContext) {}

  async render(design: TransferFunction, side: number, samples: number, signal: AbortSignal): Promise<DisplayImage> {
    const gpu = await this.context.gpu();
    signal.throwIfAborted();
    if (this.renderer?.gpu !== gpu) this.dispose();
    const renderer = (this.renderer ??= new Renderer(gpu));
    const loaded = this.sceneWith(design);
    await renderer.setScene(loaded, { width: side, height: side });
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

  private sceneWith(design: TransferFunction): LoadedScene {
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
    return { scene: { ...scene, render }, assets: { ...loaded.assets, volumes } };
  }

  private shrunk(grid: Grid): Grid {
    let small = this.smaller.get(grid) ?? grid;
    while (voxelsIn(small) > MOST_VOXELS) small = halveGrid(small);
    this.smaller.set(grid, small);
    return small;
  }
}
