import { quote } from '../../base/errors.ts';
import { figureOf, withFigure } from '../../figure/finish.ts';
import { encodePng } from '../../formats/images/png.ts';
import { baseName } from '../../formats/paths.ts';
import { pathsOf } from '../../scene/paths.ts';
import { el } from '../dom.ts';
import type { Page } from '../page.ts';
import { showDialog } from '../shell/dialog.ts';
import { download, fileStem } from '../shell/files.ts';
import { notify } from '../shell/notices.ts';
import { generatedFiles } from '../state/generated-files.ts';
import { hashOf } from '../state/link.ts';
import { movedPaths, savedScenes, sharedSnapshot } from './saved-scenes.ts';
import { sceneText } from './scene-file.ts';
import { shownImage } from './shown-image.ts';

export async function savePicture({ store, picture, gpu }: Page): Promise<void> {
  // Until then the canvas is empty, or has the last file's picture.
  if (!picture.showsOpenFiles) await picture.drawn();
  const { state, comparison } = store;
  if (!state) return;
  const image = await shownImage([...picture.viewports], comparison?.divider);
  if (!image) return;
  const figure = await figureOf(await gpu(), state.loaded, image.height);
  download(`${fileStem(state.name)}.png`, encodePng(await withFigure(image, figure)));
}

export async function saveScene({ store: { state, comparison } }: Page): Promise<void> {
  if (!state) return;
  const made = await generatedFiles(state);
  const [own, ...sides] = savedScenes(state, comparison);
  const nameOf = (side?: string) => `${fileStem(state.name)}${side ? `-${fileStem(side)}` : ''}.json`;
  for (const { side, scene } of [own, ...sides]) download(nameOf(side), sceneText(scene));
  for (const { name, blob } of made) download(baseName(name), blob);
  const quoted = (names: readonly string[]) => names.map((name) => quote(name)).join(' and ');
  const moved = movedPaths(own.scene);
  const notes = [
    pathsOf(own.scene).length > 0 && 'Keep the scene file in the same folder as its data.',
    moved.length > 0 && `To tell the files apart, it looks for ${quoted(moved)} there.`,
    sides.length > 0 && `What you are comparing is in ${quoted(sides.map(({ side }) => nameOf(side)))}.`,
  ].filter(Boolean);
  if (notes.length > 0) notify(`Saved. ${notes.join(' ')}`);
}

export async function copyLink({ store: { state, comparison } }: Page): Promise<void> {
  if (!state) return;
  const link = location.origin + location.pathname + (await hashOf(sharedSnapshot(state, comparison)));
  const needsFiles = state.fileSet.files.size + state.fileSet.volumes.size > 0;
  try {
    await navigator.clipboard.writeText(link);
    notify(needsFiles ? 'Link copied. It holds no data: it asks for your files by name.' : 'Link copied.');
  } catch {
    const field = el('input', { type: 'text', readOnly: true, value: link, ariaLabel: 'Link' });
    showDialog('Copy this link', 'question', field);
    field.select();
  }
}
