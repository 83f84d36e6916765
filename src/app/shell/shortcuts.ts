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

function belongsToControl(name: string, target: EventTarget | null): boolean {
  const matches = (selector: string) => target instanceof Element && target.matches(selector);
  if (matches('textarea, input:not([type=checkbox], [type=radio], [type=range], [type=color])')) return true;
  return name.startsWith('Ctrl') ? false : matches(name === 'Space' ? 'button, summary, input, select' : 'select');
}

export function listenForShortcuts(): void {
  addEventListener('keydown', (event) => {
    const name = nameOf(event);
    const found = shortcuts.get(name === 'Ctrl+Y' ? 'Ctrl+Shift+Z' : name);
    if (!found || event.altKey || event.defaultPrevented || document.querySelector('dialog[open]')) return;
    if (belongsToControl(name, event.target)) return;
    event.preventDefault();
    found.action();
  });
}
