// Renders for files, on a renderer of their own while the picture rests.
import { encodeExr } from '../../formats/images/exr-encode.ts';
import { encodePng } from '../../formats/images/png.ts';
import type { LoadedScene } from '../../load/assets.ts';
import { developmentOf, toDisplay } from '../../render/film/display.ts';
import { Renderer } from '../../render/renderer.ts';
import { renderStill } from '../../render/still.ts';
import { frameRange, framesOf } from '../../scene/frames.ts';
import type { Animation } from '../../scene/animation.ts';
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
  quality: Quality,
  signal: AbortSignal,
  onProgress: (fraction: number) => void,
) {
  const sized = { ...scene, render: { ...scene.render, ...quality } };
  const { image } = await renderStill(renderer, { scene: sized, assets }, { signal, onProgress });
  signal.throwIfAborted();
  return image;
}

export const renderImage = (page: Page, { loaded, name }: State, format: 'png' | 'exr', quality: Quality) =>
  withRenderer(page, `Rendering ${quality.width} × ${quality.height}`, async (renderer, { signal, progress }) => {
    const image = await still(renderer, loaded, quality, signal, progress);
    const bytes =
      format === 'exr'
        ? encodeExr(image)
        : encodePng(await toDisplay(renderer.gpu, image, developmentOf(loaded.scene)));
    download(`${fileStem(name)}.${format}`, bytes);
  });

export const renderVideo = (page: Page, state: State, animation: Animation, quality: Quality) =>
  withRenderer(page, 'Rendering the video', async (renderer, { signal, progress }) => {
    const range = frameRange(animation);
    const frames = framesOf(range);
    const video = await (await import('./video-file.ts')).startVideo(quality.width, quality.height, animation.fps);
    const read = (frame: number) => loadFrame(state, state.fileSet, frame, { signal });
    try {
      let next = read(frames[0]);
      for (const index of frames.keys()) {
        const loaded = await next;
        if (index + 1 < frames.length) (next = read(frames[index + 1])).catch(() => undefined);
        const label = `Rendering frame ${index + 1} of ${frames.length}`;
        const image = await still(renderer, loaded, quality, signal, (fraction) =>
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
