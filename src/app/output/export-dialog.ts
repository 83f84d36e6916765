import { lengthUnitOf } from '../../base/units.ts';
import type { LoadedScene } from '../../load/assets.ts';
import type { Size } from '../../render/film/film.ts';
import { frameRange, framesOf } from '../../scene/frames.ts';
import {
  familyOf,
  MAX_IMAGE_SIDE,
  MAX_SAMPLES,
  samplesOf,
  type FigureSettings,
  type RenderSettings,
} from '../../scene/render-settings.ts';
import type { Scene } from '../../scene/scene.ts';
import { button, el, labelled, select, type Child } from '../dom.ts';
import { TURNTABLE } from '../motion/keyframes.ts';
import type { Page } from '../page.ts';
import { ask, form } from '../shell/dialog.ts';
import { layout, sizeOfFrame } from '../shell/layout.ts';
import { ExportOutline } from './export-outline.ts';
import { renderImage, renderVideo, type ImageRequest, type Quality } from './render-jobs.ts';

const whole = (value: number, max: number) =>
  el('input', { type: 'number', value: `${value}`, min: '1', max: `${max}`, required: true });

const checkbox = (checked: boolean) => el('input', { type: 'checkbox', checked });
const captioned = (box: HTMLInputElement, label: string) => el('label', 'row', box, label);

function qualityFields({ render }: Scene, samples: number) {
  const outline = new ExportOutline();
  const [width, height] = [whole(render.width, MAX_IMAGE_SIDE), whole(render.height, MAX_IMAGE_SIDE)];
  const count = whole(samples, MAX_SAMPLES);
  const denoise = checkbox(render.denoise ?? true);
  const read = (): Quality => ({
    width: width.valueAsNumber,
    height: height.valueAsNumber,
    samples: count.valueAsNumber,
    denoise: denoise.checked,
  });
  width.onchange = height.onchange = () => outline.show(read());
  const preset = (label: string, size: Size) =>
    button(label, () => {
      [width.valueAsNumber, height.valueAsNumber] = [size.width, size.height];
      outline.show(size);
    });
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
    familyOf(render.mode) === 'physical' && captioned(denoise, 'Denoise'),
  ];
  return { rows, read, denoise, outline };
}

/** The dialog steps aside for as long as the user wants to move the camera. */
async function askQuality(title: string, { read, outline }: ReturnType<typeof qualityFields>, rows: Child[]) {
  try {
    for (;;) {
      outline.show(read());
      const choice = await ask<'render' | 'frame'>(title, (answer) => {
        const fields = form('Render', () => answer('render'), ...rows);
        fields.classList.add('export-form');
        fields
          .querySelector('.actions')
          ?.prepend(button('Frame the shot', () => fields.reportValidity() && answer('frame')));
        return [fields];
      });
      if (choice === 'render') return read();
      await outline.frame();
    }
  } finally {
    outline.remove();
  }
}

/** A crop region keeps its place in the picture. */
function resized(render: RenderSettings, { width, height }: Size): RenderSettings {
  const { crop } = render;
  if (!crop) return { ...render, width, height };
  const span = (start: number, length: number, from: number, to: number) => {
    const first = Math.min(Math.floor((start * to) / from), to - 1);
    return [first, Math.min(Math.ceil(((start + length) * to) / from), to) - first];
  };
  const [[x, across], [y, down]] = [
    span(crop.x, crop.width, render.width, width),
    span(crop.y, crop.height, render.height, height),
  ];
  return { ...render, width, height, crop: { x, y, width: across, height: down } };
}

const FIGURE_PARTS = [
  ['scaleBar', 'Scale bar'],
  ['colorBars', 'Colour bars'],
  ['orientation', 'Orientation'],
] as const;

/** The settings that have no control here stay as the scene has them. */
function figureFields({ scene, assets }: LoadedScene) {
  const { figure } = scene.display;
  const boxes = FIGURE_PARTS.map(([part]) => checkbox(figure?.[part] ?? false));
  const unit = el('input', { type: 'text', maxLength: 40, value: figure?.lengthUnit ?? '', placeholder: 'such as µm' });
  const unitRow = labelled('Unit of length', unit);
  const needsUnit = Boolean(figure?.lengthUnit) || !assets.volumes.some(({ volume }) => lengthUnitOf(volume));
  (boxes[0].onchange = () => void (unitRow.hidden = !(needsUnit && boxes[0].checked)))();
  const parts = el(
    'div',
    { className: 'row figure-parts', role: 'group', ariaLabel: 'Figure' },
    ...boxes.map((box, i) => captioned(box, FIGURE_PARTS[i][1])),
  );
  const read = (): FigureSettings | undefined => {
    const [scaleBar, colorBars, orientation] = boxes.map(({ checked }) => checked);
    if (!(scaleBar || colorBars || orientation)) return undefined;
    return { textScale: 1, ...figure, scaleBar, colorBars, orientation, lengthUnit: unit.value.trim() || undefined };
  };
  return { element: el('div', 'stack', parts, unitRow), read };
}

function formatFields({ render, display: { exr } }: Scene, onChange: (format: ImageRequest['format']) => void) {
  let format: ImageRequest['format'] = 'png';
  const transparent = checkbox(render.background === 'transparent');
  const layers = checkbox(Boolean(render.layers?.length));
  const [half, acescg] = [checkbox(exr?.half ?? false), checkbox(exr?.colorSpace === 'acescg')];
  const hasLayers = familyOf(render.mode) === 'physical';
  const ofExr = el(
    'div',
    { className: 'stack', hidden: true },
    hasLayers && captioned(layers, 'Layers, with depth and any light groups'),
    captioned(half, 'Half floats'),
    captioned(acescg, 'ACEScg'),
  );
  const formats = select(
    [
      ['png', 'PNG, as the screen shows it'],
      ['exr', 'EXR, linear radiance'],
    ],
    (chosen) => {
      format = chosen;
      ofExr.hidden = chosen !== 'exr';
      onChange(chosen);
    },
  );
  const read = (): ImageRequest => ({
    format,
    isTransparent: transparent.checked,
    hasLayers: format === 'exr' && hasLayers && layers.checked,
    exr: { half: half.checked, colorSpace: acescg.checked ? 'acescg' : 'rec709' },
  });
  return { menu: labelled('Format', formats), rows: [captioned(transparent, 'Transparent background'), ofExr], read };
}

export async function exportImage(page: Page): Promise<void> {
  await page.store.refined;
  if (!page.store.state) return;
  const { scene, loaded } = page.store.state;
  const [fields, figure] = [qualityFields(scene, samplesOf(scene.render)), figureFields(loaded)];
  const file = formatFields(scene, (format) => {
    fields.denoise.checked = scene.render.denoise ?? format === 'png';
    figure.element.hidden = format !== 'png';
  });
  const quality = await askQuality('Render an image', fields, [
    file.menu,
    ...fields.rows,
    ...file.rows,
    figure.element,
  ]);
  // The scene keeps the size and the figure, so that the command makes the same picture.
  if (page.store.state) await page.store.set(['render'], resized(page.store.state.loaded.scene.render, quality));
  const chosen = figure.read();
  if (JSON.stringify(chosen) !== JSON.stringify(scene.display.figure))
    await page.store.set(['display', 'figure'], chosen);
  if (page.store.state) await renderImage(page, page.store.state, file.read(), quality);
}

export async function exportVideo(page: Page): Promise<void> {
  await page.store.refined;
  const scene = page.store.state?.scene;
  if (!scene) return;
  const { fps } = scene.animation ?? TURNTABLE;
  const frames = framesOf(frameRange(scene.animation ?? TURNTABLE)).length;
  const fields = qualityFields(scene, Math.min(samplesOf(scene.render), 64));
  const what = scene.animation ? 'The animation' : 'This scene is still, so the video is a turntable';
  const summary = el('p', {}, `${what}: ${frames} frames, ${Number((frames / fps).toFixed(1))} s.`);
  const quality = await askQuality('Render a video', fields, [summary, ...fields.rows]);
  const { state } = page.store;
  if (!state) return;
  // Codecs keep colour at half resolution.
  const even = (side: number) => 2 * Math.ceil(side / 2);
  const animation = state.scene.animation ?? TURNTABLE;
  const animated = { ...state, scene: { ...state.scene, animation } };
  await renderVideo(page, animated, animation, {
    ...quality,
    width: even(quality.width),
    height: even(quality.height),
  });
}
