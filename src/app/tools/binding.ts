// One of Tweakpane's inputs, standing alone. It has the classes of the panel's, and so their look.
import { Pane, type BindingParams } from 'tweakpane';
import { el } from '../dom.ts';
import { addSliderKeys } from '../panel/slider-keys.ts';

/** Tweakpane takes steps only when it makes an input. Later ones go to its controller. */
interface Stepping {
  readonly props?: { set(key: 'keyScale' | 'pointerScale', value: number): void };
  readonly sliderController?: Stepping;
}

export class Binding<Value> {
  readonly element: HTMLElement;
  private readonly held: { value: Value };
  private readonly api;
  private isShowing = false;

  /** `change` hears of the user's edits, and not of `show`. */
  constructor(look: string, first: Value, params: BindingParams, change: (value: Value, isLast: boolean) => void) {
    this.element = el('div', `inputs ${look}`);
    this.held = { value: first };
    this.api = new Pane({ container: this.element }).addBinding(this.held, 'value', { ...params, label: '' });
    // A label around this would take the pane's unused title button for its control.
    this.element.querySelector('.tp-rotv_b')?.remove();
    addSliderKeys(this.api);
    this.api.on('change', ({ value, last }) => this.isShowing || change(value, last));
  }

  /** The part that takes the focus. */
  get control(): Element {
    return this.element.querySelector('.tp-sldv_t, input') ?? this.element;
  }

  set disabled(disabled: boolean) {
    this.api.disabled = disabled;
  }

  /** What an arrow key adds. */
  set step(step: number) {
    const controller = this.api.controller.valueController as Stepping;
    controller.sliderController?.props?.set('keyScale', step);
    controller.props?.set('keyScale', step);
    controller.props?.set('pointerScale', step / 4);
  }

  show(value: Value): void {
    if (Object.is(value, this.held.value)) return;
    this.held.value = value;
    this.isShowing = true;
    this.api.refresh();
    this.isShowing = false;
  }
}
