import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { WorkIdentity } from '../../src/cli/identity/identity.ts';
import { sampleRangeOf } from '../../src/cli/parts.ts';
import { Tiling } from '../../src/render/tiling.ts';
import { withValueAt } from '../../src/scene/with-value.ts';
import { CASES } from '../fixtures/stored/cases.mjs';
import { writeInputs } from '../fixtures/stored/inputs.ts';
import { identityOf } from './identity.ts';
import { sceneOf } from './scenes.ts';

const folder = mkdtempSync(join(tmpdir(), 'tyndall-test-'));
afterAll(() => rmSync(folder, { recursive: true }));
writeInputs(folder);

const RAMP = { color: [[0, 1, 1, 1]], opacity: [[0, 0.5]] };
const edited = (scene, path, value) =>
  withValueAt(
    scene,
    path.split('.').map((key) => (/\d/.test(key) ? +key : key)),
    value,
  );
const filmOf = async (scene) => (await identityOf(scene, folder)).film();

const physical = sceneOf('ball.nrrd');
const composite = edited(sceneOf('ball.nrrd', { render: { mode: 'composite' } }), 'volumes.0.transferFunction', RAMP);

describe.for([
  {
    face: 'physical',
    scene: physical,
    same: {
      title: 'A ball',
      'volumes.0.name': 'Ball',
      'volumes.0.visible': true,
      'volumes.0.colorGrid': 'values',
      'volumes.0.source.channels': 'all',
      'render.noise': 0.1,
      'render.seed': 5,
      'render.transmittance': 'delta',
      'render.lightSampling': false,
      'render.integrator': 'reference',
      'render.varianceReduction.splitting': false,
      'render.denoise': false,
      'render.shading': 'phong',
      'render.visualization.stepLength': 2,
      'display.physical.exposure': 1,
      'volumes.0.transferFunction': RAMP,
      'volumes.0.source.path': 'ball_2.nrrd',
      'volumes.0.source.grid': 0,
      'volumes.0.medium.scattering': [0.5, 0.5, 0.5],
    },
    other: {
      'render.mode': 'single-scattering',
      'render.quality': 'preview',
      'render.maxBounces': 3,
      'render.denoise': true,
      'render.background': 1,
      'camera.fov': 31,
      'lights.0.irradiance': 2,
      surfaces: [{ type: 'ground' }],
      'clip.plane': { point: [0, 0, 0], normal: [1, 0, 0] },
      'volumes.0.boundary': {},
      'volumes.0.transform.scale': 2,
      'volumes.0.medium.phase.g': 0.31,
      'volumes.0.medium.fire': { temperatureGrid: 0 },
      'volumes.0.source.path': 'ball_1.nrrd',
    },
  },
  {
    face: 'visualization',
    scene: composite,
    same: {
      'render.quality': 'preview',
      'render.maxBounces': 3,
      'render.visualization.isovalue': 0.3,
      'render.visualization.blend': 'additive',
      'lights.0.irradiance': 2,
      surfaces: [{ type: 'ground' }],
      'volumes.0.medium.phase.g': 0.31,
    },
    other: {
      'render.shading': 'phong',
      'render.background': 1,
      'render.visualization.background': 0.5,
      'render.visualization.stepLength': 2,
      'lights.0': { type: 'sky' },
      'volumes.0.transferFunction.unitDistance': 2,
      'volumes.0.labels': { path: 'ball.nrrd' },
      'volumes.0.colorGrid': 'values',
      'volumes.0.visible': false,
    },
  },
])('a $face picture', ({ scene, same, other }) => {
  test.for(Object.entries(same))('is the same with another %s', async ([path, value]) => {
    expect(await filmOf(edited(scene, path, value))).toBe(await filmOf(scene));
  });

  test.for(Object.entries(other))('changes with %s', async ([path, value]) => {
    expect(await filmOf(edited(scene, path, value))).not.toBe(await filmOf(scene));
  });
});

test('a transfer function counts in a physical picture whose medium reads it', async () => {
  const scene = edited(
    edited(physical, 'volumes.0.medium.from', 'transfer-function'),
    'volumes.0.transferFunction',
    RAMP,
  );
  expect(await filmOf(edited(scene, 'volumes.0.transferFunction.unitDistance', 2))).not.toBe(await filmOf(scene));
});

test('a picture is the same with a hidden volume, whose file is not digested', async () => {
  const hidden = { source: { type: 'file', path: 'ball_1.nrrd' }, visible: false };
  for (const scene of [physical, composite])
    expect(await filmOf({ ...scene, volumes: [hidden, ...scene.volumes] })).toBe(await filmOf(scene));
});

test('in mip, blend counts unless it is the usual one', async () => {
  const mip = edited(composite, 'render.mode', 'mip');
  const blended = (blend) => filmOf(edited(mip, 'render.visualization.blend', blend));
  expect(await blended('maximum')).toBe(await filmOf(mip));
  expect(await blended('additive')).not.toBe(await filmOf(mip));
});

test("a volume's name counts only in a finished picture whose colour bars show it", async () => {
  const differs = async (scene) => {
    const [plain, named] = [scene, edited(scene, 'volumes.0.name', 'Ball')];
    return (
      (await (await identityOf(plain, folder)).contents()) !== (await (await identityOf(named, folder)).contents())
    );
  };
  expect([await differs(composite), await differs(edited(composite, 'display.figure', {}))]).toEqual([false, true]);
});

test('the reference integrator has no preview, so it gives the final picture at either quality', async () => {
  const render = { integrator: 'reference', quality: 'preview' };
  expect(await filmOf(sceneOf('ball.nrrd', { render }))).toBe(await filmOf(physical));
});

describe('a later release', async () => {
  const { loaded } = await identityOf(physical, folder);
  const provenance = { legacyTransfers: async () => [] };
  const digests = async (changes) => {
    const identity = new WorkIdentity({ ...loaded, ...changes }, provenance, { samples: 1 });
    return [await identity.contents(), await identity.legacyContents([undefined])];
  };
  const reversed = (object) => Object.fromEntries(Object.entries(object).reverse());

  test('may order the fields of scenes and grids in another way', async () => {
    const [asset] = loaded.assets.volumes;
    const grid = { ...reversed(asset.grid), indexToWorld: reversed(asset.grid.indexToWorld), unit: 'K' };
    const [contents, legacy] = await digests({
      scene: { ...loaded.scene, camera: reversed(loaded.scene.camera), render: reversed(loaded.scene.render) },
      assets: { ...loaded.assets, volumes: [{ ...asset, grid, volume: { ...asset.volume, grids: [grid] } }] },
    });
    const [before, [released]] = await digests({});
    expect(contents).toBe(before);
    expect(legacy).toContain(released);
  });

  test('may add a field, whose use makes a picture that 0.1.0 never rendered', async () => {
    const [contents, legacy] = await digests({ scene: edited(loaded.scene, 'camera.tilt', 1) });
    expect(contents).not.toBe((await digests({}))[0]);
    expect(legacy).toEqual([]);
  });

  // Users' checkpoints, parts and receipts hold these. If one changes, their work is lost.
  test.for([
    ['lps-gzip.nrrd', '2cc11af4a1b6c533', '40e04114110291f3'],
    ['float.vdb.gz', '1e12e4405f4b0113', '245002305c1126de'],
    ['a bare fire', 'c78d605d90724459', 'af704c5c5597765f'],
    ['a solid', '178230300ee318d2', 'a44406883aa163d3'],
    ['a transfer function and no medium', '75c83945a00e1df8', 'd7fbb25786d6cdae'],
    ['every physical setting', '434b9e487832afce', '3183342386f0a9ab'],
    ['every visualization setting', 'e8421051dd2834ca', 'afb5a7296f28c4e5'],
    ['a frame between keys', 'f73638adf9ab6737', '15b1631392e690d3'],
  ])('computes the digests of 0.2.0 for %s', async ([name, film, contents]) => {
    const identity = await identityOf(CASES[name], folder);
    expect([await identity.film(), await identity.contents()].map((digest) => digest.slice(0, 16))).toEqual([
      film,
      contents,
    ]);
  });

  test('cuts samples into the same parts, and pictures into the same tiles', () => {
    const render = { samples: 10, width: 3840, height: 2160 };
    expect([1, 2, 3].map((index) => sampleRangeOf(render, { index, count: 3 }).firstSample)).toEqual([0, 3, 6]);
    const second = (denoise) => new Tiling({ render: { ...render, denoise } }).viewOf(1).region;
    expect(second(false)).toEqual({ x: 1280, y: 0, width: 1280, height: 1088 });
    expect(second(true)).toEqual({ x: 1232, y: 0, width: 1376, height: 1136 });
  });
});
