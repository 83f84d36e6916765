import { legendOf } from '../../figure/legend.ts';
import { linearToSrgb } from '../../optics/srgb.ts';
import { familyOf } from '../../scene/render-settings.ts';
import { el } from '../dom.ts';
import type { ToolContext } from '../tool-context.ts';
import { formatNumber } from './numbers.ts';
import { selectedVolumeOf, watch } from './selected-volume.ts';
import { paint } from './widgets.ts';

const ROWS = 200;

/** The legend on the picture: which value has which colour. */
export function mountColourBar(context: ToolContext): void {
  const [unit, values, canvas] = [el('span', 'unit'), el('div', 'values'), el('canvas')];
  const bar = el('div', { className: 'colour-bar', role: 'img' }, unit, values, canvas);
  context.overlay.append(bar);
  let shown: unknown[] = [];

  watch(context, () => {
    const target = selectedVolumeOf(context);
    const { render, lights } = context.loaded.scene;
    if (shown[0] === target?.entry && shown[1] === render && shown[2] === lights) return;
    shown = [target?.entry, render, lights];
    const legend = target && familyOf(render.mode) !== 'physical' && legendOf(context.loaded, context.selected);
    bar.hidden = !legend;
    if (!legend) return;
    const { scale } = legend;
    const { min, max } = scale;
    const pixels = new Uint8ClampedArray(4 * ROWS).fill(255);
    for (let row = 0; row < ROWS; row++) {
      const colour = legend.colourAt(1 - (row + 0.5) / ROWS).slice(0, 3);
      pixels.set(
        colour.map((channel) => 255 * linearToSrgb(channel)),
        4 * row,
      );
    }
    paint(canvas, 1, ROWS, pixels);
    unit.textContent = target.unit || 'Value';
    bar.ariaLabel = `Colour bar from ${formatNumber(min)} to ${formatNumber(max)} ${target.unit}`;
    const labels = scale.ticks.map((value) => {
      const label = el('span', {}, formatNumber(value, 7));
      label.style.top = `${100 * (1 - scale.positionOf(value))}%`;
      return label;
    });
    values.replaceChildren(...labels);
  });
}
