import { button, el, iconButton, present, type Child } from '../dom.ts';
import { icon, type IconName } from '../icons.ts';
import { cancellation } from './notices.ts';

/** Shows a modal dialog, which is removed when it closes. */
export function showDialog(title: string, className: string, ...content: Child[]): HTMLDialogElement {
  const close = iconButton('close', 'Close', () => dialog.close());
  const body = el('div', 'dialog-body', ...content);
  const head = el('header', 'row', el('h2', 'grow', title), close);
  const dialog = el('dialog', { className: `card ${className}`, ariaLabel: title }, head, body);
  dialog.addEventListener('close', () => dialog.remove());
  dialog.onpointerdown = ({ target }) => target === dialog && dialog.close();
  document.body.append(dialog);
  dialog.showModal();
  body.querySelector<HTMLElement>('[aria-current=true], input, select, textarea, .primary')?.focus();
  return dialog;
}

/** A dialog that ends with an answer. Closing it, or the signal, rejects as a cancellation. */
export function ask<Answer>(
  title: string,
  build: (answer: (value: Answer) => void, cancel: () => void) => Child[],
  signal?: AbortSignal,
): Promise<Answer> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const close = () => dialog.close();
    const answer = (value: Answer) => {
      resolve(value);
      close();
    };
    const dialog = showDialog(title, 'question', ...build(answer, close));
    dialog.addEventListener('close', () => reject(cancellation()));
    signal?.addEventListener('abort', close);
  });
}

/** Fields above a button that is also pressed by Enter. */
export function form(action: string, submit: () => void, ...content: Child[]): HTMLFormElement {
  const send = Object.assign(
    button(action, () => undefined, { primary: true }),
    { type: 'submit' },
  );
  const onsubmit = (event: Event) => {
    event.preventDefault();
    submit();
  };
  return el('form', { className: 'stack', onsubmit }, ...content, el('div', 'row actions', send));
}

export interface MenuItem {
  readonly label: string;
  readonly action: () => void;
  readonly icon?: IconName;
  readonly key?: string;
}

const MARGIN = 8;
const MENU_WIDTH = 280;

/** Makes a button open a menu, whose items are asked for each time. */
export function withMenu(opener: HTMLButtonElement, items: () => (MenuItem | false)[]): HTMLButtonElement {
  const menu = el('div', { className: 'menu card', popover: 'auto' });
  const entry = (item: MenuItem) => {
    const onclick = () => {
      menu.hidePopover();
      item.action();
    };
    const parts = [item.icon && icon(item.icon), el('span', 'grow', item.label), item.key && el('kbd', {}, item.key)];
    return el('button', { type: 'button', onclick }, ...parts);
  };
  menu.addEventListener('beforetoggle', ({ newState }) => {
    if (newState !== 'open') return;
    menu.replaceChildren(...present(items().map((item) => item && entry(item))));
    const { left, right, top, bottom } = opener.getBoundingClientRect();
    const [toLeft, upward] = [left + MENU_WIDTH > innerWidth, top > innerHeight / 2];
    const sides = [
      upward ? 'auto' : bottom + MARGIN,
      toLeft ? innerWidth - right : 'auto',
      upward ? innerHeight - top + MARGIN : 'auto',
      toLeft ? 'auto' : left,
    ];
    menu.style.inset = sides.map((side) => (side === 'auto' ? side : `${side}px`)).join(' ');
  });
  opener.popoverTargetElement = menu;
  opener.onclick = () => opener.after(menu);
  return opener;
}
