import { remapTransfer, type Interval } from '../../../optics/transfer-function.ts';
import { windowOf } from '../../../optics/transfer-window.ts';
import { el, onDrag } from '../../dom.ts';
import type { EditOptions, ToolContext } from '../../tool-context.ts';
import { clamp, roundTo, fractionOf } from '../numbers.ts';
import { selectedVolumeOf } from '../selected-volume.ts';
import { numberField } from '../widgets.ts';
import { editTransfer, roundedTransfer } from './editing.ts';
import type { Plot } from './plot.ts';

const END_PIXELS = 9;

/** The window as it is now, and what moves it. Projections may have a window of their own. */
function draggedPart(
  context: ToolContext,
): { window: Interval; moveTo(to: Interval, options?: EditOptions): void } | undefined {
  const { mode, visualization } = context.loaded.scene.render;
  if (visualization.window && (mode === 'mip' || mode === 'xray'))
    return {
      window: visualization.window,
      moveTo: (to, options) => void context.set(['render', 'visualization', 'window'], to, options),
    };
  const transfer = selectedVolumeOf(context)?.entry.transferFunction;
  if (!transfer) return undefined;
  const window = windowOf(transfer);
  return {
    window,
    moveTo: (to, options) =>
      editTransfer(context, () => roundedTransfer(remapTransfer(transfer, window, to), 10), options),
  };
}

/** A bar over the plot that shifts and stretches the whole function, and fields for its window and level. */
export function windowControls(context: ToolContext, plot: Plot) {
  const span = el('div');
  const bar = el(
    'div',
    { className: 'window-bar', title: 'Drag to shift the level; drag an end to change the window' },
    span,
  );
  let follow: ((value: number) => void) | undefined;
  onDrag(bar, {
    start(event) {
      const held = draggedPart(context);
      if (!held) return;
      const [low, high] = held.window;
      const { resolution } = plot;
      const pressed = plot.valueUnder(event);
      const reach = END_PIXELS * resolution;
      const inward = Math.min(reach, (high - low) / 4);
      const onLow = pressed > low - reach && pressed < low + inward;
      const onHigh = pressed < high + reach && pressed > high - inward;
      follow = (value) => {
        const shift = roundTo(value - pressed, resolution);
        const from = onHigh ? low : onLow ? Math.min(low + shift, high - resolution) : low + shift;
        const to = onLow ? high : onHigh ? Math.max(high + shift, low + resolution) : high + shift;
        held.moveTo([from, to], { transient: true });
      };
    },
    move: (event) => follow?.(plot.valueUnder(event)),
    end: () => context.commit(),
  });

  const type = (place: (width: number, middle: number) => [number, number]) => {
    const held = draggedPart(context);
    if (!held) return;
    const [low, high] = held.window;
    const [width, middle] = place(high - low, (low + high) / 2);
    if (width > 0) held.moveTo([middle - width / 2, middle + width / 2]);
  };
  const width = numberField('Window', (typed) => type((_, middle) => [typed, middle]));
  const level = numberField('Level', (typed) => type((kept) => [kept, typed]));

  const draw = () => {
    const [low, high] = draggedPart(context)?.window ?? [0, 1];
    const [from, to] = [low, high].map((value) => 100 * clamp(fractionOf(plot.range, value), 0, 1));
    Object.assign(span.style, { left: `${from}%`, width: `${to - from}%` });
    width.show(roundTo(high - low, (high - low) / 1e4));
    level.show(roundTo((low + high) / 2, (high - low) / 1e4));
  };
  return { bar, fields: [width.element, level.element], draw };
}
