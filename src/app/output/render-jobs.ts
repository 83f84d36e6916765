// Renders for files, on a renderer of their own while the picture rests.
import { finishPicture } from '../../figure/finish.ts';
import { encodeRender, shotOf, timeOf } from '../../formats/images/exr-render.ts';
import { encodePng } from '../../formats/images/png.ts';
import type { LoadedScene } from '../../load/assets.ts';
import { developmentOf, toDisplay } from '../../render/film/display.ts';
import { Renderer } from '../../render/renderer.ts';
import { renderStill } from '../../render/still.ts';
import { frameRange, framesOf } from '../../scene/frames.ts';
import type { Animation } from '../../scene/animation.ts';
import type { ExrSettings, RenderSettings } from '../../scene/render-settings.ts';
import type { Page } from '../page.ts';
import { download, fileStem } from '../shell/files.ts';
import { task } from '../shell/notices.ts';
import { loadFrame } from '../state/loading.ts';
import type { State } from '../state/store.ts';

export interface Quality {
  readonly width: number;
  readonly height: number;
  readonly samples: number;
  readonly denoise: boolean;
}

export interface ImageRequest {
  readonly format: 'png' | 'exr';
  readonly isTransparent: boolean;
  readonly hasLayers: boolean;
  readonly exr: ExrSettings;
}

type Shown = ReturnType<typeof task>;

async function withRenderer(page: Page, label: string, work: (renderer: Renderer, shown: Shown) => Promise<void>) {
  const renderer = new Renderer(await page.gpu());
  const [shown, release] = [task(label), page.picture.hold()];
  try {
    await work(renderer, shown);
  } finally {
    shown.done();
    release();
    await renderer.dispose();
  }
}

async function still(
  renderer: Renderer,
  { scene, assets }: LoadedScene,
  changes: Partial<RenderSettings>,
  signal: AbortSignal,
  onProgress: (fraction: number) => void,
) {
  const changed = { ...scene, render: { ...scene.render, ...changes } };
  const result = await renderStill(renderer, { scene: changed, assets }, { signal, onProgress });
  signal.throwIfAborted();
  return { ...result, rendered: changed };
}

function changesFor({ background, layers }: RenderSettings, request: ImageRequest): Partial<RenderSettings> {
  const opaque = background === 'transparent' ? 'lights' : background;
  return {
    background: request.isTransparent ? 'transparent' : opaque,
    ...(request.hasLayers ? { layers: layers?.length ? layers : 'all', quality: 'final' } : { layers: undefined }),
  };
}

export const renderImage = (page: Page, { scene, loaded, name }: State, request: ImageRequest, quality: Quality) =>
  withRenderer(page, `Rendering ${quality.width} × ${quality.height}`, async (renderer, { signal, progress }) => {
    const { format, exr } = request;
    const changes = { ...quality, ...changesFor(loaded.scene.render, request) };
    const { image, samples, rendered } = await still(renderer, loaded, changes, signal, progress);
    const bytes =
      format === 'exr'
        ? encodeRender(image, { ...shotOf(rendered, timeOf(scene)), ...exr }, samples)
        : encodePng(await finishPicture(renderer.gpu, image, { ...loaded, scene: rendered }, quality.height));
    download(`${fileStem(name)}.${format}`, bytes);
  });

export const renderVideo = (page: Page, state: State, animation: Animation, quality: Quality) =>
  withRenderer(page, 'Rendering the video', async (renderer, { signal, progress }) => {
    const range = frameRange(animation);
    const frames = framesOf(range);
    const video = await (await import('./video-file.ts')).startVideo(quality.width, quality.height, animation.fps);
    const read = (frame: number) => loadFrame(state, state.fileSet, frame, { signal });
    const changes = { ...quality, layers: undefined, crop: undefined };
    try {
      let next = read(frames[0]);
      for (const index of frames.keys()) {
        const loaded = await next;
        if (index + 1 < frames.length) (next = read(frames[index + 1])).catch(() => undefined);
        const label = `Rendering frame ${index + 1} of ${frames.length}`;
        const { image } = await still(renderer, loaded, changes, signal, (fraction) =>
          progress((index + fraction) / frames.length, label),
        );
        await video.add(await toDisplay(renderer.gpu, image, developmentOf(loaded.scene)));
      }
      download(fileStem(state.name) + video.extension, await video.finish());
    } catch (fault) {
      await video.cancel();
      throw fault;
    }
  });
