// Builds elements. Text only ever becomes text nodes and attribute values, never markup.
import { icon, type IconName } from './icons.ts';

export type Child = Node | string | false | undefined;

type Tags = HTMLElementTagNameMap;
type Properties<Element> = Partial<Omit<Element, 'style' | 'innerHTML' | 'outerHTML'>>;

export const present = (children: readonly Child[]): (Node | string)[] =>
  children.filter((child) => child !== false && child !== undefined);

/** `el('p', 'hint', 'Text')` or `el('input', { type: 'range', ariaLabel: 'Level' })`. */
export function el<Tag extends keyof Tags>(
  tag: Tag,
  classOrProperties: string | Properties<Tags[Tag]> = {},
  ...children: Child[]
): Tags[Tag] {
  const properties = typeof classOrProperties === 'string' ? { className: classOrProperties } : classOrProperties;
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...present(children));
  return element;
}

export function svg<Tag extends keyof SVGElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string | number> = {},
  ...children: Child[]
): SVGElementTagNameMap[Tag] {
  const element = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...present(children));
  return element;
}

export function button(label: string, action: () => void, look: { icon?: IconName; primary?: boolean } = {}) {
  const className = look.primary ? 'button primary' : 'button';
  return el(
    'button',
    { type: 'button', className, onclick: action },
    look.icon && icon(look.icon),
    el('span', {}, label),
  );
}

export function iconButton(name: IconName, label: string, action: () => void): HTMLButtonElement {
  const properties = { type: 'button', className: 'icon-button', title: label, ariaLabel: label } as const;
  return el('button', { ...properties, onclick: action }, icon(name));
}

/** A control under its name. */
export const labelled = (label: string, control: HTMLElement): HTMLLabelElement =>
  el('label', 'labelled', el('span', {}, label), control);

/** A menu of `[value, text]` pairs. */
export function select<Value extends string>(
  options: readonly (readonly [Value, string])[],
  onChange?: (value: Value) => void,
): HTMLSelectElement {
  const menu = el('select', {}, ...options.map(([value, text]) => el('option', { value }, text)));
  menu.onchange = () => onChange?.(options[menu.selectedIndex][0]);
  return menu;
}

/** Follows one pointer from its press on `element` to its release. */
export function onDrag(
  element: HTMLElement | SVGElement,
  handlers: { start?(event: PointerEvent): void; move(event: PointerEvent): void; end?(): void },
): void {
  const target: GlobalEventHandlers = element;
  let held: number | undefined;
  element.style.touchAction = 'none';
  target.addEventListener('pointerdown', (event) => {
    if (event.button !== 0 || held !== undefined) return;
    held = event.pointerId;
    element.setPointerCapture(held);
    handlers.start?.(event);
  });
  target.addEventListener('pointermove', (event) => event.pointerId === held && handlers.move(event));
  for (const name of ['pointerup', 'pointercancel'] as const)
    target.addEventListener(name, (event) => {
      if (event.pointerId !== held) return;
      held = undefined;
      handlers.end?.();
    });
}
