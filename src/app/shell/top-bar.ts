import { button, el, iconButton } from '../dom.ts';
import { icon } from '../icons.ts';
import { pickAndOpen } from '../open/accept-files.ts';
import type { Page } from '../page.ts';
import { layout } from './layout.ts';
import { withMenu, type MenuItem } from './menu.ts';
import { report } from './notices.ts';
import { keyLabel, shortcut } from './shortcuts.ts';
import { toggleFrameMeter } from './status-bar.ts';

/** A menu item with its key. Most of them load their code when first used. */
function command(label: string, look: Pick<MenuItem, 'icon' | 'key'>, run: () => unknown): MenuItem {
  const action = () => void Promise.resolve(run()).catch(report);
  if (look.key) shortcut(look.key, label.replace('…', ''), action);
  return { label, icon: look.icon, key: look.key && keyLabel(look.key), action };
}

const nothing = () => undefined;

function openMenuBar(page: Page): HTMLElement {
  const gallery = command('Scene gallery', { key: 'G' }, async () =>
    (await import('../open/gallery.ts')).showGallery(page),
  );
  const ways = [
    command('Open files…', { icon: 'cube', key: 'O' }, () => pickAndOpen(page)),
    command('Open a folder…', { icon: 'folder' }, () => pickAndOpen(page, { folder: true })),
    command('Open an address…', { icon: 'link', key: 'U' }, async () =>
      (await import('../open/gallery.ts')).askAndOpenUrl(page),
    ),
  ];
  const name = el('span', 'scene-name', 'Scenes');
  page.store.subscribe(() => {
    const { state } = page.store;
    if (!state || name.textContent === state.name) return;
    name.textContent = state.name;
    document.title = `${state.name} · Tyndall`;
  });
  const scenes = el('button', { className: 'button scenes', title: 'Scene gallery (G)', onclick: gallery.action });
  scenes.append(icon('gallery'), name, icon('chevron'));
  const open = Object.assign(button('Open', nothing, { icon: 'folder' }), { ariaLabel: 'Open' });
  return el(
    'nav',
    'bar card',
    el('h1', 'brand', 'Tyndall'),
    scenes,
    withMenu(open, () => ways),
  );
}

function actionBar(page: Page): HTMLElement {
  const { store } = page;
  const steps = ([-1, 1] as const).map((offset) => {
    const [label, key] = offset < 0 ? ['Undo', 'Ctrl+Z'] : ['Redo', 'Ctrl+Shift+Z'];
    const control = iconButton(
      offset < 0 ? 'undo' : 'redo',
      label,
      command(label, { key }, () => store.step(offset)).action,
    );
    store.subscribe(() => (control.disabled = !store.canStep(offset)));
    return Object.assign(control, { disabled: true });
  });
  // By way of the controls, so that what the two share is not split off into files of its own.
  const saving = async () => (await import('../controls.ts')).saving();
  const exporting = () => import('../output/export-dialog.ts');
  const outputs = [
    command('Save PNG as shown', { icon: 'download', key: 'S' }, async () => (await saving()).savePicture(page)),
    command('Render an image…', { icon: 'frame', key: 'E' }, async () => (await exporting()).exportImage(page)),
    command('Render a video…', { icon: 'film' }, async () => (await exporting()).exportVideo(page)),
    command('Save the scene', { icon: 'cube', key: 'Ctrl+S' }, async () => (await saving()).saveScene(page)),
    command('Copy a link', { icon: 'link', key: 'L' }, async () => (await saving()).copyLink(page)),
  ];
  const help = command('Help', { key: '?' }, async () => (await import('./help.ts')).showHelp(page));
  command('Frame meter', { key: 'I' }, toggleFrameMeter);
  const exportButton = Object.assign(button('Export', nothing, { icon: 'download' }), { ariaLabel: 'Export' });
  return el(
    'nav',
    'bar card',
    ...steps,
    withMenu(exportButton, () => outputs),
    iconButton('help', 'Help', help.action),
  );
}

export function mountTopBar(page: Page): void {
  layout.topBar.append(openMenuBar(page), actionBar(page));
}
