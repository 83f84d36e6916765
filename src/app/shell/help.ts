import { button, el } from '../dom.ts';
import type { Page } from '../page.ts';
import { tourOffer } from '../tour/offer.ts';
import { showDialog } from './dialog.ts';
import { manualLink } from './manual.ts';
import { report } from './notices.ts';
import { keyLabel, shortcuts } from './shortcuts.ts';

type Entries = (readonly [what: string, how: string])[];

const MOVING: Entries = [
  ['Orbit', 'Drag, or the arrow keys'],
  ['Pan', 'Right or Shift drag, two fingers'],
  ['Zoom', 'Wheel, pinch, + and −'],
  ['Move the sun or a lamp', 'Drag it in the picture'],
];

const list = (entries: Entries, tag: 'kbd' | 'span') =>
  el('dl', {}, ...entries.map(([what, how]) => el('div', {}, el('dt', {}, what), el('dd', {}, el(tag, {}, how)))));

export async function showHelp(page: Page): Promise<void> {
  const { name } = await page.gpu();
  // A double click asks twice while this loads.
  if (document.querySelector('dialog.help')) return;
  const test = () => {
    dialog.close();
    import('./device-test.ts').then(({ testDevice }) => testDevice(page)).catch(report);
  };
  const keys: Entries = [...shortcuts].map(([key, { description }]) => [description, keyLabel(key)]);
  const dialog = showDialog(
    'Help',
    'help',
    tourOffer(() => dialog.close()),
    el('p', {}, 'Drop a volume, a folder of slices, a scene or an environment map anywhere. Nothing is uploaded.'),
    el(
      'p',
      {},
      'The ',
      manualLink('manual'),
      ' describes ',
      manualLink('this page', 'docs/page.html'),
      ', ',
      manualLink('the tools for scans', 'docs/tools.html'),
      ' and ',
      manualLink('the physics', 'docs/physics.html'),
      '.',
    ),
    el('h3', {}, 'In the picture'),
    list(MOVING, 'span'),
    el('div', 'stack wide-only', el('h3', {}, 'Keys'), list(keys, 'kbd')),
    el('footer', 'row', el('p', 'hint grow', `Rendering on ${name}.`), button('Test this device', test)),
  );
}
