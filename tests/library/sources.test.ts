import { expect, test } from 'vitest';
import { sourceOpener } from '../../src/library/sources.ts';

const platform = { hostFactoryOf: () => undefined };
const pathIn = async (source) => (await sourceOpener(source, platform)({})).draft.volumes[0].source.path;
const scene = JSON.stringify({ volumes: [{ source: { type: 'file', path: 'head.nrrd' } }] });

test('a scene with no name is known by its content, in UTF-16 too', async () => {
  expect(await pathIn(Buffer.from(scene))).toBe('head.nrrd');
  expect(await pathIn(Buffer.from(`\ufeff${scene}`, 'utf16le'))).toBe('head.nrrd');
});

test("a scan's own JSON files are not taken for its scene", async () => {
  const files = [new File(['{ "Modality": "CT" }'], 'ct/metadata.json'), new File(['slice'], 'ct/1.dcm')];
  expect(await pathIn(files)).toBe('ct');
  expect(await pathIn([...files, new File([scene], 'ct/view.json')])).toBe('head.nrrd');
});
