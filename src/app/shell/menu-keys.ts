// Arrow keys in the page's menus.
import { shortcuts } from './shortcuts.ts';

/** The item that a key goes to. `at` is -1 while the focus is outside the menu. */
function nextIndex(key: string, at: number, count: number): number | undefined {
  if (key === 'ArrowDown') return (at + 1) % count;
  if (key === 'ArrowUp') return at > 0 ? at - 1 : count - 1;
  return key === 'Home' ? 0 : key === 'End' ? count - 1 : undefined;
}

function onKey(event: KeyboardEvent): void {
  const { key, target } = event;
  const openMenu = () => document.querySelector<HTMLElement>('.menu:popover-open');
  const isOpener = target instanceof HTMLButtonElement && target.ariaHasPopup;
  if (isOpener && (key === 'ArrowDown' || key === 'ArrowUp') && !openMenu()) target.click();
  const menu = openMenu();
  if (!menu) return;
  // A shortcut acts in place of the menu.
  if (shortcuts.has(key.toUpperCase())) return menu.hidePopover();
  const items = [...menu.querySelectorAll('button')];
  const at = items.findIndex((item) => item === target);
  const next = nextIndex(key, at, items.length);
  if (next === undefined) return;
  event.preventDefault();
  event.stopPropagation();
  items.at(next)?.focus();
}

/** It hears keys before the picture or a list does, since a menu may open while the focus is there. */
export const listenForMenuKeys = (): void => addEventListener('keydown', onKey, true);
