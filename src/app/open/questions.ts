// What the page asks when it cannot open something by itself.
import { eachAxis, product, type Vec3 } from '../../base/vector.ts';
import type { RawShape, VoxelType } from '../../formats/format.ts';
import { baseName, folderOf } from '../../formats/paths.ts';
import { droppedFiles, namedBlobOf } from '../../library/host/dropped-files.ts';
import { FileSet, type NamedBlob } from '../../library/host/file-set.ts';
import { VOXEL_TYPES } from '../../volume/grid.ts';
import { button, el, labelled, select } from '../dom.ts';
import { ask, form } from '../shell/dialog.ts';
import { pickFiles } from '../shell/files.ts';
import { report } from '../shell/notices.ts';

/** Adds the file to the set. If what the user gives has another name, it stands in for the one wanted. */
export async function askForFile(path: string, fileSet: FileSet, signal?: AbortSignal): Promise<void> {
  const files = await ask<NamedBlob[]>(
    'A file is needed',
    (answer) => {
      const give = (given: NamedBlob[]) => given.length > 0 && answer(given);
      const pick = (folder: boolean) => async () => give((await pickFiles('', { folder })).map(namedBlobOf));
      const zone = el(
        'div',
        'drop-zone stack',
        el('strong', {}, path === '.' ? 'The slices of this scan' : baseName(path)),
        path.includes('/') && el('p', 'hint', `The scene calls it ${path}`),
        el('p', 'hint', 'Drop it here or choose it. It stays on this computer.'),
        el(
          'div',
          'row',
          button('Choose files…', pick(false), { primary: true }),
          button('Choose a folder…', pick(true)),
        ),
      );
      // While the question is open, a drop anywhere answers it.
      const onDrop = (event: DragEvent) => {
        if (!zone.isConnected) return document.removeEventListener('drop', onDrop);
        event.preventDefault();
        if (event.dataTransfer) droppedFiles(event.dataTransfer).then(give, report);
      };
      document.addEventListener('drop', onDrop);
      return [zone];
    },
    signal,
  );
  // They go where the scene looks for them, and so replace no file of the same name that was given before.
  const placed = files.map(({ name, blob }) => ({ name: folderOf(path) + name, blob }));
  const found = path === '.' ? [] : new FileSet().add(placed).findLocal(path);
  fileSet.add(placed.filter(({ name }) => !fileSet.files.has(name)));
  fileSet.files.set(path, found.length > 0 ? found : files);
}

const widthOf = (type: VoxelType): number => Number(type.replace(/\D/g, '')) / 8;

/** A cube if the bytes make one, else square slices with a usual side. */
function guessShape(bytes: number): RawShape {
  const types = ['uint8', 'uint16', 'float32'] as const;
  const cubes = types.map((type) => ({ type, side: Math.round(Math.cbrt(bytes / widthOf(type))) }));
  const cube = cubes.find(({ type, side }) => side ** 3 * widthOf(type) === bytes);
  if (cube) return { type: cube.type, size: eachAxis(() => cube.side) };
  const side = [512, 256, 128, 64].find((each) => bytes % each ** 2 === 0 && bytes / each ** 2 >= each / 4) ?? 64;
  return { type: 'uint8', size: [side, side, Math.max(1, Math.floor(bytes / side ** 2))] };
}

const counted = (bytes: number): string => `${bytes.toLocaleString('en-US')} bytes`;

export function askForShape(path: string, bytes: number, signal?: AbortSignal): Promise<RawShape> {
  const guess = guessShape(bytes);
  const numbers = (name: string, values: Vec3, min: string, step: string) => {
    const inputs = values.map((value) => el('input', { type: 'number', value: `${value}`, min, step, required: true }));
    const row = el('div', 'row', ...inputs.map((input, axis) => labelled(`${name} ${'xyz'[axis]}`, input)));
    return { row, inputs, read: () => eachAxis((axis) => inputs[axis].valueAsNumber) };
  };
  const size = numbers('Size', guess.size, '1', '1');
  const spacing = numbers('Spacing', [1, 1, 1], '1e-9', 'any');
  const type = Object.assign(select(VOXEL_TYPES.map((name) => [name, name])), { value: guess.type });
  const order = select([
    ['little', 'Little-endian'],
    ['big', 'Big-endian'],
  ]);
  const header = el('input', { type: 'number', value: '0', min: '0', required: true });
  const sizeNote = el('p', { className: 'hint', role: 'status' });
  const shape = (): RawShape => ({
    size: size.read(),
    type: VOXEL_TYPES[type.selectedIndex],
    spacing: spacing.read(),
    bigEndian: order.value === 'big',
    headerBytes: header.valueAsNumber,
  });
  const check = () => {
    const needed = product(shape().size) * widthOf(shape().type) + header.valueAsNumber || 0;
    sizeNote.textContent =
      needed === bytes
        ? `That is exactly its ${counted(bytes)}.`
        : `That is ${counted(needed)}; it has ${counted(bytes)}.`;
    size.inputs[0].setCustomValidity(needed > bytes ? 'The file is smaller than that.' : '');
  };
  check();
  const intro = el('p', {}, `${baseName(path)} has no header. How are its voxels laid out?`);
  const kinds = el(
    'div',
    'row',
    labelled('Type', type),
    labelled('Byte order', order),
    labelled('Bytes to skip', header),
  );
  return ask(
    'Raw volume',
    (answer) => [
      Object.assign(
        form('Open', () => answer(shape()), intro, size.row, kinds, spacing.row, sizeNote),
        { oninput: check },
      ),
    ],
    signal,
  );
}

export const askToFetch = (url: URL): Promise<void> =>
  ask('Fetch this file?', (answer, cancel) => [
    el('p', {}, 'This scene wants data from an address that you did not give:'),
    el('code', {}, url.href),
    el('div', 'row actions', button('Cancel', cancel), button('Fetch', answer, { primary: true })),
  ]);

export function askForUrl(): Promise<string> {
  const address = el('input', { type: 'text', inputMode: 'url', required: true, placeholder: 'https://' });
  const hint = el('p', 'hint', 'Its server must let other sites read it (CORS).');
  return ask('Open an address', (answer) => [
    form('Open', () => answer(address.value.trim()), labelled('Address of a volume or a scene', address), hint),
  ]);
}
