// Sorts the files of one drop into a volume or scene, and what is added to it.
import { fileFromBlob } from '../../formats/format.ts';
import { GltfDocument } from '../../formats/gltf/document.ts';
import { baseName, commonFolder, isGltf } from '../../formats/paths.ts';
import type { NamedBlob } from '../../library/host/file-set.ts';
import { jsonText, sceneAmong } from '../../library/scene-files.ts';
import { gltfWithItsFiles } from './add-files.ts';

export interface Model {
  /** The glTF file, and then its buffers and textures. */
  readonly files: readonly NamedBlob[];
  readonly hasMesh: boolean;
  readonly hasCamera: boolean;
}

export interface SortedDrop {
  /** Those of the volumes, or of a scene with all that came with it. */
  readonly subject: readonly NamedBlob[];
  readonly maps: readonly NamedBlob[];
  readonly models: readonly Model[];
  readonly presets: readonly NamedBlob[];
}

const DOCUMENTS = /\.(txt|md|pdf)$/i;

async function isPreset(file: NamedBlob): Promise<boolean> {
  const text = await jsonText(file);
  if (text === undefined) return /\.vp$/i.test(file.name);
  return (
    !/"(volumes|camera|lights)"\s*:/.test(text) && /"(RGBPoints|Points|volumeProperties|opacity|color)"\s*:/i.test(text)
  );
}

/** Analyze and ENVI headers end in .hdr too. */
const isEnvironment = async ({ name, blob }: NamedBlob, isAlone: boolean): Promise<boolean> =>
  /\.(exr|pfm)$/i.test(name) ||
  ((isAlone || /\.(hdr|pic|rgbe)$/i.test(name)) && (await blob.slice(0, 2).text()) === '#?');

/** One that cannot be read is taken for a mesh, whose reader says what is wrong with it. */
async function modelOf(file: NamedBlob, all: readonly NamedBlob[]): Promise<Model> {
  const json = await GltfDocument.open(fileFromBlob(file), undefined).then(
    (document) => document.json,
    () => undefined,
  );
  const uris = [...(json?.buffers ?? []), ...(json?.images ?? [])].flatMap(({ uri }) => uri ?? []);
  const named = new Set(uris.filter((uri) => !uri.startsWith('data:')).map((uri) => baseName(uri).toLowerCase()));
  const isNamed = ({ name }: NamedBlob) =>
    [baseName(name), encodeURI(baseName(name))].some((form) => named.has(form.toLowerCase()));
  const hasCamera = Boolean(json?.cameras.length);
  return { files: [file, ...all.filter(isNamed)], hasMesh: !hasCamera || Boolean(json?.meshes.length), hasCamera };
}

export async function sortDrop(files: readonly NamedBlob[]): Promise<SortedDrop> {
  const root = commonFolder(files.map(({ name }) => name));
  const maps: NamedBlob[] = [];
  const presets: NamedBlob[] = [];
  const models: Model[] = [];
  const onlyModel = gltfWithItsFiles(files);
  for (const file of files) {
    // Deeper in a folder they are rather its outputs and sources.
    if (file !== onlyModel && file.name.includes('/', root.length)) continue;
    if (isGltf(file.name)) models.push(await modelOf(file, files));
    else if (await isEnvironment(file, files.length === 1)) maps.push(file);
    else if (await isPreset(file)) presets.push(file);
  }
  const taken = new Set([...maps, ...presets, ...models.flatMap((model) => model.files)]);
  const rest = files.filter((file) => !taken.has(file));
  // A scene says itself what the files beside it are for.
  if (taken.size === 0 || (rest.length > 0 && (await sceneAmong(rest)) && (await sceneAmong(files))))
    return { subject: files, maps: [], models: [], presets: [] };
  const hasSubject = !onlyModel && rest.some(({ name }) => !DOCUMENTS.test(name));
  return { subject: hasSubject ? rest : [], maps, models, presets };
}
