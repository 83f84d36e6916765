interface Shortcut {
  readonly description: string;
  readonly action: () => void;
}

/** By names such as "G", "Space" and "Ctrl+Shift+Z". */
export const shortcuts = new Map<string, Shortcut>();

export const shortcut = (key: string, description: string, action: () => void): void =>
  void shortcuts.set(key.length === 1 ? key.toUpperCase() : key, { description, action });

export const keyLabel = (key: string): string =>
  /Mac|iP/.test(navigator.platform) ? key.replace('Ctrl+', '⌘').replace('Shift+', '⇧') : key;

function nameOf({ key, ctrlKey, metaKey, shiftKey }: KeyboardEvent): string {
  const own = key === ' ' ? 'Space' : key.length === 1 ? key.toUpperCase() : key;
  return ctrlKey || metaKey ? `Ctrl+${shiftKey ? 'Shift+' : ''}${own}` : own;
}

const TEXT_FIELDS = 'textarea, input:not([type=checkbox], [type=radio], [type=range], [type=color])';

export function listenForShortcuts(): void {
  // Space presses a control that was reached by keys, but not one that merely kept the focus after a click.
  let wasClicked = false;
  addEventListener('pointerdown', () => (wasClicked = true), true);
  addEventListener('keydown', (event) => (wasClicked &&= shortcuts.has(nameOf(event))), true);
  addEventListener('keydown', (event) => {
    const name = nameOf(event);
    const found = shortcuts.get(name === 'Ctrl+Y' ? 'Ctrl+Shift+Z' : name);
    if (!found || event.altKey || event.defaultPrevented || document.querySelector('dialog[open]')) return;
    const focused = (selector: string) => document.querySelector<HTMLElement>(`:is(${selector}):focus`);
    const pressable = name === 'Space' ? focused('button, summary, input, select') : null;
    if (focused(TEXT_FIELDS) || (pressable && !wasClicked)) return;
    // This also keeps a focused list from picking the entry that starts with the letter.
    event.preventDefault();
    // Some browsers press it when the key comes up, whatever became of its going down.
    pressable?.blur();
    found.action();
  });
}
