// Small controls that show a value of the scene and report changes to it. The inputs are Tweakpane's, as in the panel.
import { messageOf } from '../../base/errors.ts';
import { el } from '../dom.ts';
import type { EditOptions, ToolContext } from '../tool-context.ts';
import { Binding } from './binding.ts';
import { clamp, fractionOf, type Range } from './numbers.ts';

export interface Control<Value> {
  readonly element: HTMLElement;
  show(value: Value): void;
}

export type Change<Value> = (value: Value, options: EditOptions) => void;

/** A control under a small caption. */
export const captioned = (caption: string, control: HTMLElement): HTMLLabelElement =>
  el('label', 'tool-field', el('span', {}, caption), control);

const tidy = (value: number): number => Number(value.toPrecision(10));

/** Shows undefined as an empty, disabled field. What is not a number, or is not taken, goes back to the last value shown. */
export function numberBox(label: string, change: (value: number) => void, look = ''): Control<number | undefined> {
  let shown = NaN;
  const format = (value: number) => (Number.isNaN(value) ? '' : String(tidy(value)));
  const box = new Binding(`tool-number ${look}`, shown, { format }, (value, isLast) => {
    if (!isLast) return;
    box.show(shown);
    if (Number.isFinite(value)) change(tidy(value));
  });
  Object.assign(box.control, { role: 'spinbutton', ariaLabel: label });
  return {
    element: box.element,
    show(value) {
      box.disabled = value === undefined;
      box.control.ariaValueNow = value === undefined ? null : format(value);
      // A whole number above 1 may be a count, which a smaller step would not change.
      const step = 10 ** Math.floor(Math.log10(Math.abs(value || 1)) - 1.3);
      box.step = Number.isInteger(value) && Math.abs(value ?? 0) > 1 ? Math.max(step, 1) : step;
      box.show((shown = value ?? NaN));
    },
  };
}

export function numberField(label: string, change: (value: number) => void): Control<number | undefined> {
  const { element, show } = numberBox(label, change);
  return { element: captioned(label, element), show };
}

type SliderState = Range & { value: number; step?: number };

/** Shows undefined as a disabled slider. */
export function slider(label: string, change: Change<number>): Control<SliderState | undefined> {
  let scale = { min: 0, max: 1, step: 1 };
  // It is bound to the fraction of its length, since its range changes.
  const track = new Binding('tool-slider', 0, { min: 0, max: 1 }, (fraction: number, isLast) => {
    const { min, max, step } = scale;
    const value = min + step * (Math.round((fraction * (max - min)) / step) || 0);
    change(clamp(Number(value.toPrecision(14)), min, max), isLast ? {} : { transient: true });
  });
  track.element.querySelector('.tp-sldtxtv_t')?.remove();
  Object.assign(track.control, { role: 'slider', ariaLabel: label, title: label });
  return {
    element: track.element,
    show(state) {
      const { min, max, value, step = (max - min) / 500 }: SliderState = state ?? { min: 0, max: 1, value: 0 };
      track.disabled = !state;
      scale = { min, max, step };
      track.step = max > min ? step / (max - min) : 0;
      track.show(clamp(fractionOf(scale, value), 0, 1) || 0);
      Object.assign(track.control, { ariaValueMin: min, ariaValueMax: max, ariaValueNow: value });
    },
  };
}

export function checkBox(label: string, change: (checked: boolean) => void): Control<boolean> {
  const box = new Binding<boolean>('', false, {}, (checked) => change(checked));
  box.control.ariaLabel = label;
  return {
    element: el('label', 'tool-check', el('span', 'grow', label), box.element),
    show: (checked) => box.show(checked),
  };
}

export function tabs<Key extends string>(names: Record<Key, string>, choose: (key: Key) => void): Control<Key> {
  const keys = Object.keys(names) as Key[];
  const buttons = keys.map((key) => el('button', { type: 'button', onclick: () => choose(key) }, names[key]));
  return {
    element: el('div', 'tool-tabs', ...buttons),
    show: (chosen) => buttons.forEach((tab, i) => (tab.ariaPressed = String(keys[i] === chosen))),
  };
}

/** Wraps a drawing function so that it runs once before the next frame, however often it is asked for. */
export function oncePerFrame(draw: () => void): () => void {
  let due = false;
  return () => {
    if (due) return;
    due = true;
    requestAnimationFrame(() => {
      due = false;
      draw();
    });
  };
}

export function paintingContext(canvas: HTMLCanvasElement): CanvasRenderingContext2D {
  // Drawn on the CPU, so that a busy GPU does not hold the controls up.
  const context = canvas.getContext('2d', { willReadFrequently: true });
  if (!context) throw new Error('the browser has no memory for another canvas');
  return context;
}

/** Resizes a canvas to an image and shows it. */
export function paint(canvas: HTMLCanvasElement, width: number, height: number, pixels: Uint8ClampedArray): void {
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  paintingContext(canvas).putImageData(new ImageData(pixels as Uint8ClampedArray<ArrayBuffer>, width, height), 0, 0);
}

/** An event handler whose failure is told to the user. */
export const reporting =
  <Arguments extends unknown[]>(context: ToolContext, action: (...given: Arguments) => Promise<unknown>) =>
  (...given: Arguments): void =>
    void action(...given).catch((fault: unknown) => context.notify(messageOf(fault), 'error'));

/** Where a pointer is, in CSS pixels from an element's top left corner. */
export function pointerIn(element: Element, { clientX, clientY }: MouseEvent): { x: number; y: number } {
  const { left, top } = element.getBoundingClientRect();
  return { x: clientX - left, y: clientY - top };
}

/** Takes and shows sRGB as `#rrggbb`. */
export function colourWell(label: string, change: Change<string>): Control<string | undefined> {
  const element = el('input', { type: 'color', className: 'swatch', ariaLabel: label, title: label });
  element.oninput = () => change(element.value, { transient: true });
  element.onchange = () => change(element.value, {});
  return { element, show: (hex) => Object.assign(element, { value: hex ?? '#555555', disabled: !hex }) };
}

const ARROWS: Record<string, [number, number] | undefined> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};

/** The steps to the right and up that a key asks for: one, or ten with Shift. */
export function arrowOf({ key, shiftKey }: KeyboardEvent): { x: number; y: number } | undefined {
  const [arrow, steps] = [ARROWS[key], shiftKey ? 10 : 1];
  return arrow && { x: steps * arrow[0], y: steps * arrow[1] };
}
