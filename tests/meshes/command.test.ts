// What the command makes of glTF files, short of rendering them.
import { copyFileSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { requestDigest } from '../../src/cli/identity/identity.ts';
import { planPictures } from '../../src/cli/plan.ts';
import { DiskHost } from '../../src/node/disk-host.ts';
import { parseScene } from '../../src/scene/parse.ts';
import { pathsOf } from '../../src/scene/paths.ts';
import { identityOf } from '../cli/identity.ts';
import { glb, gltfParts, square } from '../support/gltf.ts';

const folder = mkdtempSync(join(tmpdir(), 'tyndall-test-'));
afterAll(() => rmSync(folder, { recursive: true }));

const { json, binary } = gltfParts([square(1)]);
const FILES = {
  'a_3.glb': glb([square(1)]),
  'a_4.glb': glb([square(2)]),
  'split.glb': glb([{ ...square(1), indices: [0, 1, 2, 1, 3, 2] }]),
  'same.gltf': JSON.stringify({ ...json, buffers: [{ uri: 'same.bin', byteLength: binary.length }] }),
  'same.bin': binary,
};
for (const [name, data] of Object.entries(FILES)) writeFileSync(join(folder, name), data);
copyFileSync(new URL('../fixtures/gltf/sampled.glb', import.meta.url), join(folder, 'shot.glb'));

const sceneWith = (path, more = {}) => ({
  camera: { position: [0, 0, 5] },
  surfaces: [{ type: 'mesh', path }],
  ...more,
});
const planOf = (scene, host = new DiskHost(folder)) =>
  planPictures({ draft: parseScene(scene), folder }, host, { output: 'out_#.png' });

test.each(['multiple-scattering', 'composite'])('in %s, stored work knows a mesh by its triangles', async (mode) => {
  const filmOf = async (path) => (await identityOf(sceneWith(path, { render: { mode } }), folder)).film();
  const [own, ...others] = await Promise.all(['a_3.glb', 'same.gltf', 'a_4.glb', 'split.glb'].map(filmOf));
  expect(others.map((film) => film === own)).toEqual([true, false, false]);
});

test('an embedded mesh is no file, reaches none, and counts for a finished picture', async () => {
  const embedded = (data) => sceneWith(`data:model/gltf-binary;base64,${Buffer.from(data).toString('base64')}`);
  const [small, large] = await Promise.all([3, 4].map((n) => identityOf(embedded(FILES[`a_${n}.glb`]), folder)));
  expect(await small.film()).toBe(await (await identityOf(sceneWith('a_3.glb'), folder)).film());
  expect(pathsOf(small.loaded.scene)).toEqual([]);
  const requestOf = ({ loaded }) => requestDigest(loaded.scene, folder, { samples: 1 });
  expect(requestOf(small)).not.toBe(requestOf(large));
  await expect(identityOf(embedded(FILES['same.gltf']), folder)).rejects.toThrow(
    '"an embedded mesh": it needs the file',
  );
  expect(() => parseScene(embedded(new Uint8Array(2 ** 20)))).toThrow(/^surfaces\[0].path is .{62,64}, but .* 1 MiB$/);
});

test('numbered meshes are frames', async () => {
  const { pictures } = await planOf(sceneWith('a_#.glb'));
  expect(pictures.map(({ frame }) => frame)).toEqual([3, 4]);
  expect((await pictures[1].load()).assets.meshes.get('a_4.glb').bounds.max).toEqual([2, 2, 0]);
});

test("a camera's keys make an animation, whose frames depend on its file and on a mesh's buffer", async () => {
  const host = new DiskHost(folder);
  const { pictures } = await planOf(sceneWith('same.gltf', { camera: { type: 'file', path: 'shot.glb' } }), host);
  // Its 40 frames are at 30 a second.
  expect(pictures.length).toBe(32);
  const read = host.stampsOf(pictures[0].scene()).map(([path]) => basename(path));
  expect(read).toEqual(['same.gltf', 'same.bin', 'shot.glb']);
});
