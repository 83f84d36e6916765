import { formatNumber } from '../../base/ranges.ts';
import type { LoadedScene } from '../../load/assets.ts';
import { fromHex, toHex } from '../../optics/srgb.ts';
import { isClassified, isVisible } from '../../scene/scene.ts';
import { el, iconButton } from '../dom.ts';
import { icon } from '../icons.ts';
import { mediumColour } from '../panel/medium-colour.ts';
import type { Store } from '../state/store.ts';
import { colourWell } from '../tools/widgets.ts';
import { hueOf, rangeOf, withColour, withVisible } from './edits.ts';
import { automaticName, layerName } from './names.ts';
import { roundedEnds } from './range-boxes.ts';
import { swatchColours, swatchOf } from './swatch.ts';

/** One layer's eye, colour, name and range. Only the selected row is a stop for the Tab key. */
export class LayerRow {
  readonly element: HTMLElement;
  private readonly eye: HTMLButtonElement;
  private readonly colour;
  private readonly swatch: HTMLElement;
  private readonly name = el('button', { type: 'button', className: 'layer-name' });
  private readonly range = el('span', 'layer-range');
  private shown: unknown[] = [];

  constructor(
    private readonly store: Store,
    private readonly index: number,
  ) {
    this.eye = iconButton('eye', '', () => {
      const scene = store.state?.loaded.scene;
      if (scene)
        void store.set(
          [],
          withVisible(scene, (i) => isVisible(scene.volumes[i]) !== (i === index)),
        );
    });
    this.colour = colourWell('', (hex, options) => {
      if (store.state) void store.set([], withColour(store.state.loaded.scene, index, fromHex(hex)), options);
    });
    this.swatch = el('label', 'layer-swatch', el('i'), this.colour.element);
    this.name.onclick = this.range.onclick = () => store.select(index);
    this.name.ondblclick = () => this.rename();
    this.eye.dataset.hint = 'Shows or hides the layer';
    this.swatch.dataset.hint = 'Gives the whole layer one colour';
    this.name.dataset.hint = 'The controls below edit the selected layer. Double-click its name to change it';
    this.element = el('div', { className: 'layer', role: 'listitem' }, this.eye, this.swatch, this.name, this.range);
  }

  show(loaded: LoadedScene, isSelected: boolean): void {
    const { index } = this;
    const { scene, assets } = loaded;
    const [entry, name] = [scene.volumes[index], layerName(loaded, index)];
    const inputs = [entry, name, scene.render, isSelected];
    if (inputs.every((input, i) => input === this.shown[i])) return;
    this.shown = inputs;
    this.element.classList.toggle('selected', isSelected);
    this.element.classList.toggle('unseen', !isVisible(entry));
    Object.assign(this.name, { textContent: name, title: name, ariaCurrent: String(isSelected) });
    Object.assign(this.eye, { title: `Show ${name}`, ariaLabel: `Show ${name}`, ariaPressed: `${isVisible(entry)}` });
    this.eye.replaceChildren(icon(isVisible(entry) ? 'eye' : 'eye-off'));
    for (const control of [this.eye, this.colour.element, this.name]) control.tabIndex = isSelected ? 0 : -1;

    const hasTransfer = isClassified(scene, entry);
    const colour = hasTransfer ? (hueOf(entry) ?? swatchColours(entry).at(-1)) : mediumColour(loaded, index);
    const hasOwnColours = entry.colorGrid !== undefined || assets.volumes[index].labels === assets.volumes[index].grid;
    this.colour.show(colour && !(hasTransfer && hasOwnColours) ? toHex(colour) : undefined);
    Object.assign(this.colour.element, { title: `Colour of ${name}`, ariaLabel: `Colour of ${name}` });
    this.swatch.style.setProperty('--swatch', hasTransfer ? swatchOf(entry) : colour ? toHex(colour) : 'var(--hover)');
    const ends = roundedEnds(rangeOf(scene, index)).map((end) => formatNumber(end, 6));
    this.range.textContent = hasTransfer ? ends.join(' – ') : '';
  }

  /** On its name, or on its eye if `like` is another row's. */
  focus(like?: Element): void {
    (like?.matches('.icon-button') ? this.eye : this.name).focus({ preventScroll: true });
  }

  /** An empty name brings back the automatic one. */
  rename(): void {
    const { store, index } = this;
    if (!store.state || !this.name.isConnected) return;
    const { loaded } = store.state;
    const [value, placeholder] = [layerName(loaded, index), automaticName(loaded, index)];
    const box = el('input', {
      type: 'text',
      className: 'layer-name',
      ariaLabel: 'Name of the layer',
      value,
      placeholder,
    });
    const end = (isTaken: boolean) => {
      box.onblur = null;
      box.replaceWith(this.name);
      const isStillThere = store.state?.scene.volumes.length === loaded.scene.volumes.length;
      if (isTaken && isStillThere && box.value !== value)
        void store.set(['volumes', index, 'name'], box.value.trim() || undefined);
    };
    box.onblur = () => end(true);
    box.onkeydown = (event) => {
      if (event.isComposing || (event.key !== 'Enter' && event.key !== 'Escape')) return;
      event.preventDefault();
      end(event.key === 'Enter');
      this.focus();
    };
    this.name.replaceWith(box);
    box.select();
    box.focus();
  }
}
