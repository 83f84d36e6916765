import type { Path } from '../../scene/lookup.ts';
import { button, el, iconButton } from '../dom.ts';
import { withMenu } from '../shell/menu.ts';
import { colourRow, numberRow, plainRow, vectorRow } from './inputs.ts';
import type { Item, ItemOf, Row } from './items.ts';
import { phaseRow } from './phase-plot.ts';
import { rampRow } from './ramp-row.ts';

export interface Keyframes {
  /** Undefined while the scene is not animated. */
  stateOf(path: Path): 'still' | 'animated' | 'keyed' | undefined;
  toggle(path: Path): void;
}

const ROWS: { [Kind in Item['kind']]: (item: () => ItemOf<Kind>) => Row } = {
  number: numberRow,
  colour: colourRow,
  vector: vectorRow,
  choice: (item) => plainRow(item, { options: item().options.map(([value, text]) => ({ value, text })) }),
  toggle: plainRow,
  text: plainRow,
  ramp: rampRow,
  phase: phaseRow,
  heading: (item) => ({ element: el('h3', 'grow', item().label) }),
  note: (item) => ({ element: el('p', 'hint', item().label) }),
  button(item) {
    const { text, label } = item();
    return {
      element: Object.assign(
        button(text, () => item().action()),
        { ariaLabel: `${label}: ${text}` },
      ),
    };
  },
  readout(item) {
    const element = el('output', { className: 'grow', ariaLabel: item().label, ariaLive: 'off' });
    return { element, refresh: () => element.textContent === item().value || (element.textContent = item().value) };
  },
  actions(item) {
    const buttons = item().actions.map(({ label, icon }, i) =>
      button(label, () => item().actions[i].action(), { icon }),
    );
    return {
      element: el('div', 'row', ...buttons),
      refresh: () => item().actions.forEach(({ pressed }, i) => (buttons[i].ariaPressed = pressed?.toString() ?? null)),
    };
  },
  menu: (item) => ({
    element: el(
      'div',
      'row',
      withMenu(
        button(item().label, () => undefined, { icon: 'add' }),
        () => [...item().actions],
      ),
    ),
  }),
};

const UNLABELLED: readonly Item['kind'][] = ['phase', 'ramp', 'heading', 'note', 'actions', 'menu'];

/** A row is made again when any of this changes. */
const keyOf = (item: Item): string =>
  JSON.stringify([
    item.id,
    item.kind,
    item.label,
    item.unit,
    Boolean(item.clear),
    'options' in item && item.options,
    'text' in item && item.text,
    'actions' in item && item.actions.map(({ label }) => label),
    'slider' in item && (item.slider?.elastic || item.slider),
  ]);

class Line {
  readonly element: HTMLElement;
  private readonly row: Row;
  private readonly key?: HTMLButtonElement;

  constructor(
    private item: Item,
    private readonly keyframes?: Keyframes,
  ) {
    const { kind, label, unit, hint, clear, keyPath } = item;
    this.row = (ROWS[kind] as (item: () => Item) => Row)(() => this.item);
    const name = !UNLABELLED.includes(kind) && el('span', 'name', label, unit && el('small', {}, ` ${unit}`));
    const [sign, words] = kind === 'heading' ? (['trash', 'Remove'] as const) : (['close', 'Reset'] as const);
    const remove = clear && iconButton(sign, `${words} ${label}`, () => this.item.clear?.());
    this.key =
      keyPath && iconButton('key', `Keyframe: ${label}`, () => keyframes?.toggle(this.item.keyPath ?? keyPath));
    this.key?.classList.add('key');
    this.element = el('div', `field ${kind}-field`, name, this.row.element, remove, this.key);
    if (hint) this.element.dataset.hint = hint;
    for (const input of this.element.querySelectorAll('input, select, [role=slider]'))
      input.ariaDescription = hint ?? null;
  }

  show(item: Item): void {
    this.item = item;
    this.row.refresh?.();
    if (!this.key || !item.keyPath) return;
    const state = this.keyframes?.stateOf(item.keyPath);
    this.key.hidden = !state;
    this.key.ariaPressed = `${state === 'keyed'}`;
    this.key.dataset.state = state;
  }

  dispose(): void {
    this.row.dispose?.();
    this.element.remove();
  }
}

/** Keeps a list of rows in step with a list of items, without disturbing the row that is being dragged. */
export class Form {
  readonly element = el('div', 'form');
  private lines = new Map<string, Line>();

  constructor(private readonly keyframes?: Keyframes) {}

  show(items: readonly Item[]): void {
    const old = this.lines;
    const wanted = new Map(items.map((item) => [keyOf(item), item]));
    for (const [key, line] of old) if (!wanted.has(key)) line.dispose();
    this.lines = new Map();
    for (const [key, item] of wanted) {
      const line = old.get(key) ?? new Line(item, this.keyframes);
      const there = this.element.children.item(this.lines.size);
      if (there !== line.element) this.element.insertBefore(line.element, there);
      this.lines.set(key, line);
      line.show(item);
    }
  }
}
