import { familyOf } from '../../scene/render-settings.ts';
import { button, el } from '../dom.ts';
import type { Page } from '../page.ts';
import { showDialog } from '../shell/dialog.ts';
import { report } from '../shell/notices.ts';
import { tourOffer } from '../tour/offer.ts';
import { openFromGallery, thumbnailOf } from './gallery-scene.ts';
import { pickAndOpen } from './accept-files.ts';
import { openUrl } from './open-files.ts';
import { addressFrom, FIRST_SCENE, fromUrl, galleryNames, galleryScene } from './open-requests.ts';
import { askForUrl } from './questions.ts';

export async function askAndOpenUrl(page: Page): Promise<void> {
  await openUrl(page, await askForUrl());
}

/** The development server lists what is in data/. */
async function dataFolder(): Promise<string[]> {
  if (!import.meta.env.DEV) return [];
  return (await fetch(`${import.meta.env.BASE_URL}data/`)).json().catch(() => []);
}

export async function showGallery(page: Page): Promise<void> {
  const { store } = page;
  const closing = (action: () => Promise<unknown>) => () => {
    dialog.close();
    action().catch(report);
  };
  const names = galleryNames.toSorted((a, b) => Number(b === FIRST_SCENE) - Number(a === FIRST_SCENE));
  const [local, scenes] = await Promise.all([dataFolder(), Promise.all(names.map(galleryScene))]);
  // A double click asks twice while the scenes load.
  if (document.querySelector('dialog.gallery')) return;
  const cards = scenes.map(({ title, description, render }, index) => {
    const name = names[index];
    const src = thumbnailOf(name);
    const onclick = closing(() => openFromGallery(page, name));
    const card = el(
      'button',
      { className: 'scene-card', onclick, ariaCurrent: String((title ?? name) === store.state?.name) },
      src ? el('img', { src, alt: '' }) : el('div', 'no-thumbnail'),
      el('strong', {}, title ?? name),
      el('span', 'hint', description),
    );
    return { card, face: familyOf(render.mode ?? 'multiple-scattering') };
  });
  const group = (face: string, title: string) => [
    el('h3', {}, title),
    el('div', 'scene-cards', ...cards.filter((entry) => entry.face === face).map(({ card }) => card)),
  ];
  const fromData = (path: string) => {
    const url = addressFrom(`${import.meta.env.BASE_URL}data/${path.split('/').map(encodeURIComponent).join('/')}`);
    return button(
      path,
      closing(() => store.open('Opening', (job) => fromUrl(url, job))),
      { icon: 'cube' },
    );
  };
  const own = el(
    'div',
    'own-files row',
    el(
      'div',
      'grow',
      el('strong', {}, 'Your own data'),
      el(
        'p',
        'hint',
        'Drop OpenVDB, DICOM, NIfTI, NRRD, TIFF, VTK, HDF5, NetCDF, Zarr or raw files anywhere. Nothing is uploaded.',
      ),
    ),
    button(
      'Files…',
      closing(() => pickAndOpen(page)),
      { primary: true },
    ),
    button(
      'Folder…',
      closing(() => pickAndOpen(page, { folder: true })),
    ),
    button(
      'Address…',
      closing(() => askAndOpenUrl(page)),
    ),
  );
  const data = local.length > 0 ? [el('h3', {}, 'In the data folder'), el('div', 'row', ...local.map(fromData))] : [];
  const groups = [...group('physical', 'Physical'), ...group('visualization', 'Visualization')];
  const tour = tourOffer(() => dialog.close());
  const dialog = showDialog('Scenes', 'gallery', own, ...data, tour, ...groups);
}
