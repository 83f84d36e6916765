import { el, present } from '../dom.ts';
import { icon, type IconName } from '../icons.ts';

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
  opener.ariaHasPopup = 'true';
  opener.onclick = () => opener.after(menu);
  return opener;
}
