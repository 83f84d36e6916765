import { groupBy } from '../../base/group-by.ts';
import { legendOf, type Legend } from '../../figure/legend.ts';
import type { LoadedScene } from '../../load/assets.ts';
import { linearToSrgb } from '../../optics/srgb.ts';
import { familyOf } from '../../scene/render-settings.ts';
import { el } from '../dom.ts';
import { layerName } from '../layers/names.ts';
import type { ToolContext } from '../tool-context.ts';
import { formatNumber } from './numbers.ts';
import { visibleVolumesOf, watch } from './selected-volume.ts';
import { paint } from './widgets.ts';

const COLOURS = 200;
/** With more bars than this, each is one line. */
const MOST_WITH_TITLES = 4;
const MOST_BARS = 64;

interface Bar {
  readonly legend: Legend;
  readonly name: string;
  readonly unit: string;
}

/** Copies of one volume share a bar. */
function barsOf(loaded: LoadedScene): Bar[] {
  if (familyOf(loaded.scene.render.mode) === 'physical') return [];
  const layers = visibleVolumesOf(loaded);
  const copies = groupBy(layers, ({ entry }) => JSON.stringify([entry.source, entry.transferFunction, entry.name]));
  return [...copies.values()].slice(0, MOST_BARS).flatMap(([{ index, unit }]) => {
    const legend = legendOf(loaded, index);
    return legend ? { legend, unit, name: layerName(loaded, index) } : [];
  });
}

function strip({ colourAt }: Legend, isUpright: boolean): HTMLCanvasElement {
  const pixels = new Uint8ClampedArray(4 * COLOURS).fill(255);
  for (let i = 0; i < COLOURS; i++) {
    const position = (i + 0.5) / COLOURS;
    const colour = colourAt(isUpright ? 1 - position : position).slice(0, 3);
    pixels.set(
      colour.map((channel) => 255 * linearToSrgb(channel)),
      4 * i,
    );
  }
  const canvas = el('canvas');
  paint(canvas, isUpright ? 1 : COLOURS, isUpright ? COLOURS : 1, pixels);
  return canvas;
}

const spanOf = ({ legend: { scale }, unit }: Bar): string =>
  `from ${formatNumber(scale.min)} to ${formatNumber(scale.max)} ${unit}`.trim();

function uprightBar(bar: Bar): HTMLElement {
  const { legend, unit } = bar;
  const labels = legend.scale.ticks.map((value) => {
    const label = el('span', {}, formatNumber(value, 7));
    label.style.top = `${100 * (1 - legend.scale.positionOf(value))}%`;
    return label;
  });
  const properties = { className: 'colour-bar upright', role: 'img', ariaLabel: `Colour bar ${spanOf(bar)}` };
  return el(
    'div',
    properties,
    el('span', 'unit', unit || 'Value'),
    el('div', 'values', ...labels),
    strip(legend, true),
  );
}

function namedBar(bar: Bar): HTMLElement {
  const { legend, name, unit } = bar;
  const [low, high] = [legend.scale.min, legend.scale.max].map((value) => formatNumber(value, 4));
  return el(
    'div',
    { className: 'colour-bar named', role: 'img', ariaLabel: `Colour bar of ${name}, ${spanOf(bar)}` },
    el('div', 'title', el('span', {}, name), unit && el('span', 'unit', unit)),
    el('span', 'low', low),
    strip(legend, false),
    el('span', 'high', high),
  );
}

/** The legend on the picture: which value of each visible layer has which colour. */
export function mountColourBars(context: ToolContext): void {
  const legends = el('div', 'colour-bars');
  context.overlay.append(legends);
  let shown: unknown[] = [];

  watch(context, () => {
    const { loaded } = context;
    const { volumes, render, lights } = loaded.scene;
    const inputs = [volumes, render, lights, loaded.assets];
    if (inputs.every((input, i) => input === shown[i])) return;
    shown = inputs;
    const bars = barsOf(loaded);
    legends.hidden = bars.length === 0;
    legends.classList.toggle('many', bars.length > MOST_WITH_TITLES);
    legends.replaceChildren(...bars.map(volumes.length === 1 ? uprightBar : namedBar));
  });
}
