import { quote } from '../../base/errors.ts';
import type { LinearImage } from '../../base/image.ts';
import { finishPicture } from '../../figure/finish.ts';
import { encodePng } from '../../formats/images/png.ts';
import { baseName } from '../../formats/paths.ts';
import { pathsOf } from '../../scene/paths.ts';
import { el } from '../dom.ts';
import type { Page } from '../page.ts';
import { showDialog } from '../shell/dialog.ts';
import { download, fileStem } from '../shell/files.ts';
import { notify, task } from '../shell/notices.ts';
import { generatedFiles } from '../state/generated-files.ts';
import { linkTo } from '../state/snapshot.ts';
import { sceneText } from './scene-file.ts';

/** As much to the right of the camera's middle as there is to its left. */
function centred({ width, height, pixels }: LinearImage, covered: number): LinearImage {
  const kept = width - covered;
  const cropped = new Float32Array(4 * kept * height);
  for (let y = 0; y < height; y++) cropped.set(pixels.subarray(4 * y * width, 4 * (y * width + kept)), 4 * y * kept);
  return { width: kept, height, pixels: cropped };
}

export async function savePicture({ store: { state }, picture }: Page): Promise<void> {
  const { signal, done } = task('Sharpening the picture');
  const shown = await picture.viewport.readSharp(signal).finally(done);
  if (!state || !shown || signal.aborted) return;
  const image = await finishPicture(shown.gpu, centred(shown.image, shown.covered), state.loaded, shown.image.height);
  download(`${fileStem(state.name)}.png`, encodePng(image));
}

export async function saveScene({ store: { state } }: Page): Promise<void> {
  if (!state) return;
  const made = await generatedFiles(state);
  download(`${fileStem(state.name)}.json`, sceneText(state.scene));
  for (const { name, blob } of made) download(baseName(name), blob);
  if (!state.scene.volumes.some(({ source }) => source.type === 'file')) return;
  const moved = [...new Set(pathsOf(state.scene))].filter((path) => /^scan-\d+(\/|$)/.test(path));
  const places =
    moved.length > 0
      ? ` To tell the scans apart, it looks for ${moved.map((path) => quote(path)).join(' and ')} there.`
      : '';
  notify(`Saved. Keep the scene file in the same folder as its data.${places}`);
}

export async function copyLink({ store: { state } }: Page): Promise<void> {
  if (!state) return;
  const link = await linkTo(state);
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
