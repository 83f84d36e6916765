import { frameRange, framesOf } from '../../scene/frames.ts';
import { familyOf, MAX_IMAGE_SIDE, MAX_SAMPLES, samplesOf } from '../../scene/render-settings.ts';
import type { Scene } from '../../scene/scene.ts';
import { button, el, labelled, select } from '../dom.ts';
import { TURNTABLE } from '../motion/keyframes.ts';
import type { Page } from '../page.ts';
import { ask, form } from '../shell/dialog.ts';
import { layout, sizeOfFrame } from '../shell/layout.ts';
import { renderImage, renderVideo, type Quality } from './render-jobs.ts';

const whole = (value: number, max: number) =>
  el('input', { type: 'number', value: `${value}`, min: '1', max: `${max}`, required: true });

function qualityFields({ render }: Scene, samples: number) {
  const [width, height] = [whole(render.width, MAX_IMAGE_SIDE), whole(render.height, MAX_IMAGE_SIDE)];
  const count = whole(samples, MAX_SAMPLES);
  const denoise = el('input', { type: 'checkbox', checked: render.denoise ?? true });
  const preset = (label: string, size: { width: number; height: number }) =>
    button(label, () => ([width.valueAsNumber, height.valueAsNumber] = [size.width, size.height]));
  const rows = [
    el('div', 'row', labelled('Width', width), labelled('Height', height), labelled('Samples', count)),
    el(
      'div',
      'row',
      preset('As the window', sizeOfFrame(Math.round(layout.frame.clientHeight * devicePixelRatio))),
      preset('HD', { width: 1920, height: 1080 }),
      preset('4K', { width: 3840, height: 2160 }),
      preset('8K', { width: 7680, height: 4320 }),
    ),
    familyOf(render.mode) === 'physical' && el('label', 'row', denoise, 'Denoise'),
  ];
  const read = (): Quality => ({
    width: width.valueAsNumber,
    height: height.valueAsNumber,
    samples: count.valueAsNumber,
    denoise: denoise.checked,
  });
  return { rows, read, denoise };
}

export async function exportImage(page: Page): Promise<void> {
  await page.store.refined;
  const { state } = page.store;
  if (!state) return;
  const { render } = state.scene;
  const fields = qualityFields(state.scene, samplesOf(render));
  let format: 'png' | 'exr' = 'png';
  const formats = select(
    [
      ['png', 'PNG, as the screen shows it'],
      ['exr', 'EXR, linear radiance'],
    ],
    (chosen) => {
      format = chosen;
      fields.denoise.checked = render.denoise ?? chosen === 'png';
    },
  );
  const quality = await ask<Quality>('Render an image', (answer) => [
    form('Render', () => answer(fields.read()), labelled('Format', formats), ...fields.rows),
  ]);
  // The scene keeps the size, so that the command frames it the same way.
  await page.store.set(['render'], { ...state.loaded.scene.render, width: quality.width, height: quality.height });
  await renderImage(page, state, format, quality);
}

export async function exportVideo(page: Page): Promise<void> {
  await page.store.refined;
  const { state } = page.store;
  if (!state) return;
  const animation = state.scene.animation ?? TURNTABLE;
  const frames = framesOf(frameRange(animation)).length;
  const fields = qualityFields(state.scene, Math.min(samplesOf(state.scene.render), 64));
  const what = state.scene.animation ? 'The animation' : 'This scene is still, so the video is a turntable';
  const summary = el('p', {}, `${what}: ${frames} frames, ${Number((frames / animation.fps).toFixed(1))} s.`);
  const quality = await ask<Quality>('Render a video', (answer) => [
    form('Render', () => answer(fields.read()), summary, ...fields.rows),
  ]);
  // Codecs keep colour at half resolution.
  const even = (side: number) => 2 * Math.ceil(side / 2);
  const animated = { ...state, scene: { ...state.scene, animation } };
  await renderVideo(page, animated, animation, {
    ...quality,
    width: even(quality.width),
    height: even(quality.height),
  });
}
