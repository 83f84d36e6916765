import type { LinearImage } from '../../base/image.ts';
import type { Gpu } from '../../gpu/gpu.ts';
import type { Development } from '../../scene/render-settings.ts';
import { Denoiser, pictureTexture } from './denoiser.ts';
import { Presenter } from './display.ts';
import type { Film } from './film.ts';

/** Holds the last picture developed, which outlives its film: a canvas shows it until the next one has a sample. */
export class Darkroom {
  private picture?: GPUTexture;
  private denoiser?: Denoiser;
  private presenter?: Presenter;

  constructor(private readonly gpu: Gpu) {}

  /** With guides, the picture is denoised. */
  async develop(film: Film, guides?: GPUBuffer): Promise<void> {
    const { width, height } = film;
    if (this.picture?.width !== width || this.picture.height !== height) {
      this.dispose();
      this.picture = pictureTexture(this.gpu, 'picture', width, height);
    }
    if (guides) {
      this.denoiser ??= await Denoiser.create(this.gpu, width, height);
      this.denoiser.run(film, guides, this.picture);
    } else {
      const kernel = await this.gpu.kernel('film/develop');
      kernel.run({ film: film.pixels, picture: this.picture }, [width / 8, height / 8]);
    }
  }

  async read(): Promise<LinearImage> {
    if (!this.picture) throw new Error('nothing has been rendered yet');
    const { width, height } = this.picture;
    return { width, height, pixels: new Float32Array(await this.gpu.readTexture(this.picture, 16)) };
  }

  async show(context: Pick<GPUCanvasContext, 'getCurrentTexture'>, development: Development): Promise<void> {
    this.presenter ??= await Presenter.create(this.gpu);
    if (this.picture) this.presenter.draw(this.picture, context.getCurrentTexture(), development);
  }

  dispose(): void {
    this.picture?.destroy();
    this.denoiser?.dispose();
    this.picture = this.denoiser = undefined;
  }
}
