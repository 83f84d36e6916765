// Adds a volume's files beside those that a scene has, so that each path goes on naming its own data.
import { baseName } from '../../formats/paths.ts';
import { FileSet, type NamedBlob } from '../../library/host/file-set.ts';
import { pathsOf } from '../../scene/paths.ts';
import type { SceneDraft, VolumeDraft } from '../../scene/scene.ts';
import { addVolume, freeScanName } from './add-files.ts';

const topOf = (path: string): string => path.split('/')[0].toLowerCase();

const withPath = <Entry extends VolumeDraft>(entry: Entry, path: string): Entry =>
  entry.source.type === 'file' ? { ...entry, source: { ...entry.source, path } } : entry;

/** Loose slices are the scene file's own folder. With other data there too, they need a folder to themselves. */
export function withLooseSlicesInFolder<Draft extends SceneDraft>(scene: Draft, fileSet: FileSet): Draft {
  const isLoose = ({ source }: VolumeDraft) => source.type === 'file' && source.path === '.' && !source.files;
  const slices = fileSet.files.get('.');
  if (!slices || !scene.volumes.some(isLoose)) return scene;
  const [known] = [...fileSet.files].find(([path, files]) => files === slices && path !== '.') ?? [];
  const folder = known ?? freeScanName(fileSet, 1);
  fileSet.files.set(folder, slices);
  return { ...scene, volumes: scene.volumes.map((entry) => (isLoose(entry) ? withPath(entry, folder) : entry)) };
}

/** Returns their path. They get a folder of their own if they are loose slices, or if one of their names is taken. */
export function addBeside(scene: SceneDraft, fileSet: FileSet, files: readonly NamedBlob[]): string {
  const named = pathsOf(scene);
  const taken = new Set([...fileSet.files.keys(), ...named, ...named.map(baseName)].map(topOf));
  const isLoose = addVolume(new FileSet(), files) === '.';
  if (!isLoose && !files.some(({ name }) => taken.has(topOf(name)))) return addVolume(fileSet, files);
  const folder = freeScanName(fileSet, 2);
  return addVolume(
    fileSet,
    files.map(({ name, blob }) => ({ name: `${folder}/${name}`, blob })),
  );
}
