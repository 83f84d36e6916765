// Tweakpane's inputs, bound to items.
import { Pane, type BindingParams } from 'tweakpane';
import { eachAxis, scale, type Vec3 } from '../../base/vector.ts';
import { fromHex, toHex } from '../../optics/srgb.ts';
import { el } from '../dom.ts';
import type { ItemOf, Row, Slider } from './items.ts';
import { addSliderKeys } from './slider-keys.ts';

const rounded = (value: number, digits: number): number => Number(value.toPrecision(digits));

function shown(value: number): string {
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-3 || size >= 1e7)) return rounded(value, 2).toExponential();
  return String(size >= 1000 ? Math.round(value) : size < 0.1 ? rounded(value, 2) : rounded(value, 4));
}

/** One line of inputs. */
class Inputs implements Row {
  readonly element = el('div', 'inputs');
  private readonly pane = new Pane({ container: this.element });
  private readonly refreshers: (() => void)[] = [];
  private refreshing = false;

  bind<Value>(
    label: string,
    read: () => Value,
    write: (value: Value, transient: boolean) => void,
    params: BindingParams,
  ) {
    const held = { value: read() };
    const binding = this.pane.addBinding(held, 'value', { ...params, label });
    binding.on('change', ({ value, last }) => this.refreshing || write(value, !last));
    for (const input of binding.element.querySelectorAll('input, select')) input.ariaLabel = label;
    addSliderKeys(binding);
    this.onRefresh(() => {
      if (held.value === read()) return;
      held.value = read();
      binding.refresh();
    });
    return binding.element;
  }

  onRefresh(refresh: () => void): void {
    this.refreshers.push(refresh);
  }

  refresh(): void {
    this.refreshing = true;
    for (const refresh of this.refreshers) refresh();
    this.refreshing = false;
  }

  dispose(): void {
    this.pane.dispose();
  }
}

interface Quantity {
  readonly label: string;
  readonly whole?: boolean;
  read(): number;
  write(value: number, transient: boolean): void;
}

function addBox(inputs: Inputs, { label, whole, read, write }: Quantity, span = Math.abs(read()) || 1): void {
  const keyScale = whole ? 1 : 10 ** Math.floor(Math.log10(span) - 1.3);
  const tidy = (value: number) => (whole ? Math.round(value) : rounded(value, 9));
  const params = { format: shown, keyScale, pointerScale: keyScale / 4 };
  inputs.bind(label, read, (value, transient) => write(tidy(value), transient), params).classList.add('box');
}

/** The slider and its box are bound apart, so that the slider can be curved and a typed value can lie beyond it. */
function addSlider(inputs: Inputs, quantity: Quantity, slider: Slider): void {
  const { label, whole, read, write } = quantity;
  const { min, fine, elastic } = slider;
  let { max } = slider;
  let sliding = false;
  const curved = (x: number, power: number) => (fine === 'max' ? 1 - (1 - x) ** power : fine ? x ** power : x);
  const place = () => {
    if (elastic && !sliding && read() >= max) max = 3 * read();
    return curved(Math.min(Math.max((read() - min) / (max - min), 0), 1), 1 / 2.5);
  };
  const valueAt = (at: number) => {
    const value = min + curved(at, 2.5) * (max - min);
    if (whole) return Math.round(value);
    if (fine) return fine === 'min' ? rounded(value, 3) : rounded(max - rounded(max - value, 2), 6);
    const step = 10 ** Math.floor(Math.log10(max - min) - 1.99);
    return Math.min(Math.max(rounded(Math.round(value / step) * step, 9), min), max);
  };
  const slide = (at: number, transient: boolean) => {
    sliding = transient;
    write(valueAt(at), transient);
  };
  const keyScale = whole ? Math.max(0.02, 1 / (max - min)) : 0.02;
  const element = inputs.bind(label, place, slide, { min: 0, max: 1, keyScale });
  element.classList.add('slider');
  element.querySelector('.tp-sldtxtv_t')?.remove();
  const track = element.querySelector('.tp-sldv_t') ?? element;
  Object.assign(track, { role: 'slider', ariaLabel: label });
  inputs.onRefresh(() => Object.assign(track, { ariaValueMin: min, ariaValueMax: max, ariaValueNow: read() }));
  addBox(inputs, quantity, fine ? undefined : max - min);
}

export function numberRow(item: () => ItemOf<'number'>): Row {
  const inputs = new Inputs();
  const { label, whole, slider } = item();
  const quantity: Quantity = { label, whole, read: () => item().value, write: (...edit) => item().set(...edit) };
  if (slider) addSlider(inputs, quantity, slider);
  else addBox(inputs, quantity);
  return inputs;
}

function tintRow(item: () => ItemOf<'colour'>): Row {
  const swatch = el('input', { type: 'color', className: 'swatch grow', ariaLabel: item().label });
  swatch.oninput = swatch.onchange = ({ type }) => item().set(fromHex(swatch.value), type === 'input');
  const refresh = () => (swatch.value = toHex(scale(item().value, 1 / Math.max(1, ...item().value))));
  return { element: swatch, refresh };
}

/** A colour is edited as its brightest channel and a hue, since light is not limited to 1. */
export function colourRow(item: () => ItemOf<'colour'>): Row {
  const { label, slider } = item();
  if (!slider) return tintRow(item);
  const inputs = new Inputs();
  const read = () => Math.max(...item().value);
  let hue: Vec3 = [1, 1, 1];
  const write = (strength: number, transient: boolean) =>
    item().set(
      eachAxis((i) => rounded(hue[i] * strength, 6)),
      transient,
    );
  const swatch = el('input', { type: 'color', className: 'swatch', ariaLabel: `${label}: colour` });
  let strengthAtPick: number | undefined;
  const pick = (transient: boolean) => {
    // A darker pick dims what was there when the picker opened.
    strengthAtPick ??= read() || Math.min(1, slider.max / 4);
    item().set(scale(fromHex(swatch.value), strengthAtPick), transient);
    if (!transient) strengthAtPick = undefined;
  };
  swatch.oninput = () => pick(true);
  swatch.onchange = () => pick(false);
  inputs.element.prepend(swatch);
  inputs.onRefresh(() => {
    if (read() > 0) hue = scale(item().value, 1 / read());
    if (strengthAtPick === undefined) swatch.value = toHex(hue);
  });
  addSlider(inputs, { label, read, write }, slider);
  return inputs;
}

export function vectorRow(item: () => ItemOf<'vector'>): Row {
  const inputs = new Inputs();
  const { label, value } = item();
  const span = Math.max(...value.map(Math.abs)) || 1;
  value.forEach((_, i) => {
    const write = (component: number, transient: boolean) => item().set(item().value.with(i, component), transient);
    addBox(
      inputs,
      { label: `${label} ${value.length === 3 ? 'xyz'[i] : i + 1}`, read: () => item().value[i], write },
      span,
    );
  });
  return inputs;
}

export function plainRow<Value>(
  item: () => { label: string; value: Value; set(value: Value): void },
  params: BindingParams = {},
): Row {
  const inputs = new Inputs();
  inputs.bind(
    item().label,
    () => item().value,
    (value) => item().set(value),
    params,
  );
  return inputs;
}
