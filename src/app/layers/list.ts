// The list of layers at the top of the panel.
import type { LoadedScene } from '../../load/assets.ts';
import { isVisible } from '../../scene/scene.ts';
import { button, el, iconButton } from '../dom.ts';
import type { Page } from '../page.ts';
import { withMenu, type MenuItem } from '../shell/menu.ts';
import type { Store } from '../state/store.ts';
import { addItems } from './add-menu.ts';
import { withoutLayer, withVisible } from './edits.ts';
import './layers.css';
import { RangeBoxes } from './range-boxes.ts';
import { LayerRow } from './row.ts';

/** A field of clouds may have thousands of volumes. */
const ROWS_AT_ONCE = 64;

function removeSelected(store: Store): void {
  if (store.state) void store.set([], withoutLayer(store.state.loaded.scene, store.selected));
}

export class LayerList {
  readonly element: HTMLElement;
  private readonly list = el('div', { className: 'layer-rows', role: 'list' });
  private readonly rows: LayerRow[] = [];
  private readonly range: RangeBoxes;
  private readonly empty = el('p', 'hint', 'No layers');
  private readonly options: HTMLButtonElement;
  private readonly more = button('Show more', () => {
    this.most *= 2;
    this.show();
  });
  private most = ROWS_AT_ONCE;
  private revealed?: number;

  constructor(private readonly page: Page) {
    this.range = new RangeBoxes(page.store);
    const add = withMenu(
      iconButton('add', 'Add a layer', () => undefined),
      () => addItems(page),
    );
    this.options = withMenu(
      iconButton('more', 'Options of the layer', () => undefined),
      () => this.optionItems(),
    );
    add.dataset.hint = 'Adds a layer: another grid or series of the file, or another file';
    this.options.dataset.hint = 'Renames or removes the selected layer, or shows it alone';
    const scroller = el('div', 'layer-scroller', this.list, this.empty, this.more);
    const properties = { className: 'layers', role: 'group', ariaLabel: 'Layers' };
    this.element = el('div', properties, scroller, el('div', 'layer-buttons', add, this.options));
    this.list.onkeydown = (event) => this.onKey(event);
  }

  show(): void {
    const { store } = this.page;
    if (!store.state) return;
    const { loaded } = store.state;
    const { selected } = store;
    const total = loaded.scene.volumes.length;
    const count = Math.min(total, Math.max(this.most, selected + 1));
    const hadFocus = this.list.contains(document.activeElement);
    for (const row of this.rows.splice(count)) row.element.remove();
    while (this.rows.length < count) {
      this.rows.push(new LayerRow(store, this.rows.length));
      this.list.append(this.rows[this.rows.length - 1].element);
    }
    this.rows.forEach((row, index) => row.show(loaded, index === selected));
    this.element.classList.toggle('several', total > 1);
    [this.empty.hidden, this.options.hidden, this.more.hidden] = [total > 0, total === 0, count === total];
    const row = this.rows.at(selected);
    if (row) this.showSelected(row, loaded, hadFocus);
  }

  private showSelected(row: LayerRow, loaded: LoadedScene, hadFocus: boolean): void {
    const { selected } = this.page.store;
    if (this.range.element.parentElement !== row.element) row.element.append(this.range.element);
    this.range.show(loaded, selected);
    if (hadFocus && !this.list.contains(document.activeElement)) row.focus();
    if (this.revealed === selected) return;
    this.revealed = selected;
    // Only the list scrolls: the panel stays at the tool that is in use.
    const scroller = this.list.parentElement ?? this.list;
    const { offsetTop, offsetHeight } = row.element;
    const least = offsetTop + offsetHeight - scroller.clientHeight;
    scroller.scrollTop = Math.min(offsetTop, Math.max(least, scroller.scrollTop));
  }

  private optionItems(): (MenuItem | false)[] {
    const { store } = this.page;
    if (!store.state) return [];
    const { scene } = store.state.loaded;
    const { selected } = store;
    const show = (shows: (index: number) => boolean) => () => void store.set([], withVisible(scene, shows));
    return [
      { label: 'Rename', icon: 'brush', key: 'F2', action: () => this.rows[selected].rename() },
      scene.volumes.length > 1 && { label: 'Show only this layer', icon: 'eye', action: show((i) => i === selected) },
      !scene.volumes.every(isVisible) && { label: 'Show all layers', icon: 'eye', action: show(() => true) },
      { label: 'Remove', icon: 'trash', key: 'Delete', action: () => removeSelected(store) },
    ];
  }

  private onKey(event: KeyboardEvent): void {
    if (!(event.target instanceof HTMLButtonElement)) return;
    const { store } = this.page;
    const last = (store.state?.scene.volumes.length ?? 0) - 1;
    const moves: Partial<Record<string, number>> = {
      ArrowUp: Math.max(0, store.selected - 1),
      ArrowDown: Math.min(last, store.selected + 1),
      Home: 0,
      End: last,
    };
    const to = moves[event.key];
    if (to !== undefined) {
      store.select(to);
      this.show();
      this.rows[to].focus(event.target);
    } else if (event.key === 'F2') this.rows[store.selected].rename();
    else if (event.key === 'Delete') removeSelected(store);
    else return;
    event.preventDefault();
    event.stopPropagation();
  }
}
