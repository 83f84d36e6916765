import { linearToSrgb } from '../../optics/srgb.ts';
import { classifyValue, colourAt, featuresOf, type Transfer } from '../../optics/transfer-function.ts';
import { el } from '../dom.ts';
import type { ToolContext } from '../tool-context.ts';
import { colourScale } from './colour-scale.ts';
import { formatNumber } from './numbers.ts';
import { selectedVolumeOf, watch } from './selected-volume.ts';
import { windowOf } from './transfer/editing.ts';
import { paint } from './widgets.ts';

const ROWS = 200;

/** Where colour depends on the gradient too, that of the gradient at which the value is most opaque. */
function strongestColour(transfer: Transfer, value: number): number[] {
  const gradients = [0, ...featuresOf(transfer).map(({ gradient }) => gradient[1])];
  const looks = gradients.map((gradient) => classifyValue(transfer, value, gradient));
  return looks.reduce((best, look) => (look[3] > best[3] ? look : best)).slice(0, 3);
}

/** The legend on the picture: which value has which colour. */
export function mountColourBar(context: ToolContext): void {
  const [unit, values, canvas] = [el('span', 'unit'), el('div', 'values'), el('canvas')];
  const bar = el('div', { className: 'colour-bar', role: 'img' }, unit, values, canvas);
  context.overlay.append(bar);
  let shown: unknown[] = [];

  watch(context, () => {
    const target = selectedVolumeOf(context);
    const { render } = context.loaded.scene;
    if (shown[0] === target?.entry && shown[1] === render) return;
    shown = [target?.entry, render];
    // Where the values are labels, the list of labels is the legend.
    const isLabels = target?.labels === target?.grid;
    bar.hidden = isLabels || !['composite', 'slices', 'splats', 'mip'].includes(render.mode);
    if (!target || bar.hidden) return;
    const transfer = target.entry.transferFunction;
    const scale = colourScale(
      transfer,
      render.mode === 'mip' ? (render.visualization.window ?? windowOf(transfer)) : undefined,
    );
    const { min, max } = scale;
    const pixels = new Uint8ClampedArray(4 * ROWS).fill(255);
    for (let row = 0; row < ROWS; row++) {
      const value = scale.valueAt(1 - (row + 0.5) / ROWS);
      const colour = render.mode === 'mip' ? colourAt(transfer, value) : strongestColour(transfer, value);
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
