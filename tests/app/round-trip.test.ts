// Drives the page's store with no browser: what it saves and links must hold all that its picture is made from.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { deflateSync } from 'node:zlib';
import fc from 'fast-check';
import { afterAll, afterEach, describe, expect, test, vi } from 'vitest';
import { withColour, hueOf, rangeOf, withoutLayer, withRange } from '../../src/app/layers/edits.ts';
import { layerName } from '../../src/app/layers/names.ts';
import { openLocalFiles } from '../../src/app/open/open-files.ts';
import { fromSnapshot } from '../../src/app/open/open-requests.ts';
import { savedScenes, sharedSnapshot } from '../../src/app/output/saved-scenes.ts';
import { sceneText } from '../../src/app/output/scene-file.ts';
import { fittedTo } from '../../src/app/output/shown-image.ts';
import { initialOfType } from '../../src/app/panel/initial-values.ts';
import { comparisonsFor, pairOf } from '../../src/app/picture/comparisons.ts';
import { changeData } from '../../src/app/state/change-data.ts';
import { hashOf, readLink } from '../../src/app/state/link.ts';
import { Store } from '../../src/app/state/store.ts';
import { loadScene } from '../../src/library/load-scene.ts';
import { SequenceLoader } from '../../src/load/sequence.ts';
import { DiskHost } from '../../src/node/disk-host.ts';
import { openScene } from '../../src/node/open-scene.ts';
import { familyOf } from '../../src/scene/render-settings.ts';
import { omeTiff } from './stack.ts';
import { CAMERA, hdrOf, MESH, SLICES, vdbOf } from './user-files.ts';

const user = vi.hoisted(() => ({ faults: [], files: [] }));

vi.mock('../../src/app/shell/layout.ts', () => ({ sizeOfFrame: (height) => ({ width: height, height }) }));
vi.mock('../../src/app/shell/letterbox.ts', () => ({ roomAspect: () => 1 }));
vi.mock('../../src/app/shell/notices.ts', () => ({
  notify: () => undefined,
  report: (fault) => user.faults.push(fault),
  task: () => ({ signal: new AbortController().signal, progress: () => undefined, done: () => undefined }),
}));
// Whoever follows a link is asked for files, and gives all that the folder holds.
vi.mock('../../src/app/open/questions.ts', () => ({
  askForFile: async (path, fileSet) => {
    if (fileSet.files.size > 0) throw new Error(`${path} is not among the user's files`);
    fileSet.add(user.files);
  },
}));
vi.mock('../../src/library/host/run-in-worker.ts', async () => {
  const { fileFromBlob } = await import('../../src/formats/format.ts');
  const { readVolume } = await import('../../src/formats/registry.ts');
  const { readImage } = await import('../../src/formats/images/read-image.ts');
  const { readMesh } = await import('../../src/formats/gltf/read-mesh.ts');
  const { readCamera } = await import('../../src/formats/gltf/read-camera.ts');
  const { generateVolume } = await import('../../src/volume/built-in/index.ts');
  const readers = { image: readImage, mesh: readMesh, camera: readCamera };
  return {
    runInWorker: async ({ kind, file, files, source }) => {
      if (kind === 'generate') return generateVolume(source);
      return kind === 'volume' ? readVolume(files.map(fileFromBlob), source) : readers[kind](fileFromBlob(file));
    },
  };
});

const scratch = mkdtempSync(join(tmpdir(), 'tyndall-round-trip-'));
afterAll(() => rmSync(scratch, { recursive: true }));
afterEach(() => expect(user.faults.splice(0)).toEqual([]));

const stackOf = (gain) =>
  omeTiff(
    [8, 8, 4],
    [
      { name: 'DAPI', colour: 0x0000ff, value: (x, y, z) => gain * (x * y + z) },
      { name: 'GFP', colour: 0x00ff00, value: (x, y, z) => gain * (x + y * z) },
    ],
  );

/** All of these lie in one folder, so each drop has strangers beside it. */
const FOLDER = {
  ...SLICES,
  'ash.vdb': vdbOf([0.1, 0.3]),
  'flame.vdb': vdbOf([0.1, 1, 0.5], 'flame'),
  'mist.vdb': vdbOf([0.2, 1, 0.6]),
  'steam.vdb': vdbOf([3, 0.5, 0, 1]),
  'puff_01.vdb': vdbOf([1, 0.2]),
  'puff_02.vdb': vdbOf([0.4, 2]),
  'wells/dim.ome.tif': stackOf(1),
  'wells/bright.ome.tif': stackOf(50),
  'notes.txt': 'Take two',
  'sky.hdr': hdrOf(200),
  'floor.glb': MESH,
  'shot.gltf': CAMERA,
};
for (const [name, bytes] of Object.entries(FOLDER)) {
  mkdirSync(dirname(join(scratch, name)), { recursive: true });
  writeFileSync(join(scratch, name), bytes);
}
const blobsOf = (names) => names.map((name) => ({ name, blob: new Blob([FOLDER[name]]) }));
user.files = blobsOf(Object.keys(FOLDER));

async function dropped(names, store = new Store()) {
  await openLocalFiles({ store }, blobsOf(names), () => true);
  return store;
}

/** All that a renderer is given. Where the data came from is no part of it. */
function pictureOf({ scene, assets }, denoisesUnasked) {
  const denoise = familyOf(scene.render.mode) === 'physical' && (scene.render.denoise ?? denoisesUnasked);
  const volumes = scene.volumes.map(({ source, ...entry }) => entry);
  const settings = JSON.parse(JSON.stringify({ ...scene, volumes, render: { ...scene.render, denoise } }));
  const grids = assets.volumes.map(({ grid }) =>
    [grid.indexToWorld, grid.size, grid.values ?? grid.leafValues].map((part) => JSON.stringify(part)),
  );
  return { settings, grids, maps: [...assets.images.values()], meshes: [...assets.meshes.keys()] };
}

const sidesOf = ({ state, comparison }) =>
  (comparison ? pairOf(comparison).sides : []).map(([label, variant]) => [
    label,
    pictureOf(variant(state.loaded), true),
  ]);

async function pictureOfCommand(scene) {
  writeFileSync(join(scratch, 'saved.json'), sceneText(scene));
  const { draft, folder } = await openScene(join(scratch, 'saved.json'));
  return pictureOf((await loadScene(new SequenceLoader(new DiskHost(folder)), draft)).loaded, false);
}

const SUBJECTS = [
  ['mist.vdb'],
  ['mist.vdb', 'steam.vdb'],
  ['steam.vdb', 'notes.txt'],
  ['puff_01.vdb', 'puff_02.vdb'],
  ['wells/dim.ome.tif', 'wells/bright.ome.tif'],
  Object.keys(SLICES),
  ['IM2', 'IM3', 'IM4', 'IM5', 'IM6'],
];
const EXTRAS = ['sky.hdr', 'floor.glb', 'shot.gltf'];
const PHASE = ['volumes', 0, 'medium', 'phase'];

const setPhase = (store, type) => store.set(PHASE, initialOfType(store.state.loaded, PHASE, type));

const EDITS = {
  series(store, n) {
    const { series } = store.state.loaded.assets.volumes[0].volume;
    return series && changeData(store, 0, { series: n % series.names.length });
  },
  density: (store, n) => store.set(['volumes', 0, 'medium', 'density'], 1 + n),
  phase: (store, n) => setPhase(store, ['rayleigh', 'schlick', 'henyey-greenstein'][n % 3]),
  colour: (store, n) => store.replace(withColour(store.state.scene, 0, [1, n / 8, 0])),
  mode: (store, n) => store.set(['render', 'mode'], ['composite', 'mip', 'multiple-scattering'][n % 3]),
  denoise: (store, n) => store.set(['render', 'denoise'], [true, false, undefined][n % 3]),
  seek: (store) => store.state.scene.animation && store.seek(2),
  drop: (store, n) => !store.state.fileSet.files.has(EXTRAS[n % 3]) && dropped([EXTRAS[n % 3]], store),
  undo: (store) => store.step(-1),
  compare(store, n) {
    const offered = comparisonsFor(store.state.loaded);
    store.compare({ ...offered.at(-1 - (n % offered.length)), divider: n / 8 });
  },
};

test('whatever is opened and edited, the saved scene and the link give the picture that was shown', async () => {
  const edits = fc.array(fc.tuple(fc.constantFrom(...Object.keys(EDITS)), fc.nat(7)), { maxLength: 6 });
  const property = fc.asyncProperty(
    fc.constantFrom(...SUBJECTS),
    fc.subarray(EXTRAS),
    edits,
    async (subject, extras, steps) => {
      const store = await dropped([...extras, ...subject]);
      for (const [name, n] of steps) await EDITS[name](store, n);
      expect(user.faults.splice(0)).toEqual([]);
      const { state, comparison } = store;
      const shown = pictureOf(state.loaded, true);

      const saved = savedScenes(state, comparison);
      expect(await pictureOfCommand(saved[0].scene)).toEqual(shown);
      for (const [label, picture] of sidesOf(store))
        expect(await pictureOfCommand((saved.find(({ side }) => side === label) ?? saved[0]).scene)).toEqual(picture);

      const [other, hash] = [new Store(), await hashOf(sharedSnapshot(state, comparison))];
      await other.open('', async () => fromSnapshot(await readLink(hash)));
      expect(user.faults.splice(0)).toEqual([]);
      expect(pictureOf(other.state.loaded, true)).toEqual(shown);
      expect([other.comparison?.divider, sidesOf(other)]).toEqual([comparison?.divider, sidesOf(store)]);
    },
  );
  const examples = [
    [SUBJECTS[1], [], [['series', 1]]],
    [
      SUBJECTS[3],
      [],
      [
        ['compare', 0],
        ['seek', 0],
        ['density', 2],
      ],
    ],
  ];
  await fc.assert(property, { seed: 20, numRuns: 60, examples });
});

test('one of several volumes is saved by its name, and slices by theirs unless they name the patient', async () => {
  const sourceOf = ({ state }) => savedScenes(state)[0].scene.volumes[0].source;
  const store = await dropped(['mist.vdb', 'steam.vdb']);
  await changeData(store, 0, { series: 1 });
  expect(sourceOf(store)).toEqual({ type: 'file', path: 'steam.vdb' });
  expect(layerName(store.state.loaded, 0)).toBe('steam.vdb');
  expect(sourceOf(await dropped(['IM2', 'IM3', 'IM4', 'notes.txt']))).toMatchObject({
    path: '.',
    files: ['IM2', 'IM3', 'IM4'],
  });
  const named = new Store();
  await openLocalFiles(
    { store: named },
    blobsOf(['IM2', 'IM3']).map(({ name, blob }) => ({ name: `Chiral Phantom ${name}`, blob })),
    () => true,
  );
  expect(JSON.stringify([savedScenes(named.state), sharedSnapshot(named.state)])).not.toMatch(/chiral/i);
});

test('a volume, a map, a mesh and a camera that are dropped together are all used', async () => {
  const { scene } = (await dropped([...EXTRAS, 'mist.vdb'])).state;
  const paths = [scene.volumes[0].source, ...scene.lights, ...scene.surfaces, scene.camera.file].map(
    ({ path }) => path,
  );
  expect(paths).toEqual(['mist.vdb', 'sky.hdr', 'floor.glb', 'shot.gltf']);
});

test.each(['', ').', '%29', '>,', '**', '_', '__).'])('an earlier link opens with "%s" after it', async (tail) => {
  for (const name of ['a', 'ab', 'abc']) {
    const data = deflateSync(JSON.stringify({ scene: {}, name })).toString('base64url');
    expect((await readLink(`#v1=${data}${tail}`)).name).toBe(name);
  }
});

test('the page, which measures a volume in steps, chooses for it what the command chooses', async () => {
  const { scene } = (await dropped(['flame.vdb'])).state;
  const { draft } = await openScene(join(scratch, 'flame.vdb'));
  const own = await new SequenceLoader(new DiskHost('')).load({
    ...draft,
    render: { ...draft.render, width: 720, height: 720 },
  });
  expect(scene.volumes[0].medium.fire).toBeDefined();
  expect([scene.volumes[0].medium, scene.camera]).toEqual([own.scene.volumes[0].medium, own.scene.camera]);
});

test('a stand-in is saved at the full size, without the part behind the panel', () => {
  const standIn = { width: 2, height: 1, pixels: Float32Array.of(0, 0, 0, 1, 4, 0, 0, 1) };
  const { width, height, pixels } = fittedTo(standIn, { width: 4, height: 2, covered: 1 });
  expect([width, height, ...pixels.filter((_, i) => i % 4 === 0)]).toEqual([3, 2, 0, 1, 3, 0, 1, 3]);
});

describe('edits outlast a change', () => {
  const mediumOf = ({ state }) => state.scene.volumes[0].medium;
  const EDITED = { density: 3, color: [0.9, 0.2, 0.1], phase: { type: 'henyey-greenstein', g: -0.45 } };
  async function edit(store) {
    for (const [key, value] of Object.entries(EDITED)) await store.set(['volumes', 0, 'medium', key], value);
    return store;
  }

  test('of series, while what was automatic follows the data', async () => {
    const store = await edit(await dropped(['ash.vdb', 'steam.vdb']));
    await store.set(['camera', 'position'], [50, 60, 70]);
    const { scattering } = mediumOf(await dropped(['steam.vdb']));
    expect(mediumOf(store).scattering).not.toBe(scattering);
    await changeData(store, 0, { series: 1 });
    expect(mediumOf(store)).toMatchObject({ ...EDITED, scattering });
    expect(store.state.scene.camera.position).toEqual([50, 60, 70]);
  });

  test('of grid', async () => {
    const store = new Store();
    const scene = { volumes: [{ source: { type: 'built-in', name: 'fire', resolution: 16 } }] };
    await openLocalFiles({ store }, [{ name: 'fire.json', blob: new Blob([JSON.stringify(scene)]) }], () => true);
    const { transferFunction } = (await edit(store)).state.scene.volumes[0];
    await changeData(store, 0, { grid: 'temperature' });
    expect(store.state.loaded.assets.volumes[0].grid.name).toBe('temperature');
    expect(mediumOf(store)).toMatchObject(EDITED);
    expect(store.state.scene.volumes[0].transferFunction).not.toEqual(transferFunction);
  });

  test("of a stack's series: a channel keeps its colour or its range, and the other follows", async () => {
    const store = await dropped(['wells/dim.ome.tif', 'wells/bright.ome.tif']);
    const dim = (await dropped(['wells/dim.ome.tif'])).state.scene;
    await store.replace(withRange(withColour(store.state.scene, 0, [1, 0, 0]), 1, { min: 5, max: 25 }));
    expect(rangeOf(store.state.scene, 0)).not.toEqual(rangeOf(dim, 0));
    await changeData(store, 0, { series: 1 });
    const { scene } = store.state;
    expect([hueOf(scene.volumes[0]), rangeOf(scene, 0)]).toEqual([[1, 0, 0], rangeOf(dim, 0)]);
    expect([hueOf(scene.volumes[1]), rangeOf(scene, 1)]).toEqual([hueOf(dim.volumes[1]), { min: 5, max: 25 }]);
  });

  test('of series, where a channel has been removed', async () => {
    const store = await dropped(['wells/dim.ome.tif', 'wells/bright.ome.tif']);
    await store.replace(withoutLayer(store.state.scene, 0));
    await changeData(store, 0, { series: 1 });
    expect(store.state.scene.volumes.map(({ source }) => source)).toMatchObject([{ grid: 'GFP', series: 1 }]);
  });

  test('of phase function, and back', async () => {
    const store = await edit(await dropped(['mist.vdb']));
    await setPhase(store, 'mie');
    await store.set([...PHASE, 'diameter'], 3);
    for (const type of ['rayleigh', 'schlick', 'isotropic', 'henyey-greenstein']) await setPhase(store, type);
    expect(mediumOf(store)).toMatchObject(EDITED);
    await setPhase(store, 'mie');
    expect(mediumOf(store).phase).toEqual({ type: 'mie', diameter: 3 });
  });
});
