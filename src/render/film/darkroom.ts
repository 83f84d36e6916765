import type { LinearImage } from '../../base/image.ts';
import type { Gpu } from '../../gpu/gpu.ts';
import { Pacer } from '../../gpu/pacer.ts';
import type { Development } from '../../scene/render-settings.ts';
import { Denoiser, pictureTexture } from './denoiser.ts';
import { Presenter } from './display.ts';
import type { Film, Size } from './film.ts';
import type { Tile } from './tiles.ts';

const areaOf = ({ width, height }: Size) => width * height;

/** Holds the last picture developed, which outlives its film: a canvas shows it until the next one has a sample. */
export class Darkroom {
  private picture?: { readonly texture: GPUTexture; size: Size };
  private denoiser?: Denoiser;
  private presenter?: Promise<Presenter>;
  /** Both count pixels. */
  private readonly pacers: Record<'plain' | 'denoised', Pacer>;
  /** Those that are still to be denoised. */
  private tiles: Tile[] = [];

  constructor(private readonly gpu: Gpu) {
    this.pacers = { plain: new Pacer(gpu.scheduler, 1), denoised: new Pacer(gpu.scheduler, 1) };
  }

  /** Drops a picture that is partly developed. */
  restart(): void {
    this.tiles = [];
  }

  /** Submits a slice of the developing, and returns whether it was the last. With guides, the picture is denoised. */
  async develop(film: Film, guides: GPUBuffer | undefined, seconds: number): Promise<boolean> {
    const { gpu, pacers } = this;
    const picture = this.textureFor(film);
    if (!guides) {
      const kernel = await gpu.kernel('film/develop');
      const run = () => kernel.run({ ...film.bindings, picture }, [film.region.width / 8, film.region.height / 8]);
      pacers.plain.submit({ work: film.pixels, run }, seconds);
      return true;
    }
    const denoiser = (this.denoiser ??= await Denoiser.create(gpu, film.storage.capacity));
    if (this.tiles.length === 0) this.tiles = Denoiser.tilesOf(film.region);
    const count = Math.max(1, Math.floor(pacers.denoised.budget(seconds) / areaOf(this.tiles[0].rendered)));
    const tiles = this.tiles.splice(0, count);
    const work = tiles.reduce((sum, { rendered }) => sum + areaOf(rendered), 0);
    pacers.denoised.submit(
      { work, run: () => tiles.forEach((tile) => denoiser.run(film, guides, picture, tile)) },
      seconds,
    );
    return this.tiles.length === 0;
  }

  async read(): Promise<LinearImage> {
    if (!this.picture) throw new Error('nothing has been rendered yet');
    const { width, height } = this.picture.size;
    const bytes = await this.gpu.readTexture(this.picture.texture, 16, width, height);
    return { width, height, pixels: new Float32Array(bytes) };
  }

  async show(context: Pick<GPUCanvasContext, 'getCurrentTexture'>, development: Development): Promise<void> {
    const presenter = await (this.presenter ??= Presenter.create(this.gpu));
    if (this.picture) presenter.draw(this.picture.texture, this.picture.size, context.getCurrentTexture(), development);
  }

  dispose(): void {
    this.picture?.texture.destroy();
    this.denoiser?.dispose();
    this.picture = this.denoiser = undefined;
  }

  private textureFor({ storage: { capacity }, region: size }: Film): GPUTexture {
    const { width, height } = this.picture?.texture ?? {};
    if (width !== capacity.width || height !== capacity.height) this.dispose();
    this.picture = { texture: this.picture?.texture ?? pictureTexture(this.gpu, 'picture', capacity), size };
    return this.picture.texture;
  }
}
