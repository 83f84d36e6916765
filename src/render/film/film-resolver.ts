import type { LinearImage } from '../../base/image.ts';
import type { Gpu } from '../../gpu/gpu.ts';
import { Pacer } from '../../gpu/pacer.ts';
import type { Development } from '../../scene/render-settings.ts';
import { Denoiser, pictureTexture, type Pass } from './denoiser.ts';
import { Presenter, type Canvas } from './display.ts';
import type { FilmImage, Size } from './film.ts';

/** Holds the last picture resolved, which outlives its film: a canvas shows it until the next one has a sample. */
export class FilmResolver {
  private picture?: { readonly texture: GPUTexture; size: Size };
  private denoiser?: { readonly capacity: Size; readonly ready: Promise<Denoiser> };
  private presenter?: Promise<Presenter>;
  /** Both count pixels. */
  private readonly pacers: Record<'plain' | 'denoised', Pacer>;
  /** Those of the denoiser that are still to run. */
  private passes: Pass[] = [];

  constructor(private readonly gpu: Gpu) {
    this.pacers = { plain: new Pacer(gpu.scheduler, 1), denoised: new Pacer(gpu.scheduler, 1) };
  }

  /** The last picture. */
  get texture(): GPUTexture | undefined {
    return this.picture?.texture;
  }

  /** Compiles and allocates what `resolve` will need. */
  warmUp(film: FilmImage, denoises: boolean): Promise<unknown> {
    return denoises ? this.denoiserFor(film) : this.gpu.kernel('film/resolve');
  }

  /** Drops a picture that is partly resolved. */
  restart(): void {
    this.passes = [];
  }

  /** Submits a slice of the resolving, and returns whether it was the last. With guides, the picture is denoised. */
  async resolve(film: FilmImage, guides: GPUBuffer | undefined, seconds: number): Promise<boolean> {
    const { gpu, pacers } = this;
    const picture = this.textureFor(film);
    if (!guides) {
      const kernel = await gpu.kernel('film/resolve');
      const run = () => kernel.run({ ...film.bindings, picture }, [film.region.width / 8, film.region.height / 8]);
      pacers.plain.submit({ work: film.pixels, run }, seconds);
      return true;
    }
    const denoiser = await this.denoiserFor(film);
    if (this.passes.length === 0) this.passes = denoiser.passes(film, guides, picture);
    const passes = this.passes.splice(
      0,
      Math.max(1, Math.floor(pacers.denoised.budget(seconds) / this.passes[0].pixels)),
    );
    const work = passes.reduce((sum, { pixels }) => sum + pixels, 0);
    pacers.denoised.submit({ work, run: () => passes.forEach(({ run }) => run()) }, seconds);
    return this.passes.length === 0;
  }

  /** Whether the picture is partly the last one and partly the next. */
  get isPartial(): boolean {
    return this.passes.length > 0;
  }

  async read(): Promise<LinearImage> {
    if (!this.picture) throw new Error('nothing has been rendered yet');
    const { width, height } = this.picture.size;
    const bytes = await this.gpu.readTexture(this.picture.texture, 16, width, height);
    return { width, height, pixels: new Float32Array(bytes) };
  }

  async show(canvas: Canvas, development: Development): Promise<void> {
    const presenter = await (this.presenter ??= Presenter.create(this.gpu));
    if (this.picture) presenter.draw(this.picture.texture, this.picture.size, canvas, development);
  }

  dispose(): void {
    this.picture?.texture.destroy();
    this.picture = undefined;
    this.dropDenoiser();
  }

  private denoiserFor({ storage: { capacity } }: FilmImage): Promise<Denoiser> {
    if (this.denoiser?.capacity === capacity) return this.denoiser.ready;
    this.dropDenoiser();
    const denoiser = (this.denoiser = { capacity, ready: Denoiser.create(this.gpu, capacity) });
    denoiser.ready.catch(() => this.denoiser === denoiser && this.dropDenoiser());
    return denoiser.ready;
  }

  private dropDenoiser(): void {
    this.denoiser?.ready.then(
      (denoiser) => denoiser.dispose(),
      () => undefined,
    );
    this.denoiser = undefined;
  }

  private textureFor({ storage: { capacity }, region: size }: FilmImage): GPUTexture {
    const { width, height } = this.picture?.texture ?? {};
    const kept = width === capacity.width && height === capacity.height && this.picture?.texture;
    if (!kept) this.picture?.texture.destroy();
    this.picture = { texture: kept || pictureTexture(this.gpu, 'picture', capacity), size };
    return this.picture.texture;
  }
}
