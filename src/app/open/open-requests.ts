// The ways in which a scene comes to the page, other than from local files.
import { InputError, quote } from '../../base/errors.ts';
import type { Job } from '../../library/host/download.ts';
import { FileSet, nameOfUrl } from '../../library/host/file-set.ts';
import { timePointsOf, type SceneAtFrame } from '../../library/load-scene.ts';
import type { OpenedFile } from '../../library/open-file-set.ts';
import { animationSchema } from '../../scene/animation.ts';
import { parseScene, parseSceneFile } from '../../scene/parse.ts';
import type { Scene, SceneDraft } from '../../scene/scene.ts';
import { sizeOfFrame } from '../shell/layout.ts';
import { roomAspect } from '../shell/letterbox.ts';
import type { Snapshot } from '../state/snapshot.ts';
import type { OpenRequest } from '../state/store.ts';

const SCENES = import.meta.glob<string>('../../../scenes/*.json', { query: '?raw', import: 'default' });

/** Subjects are seldom wider than this, in heights of their picture. */
const SUBJECT_WIDTH = 1.4;

export const FIRST_SCENE = 'cumulus-field';

export const galleryNames = Object.keys(SCENES).map((path) => path.replace(/.*\/|\.json$/g, ''));

export async function galleryScene(name: string): Promise<SceneDraft> {
  if (!galleryNames.includes(name))
    throw new InputError(`the gallery has no scene ${quote(name)}; it has ${galleryNames.join(', ')}`);
  return parseSceneFile(name, new TextEncoder().encode(await SCENES[`../../../scenes/${name}.json`]()));
}

/** A field of view is vertical, so in a narrow window it is widened until the subject fits. */
function fitted(scene: Scene): Scene {
  const { camera, render } = scene;
  const aspect = roomAspect();
  const factor = Math.min(render.width / render.height, SUBJECT_WIDTH) / aspect;
  if (!(factor > 1)) return scene;
  const widened =
    camera.type === 'perspective'
      ? { ...camera, fov: (360 / Math.PI) * Math.atan(factor * Math.tan((camera.fov * Math.PI) / 360)) }
      : { ...camera, height: camera.height * factor };
  return {
    ...scene,
    camera: widened,
    render: aspect < 1 ? { ...render, ...sizeOfFrame(render.width, aspect) } : render,
  };
}

/** A scene of the page's own, which names no files. */
export const fromBuiltIn = (draft: SceneDraft, name: string): OpenRequest => ({
  draft,
  fileSet: newFileSet(),
  name: draft.title ?? name,
  adapt: ({ scene }) => fitted(scene),
});

export const fromGallery = async (name: string): Promise<OpenRequest> => fromBuiltIn(await galleryScene(name), name);

type FileRequest = OpenRequest & { readonly isBareVolume?: boolean };

/** A volume with no scene fills the window, and plays if it has a time axis. */
export function fromFile({ draft, isSceneFile }: OpenedFile, fileSet: FileSet, name: string): FileRequest {
  if (isSceneFile) return { draft, fileSet, name: draft.title ?? name };
  const adapt = ({ scene, loaded }: SceneAtFrame) => {
    const moves = !scene.animation && timePointsOf(loaded)[0] > 1;
    return moves ? { ...scene, animation: animationSchema.parse({ fps: 8 }) } : scene;
  };
  const render = { ...draft.render, ...sizeOfFrame(720, roomAspect()) };
  return { draft: parseScene({ ...draft, render }), fileSet, name, adapt, isBareVolume: true };
}

const permission = async (url: URL) => (await import('./questions.ts')).askToFetch(url);

const allowedFolders = new WeakMap<FileSet, Set<string>>();

/** For an address that the user has given. */
export const allowFolderOf = (fileSet: FileSet, url: URL): void =>
  void allowedFolders.get(fileSet)?.add(new URL('.', url).href);

/** Beyond its home, each folder is fetched from only after the user has agreed. */
export function newFileSet(home?: URL): FileSet {
  const allowed = new Set<string>();
  const permit = async (url: URL) => {
    const folder = new URL('.', url).href;
    if (!allowed.has(folder)) await permission(url);
    return Boolean(allowed.add(folder));
  };
  const fileSet = new FileSet({ home, permit });
  allowedFolders.set(fileSet, allowed);
  return fileSet;
}

/** An address that came in a link was chosen by someone else, so one on another site is shown to the user first. */
export async function confirmedWithUser(url: URL): Promise<URL> {
  if (url.origin !== location.origin) await permission(url);
  return url;
}

export function addressFrom(text: string): URL {
  const url = URL.canParse(text, location.href) ? new URL(text, location.href) : undefined;
  if (!url || !/^https?:$/.test(url.protocol)) throw new InputError(`${quote(text)} is not an http or https address`);
  return url;
}

export async function fromUrl(url: URL, job: Job): Promise<FileRequest> {
  const [fileSet, name] = [newFileSet(url), nameOfUrl(url)];
  const { openPath } = await import('../../library/open-file-set.ts');
  return fromFile(await openPath(fileSet, name, job), fileSet, name);
}

export const fromSnapshot = ({ scene, home, ...rest }: Snapshot): OpenRequest => ({
  ...rest,
  draft: scene,
  fileSet: newFileSet(home),
});
