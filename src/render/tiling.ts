import type { LayeredImage } from '../base/image.ts';
import { budgetFor } from '../gpu/budget.ts';
import { layersOf, type FilmLayers } from '../scene/layers.ts';
import { cropOf } from '../scene/render-settings.ts';
import type { Scene } from '../scene/scene.ts';
import { DENOISE_MARGIN } from './film/denoiser.ts';
import { MAX_FILM_SIDE, type Region, type Size } from './film/film.ts';
import { tilesOf, type Tile } from './film/tiles.ts';
import type { View } from './setup.ts';

/** The most pixels that one film holds with these layers. */
export const filmPixelsWith = (layers?: FilmLayers): number =>
  Math.floor(budgetFor().filmPixels / (1 + (layers?.names.length ?? 0)));

/** Cuts a scene's picture, or its crop region, into tiles that one film holds, and joins their pixels. */
export class Tiling {
  readonly layers?: FilmLayers;
  readonly tiles: readonly Tile[];
  private readonly picture: Size;
  private readonly crop: Region;

  constructor(scene: Scene, tilePixels?: number) {
    const { width, height, denoise } = scene.render;
    [this.picture, this.crop, this.layers] = [{ width, height }, cropOf(scene.render), layersOf(scene)];
    const mostPixels = tilePixels ?? filmPixelsWith(this.layers);
    const margin = denoise ? DENOISE_MARGIN : 0;
    const cut = (side: number) => tilesOf(this.picture, side, margin, this.crop);
    const [{ rendered: all }] = cut(Infinity);
    const isWhole = all.width * all.height <= mostPixels && Math.max(all.width, all.height) <= MAX_FILM_SIDE;
    this.tiles = cut(isWhole ? Infinity : Math.sqrt(mostPixels) - 2 * margin);
  }

  /** Tiles share one film's memory. */
  viewOf(index: number): View {
    const largest = (side: keyof Size) => Math.max(...this.tiles.map(({ rendered }) => rendered[side]));
    const capacity = { width: largest('width'), height: largest('height') };
    return { ...this.picture, region: this.tiles[index].rendered, capacity };
  }

  emptyImage(hasLayers = true): LayeredImage {
    const { width, height } = this.crop;
    const image = { width, height, pixels: new Float32Array(4 * width * height) };
    if (!this.layers || !hasLayers) return image;
    const layers = this.layers.wanted.map((name) => [name, new Float32Array(3 * width * height)] as const);
    return { ...image, layers: Object.fromEntries(layers) };
  }

  /** Copies what is kept of a tile into an image from `emptyImage`. Below 1, `weight` mixes it with what is there. */
  paste(image: LayeredImage, index: number, tile: LayeredImage, weight = 1): void {
    const { crop } = this;
    const { kept, rendered } = this.tiles[index];
    const copy = (from: Float32Array, to: Float32Array, channels: number) => {
      for (let y = kept.y; y < kept.y + kept.height; y++) {
        const start = channels * ((y - rendered.y) * rendered.width + kept.x - rendered.x);
        const row = from.subarray(start, start + channels * kept.width);
        const at = channels * ((y - crop.y) * crop.width + kept.x - crop.x);
        to.set(weight === 1 ? row : row.map((value, i) => weight * value + (1 - weight) * to[at + i]), at);
      }
    };
    copy(tile.pixels, image.pixels, 4);
    for (const [name, values] of Object.entries(image.layers ?? {}))
      if (tile.layers) copy(tile.layers[name], values, 3);
  }
}
