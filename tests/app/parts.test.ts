import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { unzipSync } from 'fflate';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { dataFolder } from '../../scripts/data-folder.ts';
import { essentials } from '../../src/app/panel/essentials.ts';
import { SECTIONS } from '../../src/app/panel/sections.ts';
import { depthAlong } from '../../src/app/picture/depth.ts';
import { withEditAtFrame } from '../../src/app/state/edits.ts';
import { readLink } from '../../src/app/state/link.ts';
import { length, subtract } from '../../src/base/vector.ts';
import { DataCache } from '../../src/library/host/data-cache.ts';
import { FileSet } from '../../src/library/host/file-set.ts';
import { tabulate } from '../../src/optics/phase-table.ts';
import { aboveSea, orbit, pan, zoom } from '../../src/library/viewport/camera-moves.ts';
import { DynamicResolution } from '../../src/library/viewport/dynamic-resolution.ts';
import { shapeVolume } from '../../src/load/shapes.ts';
import { completeScene } from '../../src/load/automatic/complete.ts';
import { sceneAtFrame } from '../../src/scene/frames.ts';
import { parseScene } from '../../src/scene/parse.ts';
import { withValueAt } from '../../src/scene/with-value.ts';
import { serveSource } from '../support/browser.ts';

afterEach(() => vi.unstubAllGlobals());

const closeTo = (vector) => vector.map((x) => expect.closeTo(x, 6));

describe('dynamic resolution', () => {
  const PIXELS = 1920 * 1080;
  /** Rests and then drags on an adapter with this speed, whose longest paths take this long. */
  function divisorWhileDragging(pathsPerSecond, longestPath) {
    const final = new DynamicResolution(PIXELS);
    final.record(0, PIXELS / pathsPerSecond);
    const resolution = new DynamicResolution(PIXELS, final);
    for (let frame = 0; frame < 30; frame++)
      resolution.record(
        resolution.dragLevel,
        longestPath + PIXELS / resolution.divisor(resolution.dragLevel) ** 2 / pathsPerSecond,
      );
    return resolution.divisor(resolution.dragLevel);
  }

  test('keeps 60 frames a second with every pixel on a fast GPU, and drops most on a software adapter', () => {
    expect(divisorWhileDragging(5e8, 0.005)).toBe(1);
    expect(divisorWhileDragging(1e7, 0.005)).toBe(6);
    expect(divisorWhileDragging(2e5, 0.005)).toBe(12);
  });

  test('does not drop pixels for a time that fewer would not shorten', () => {
    expect(divisorWhileDragging(5e8, 0.1)).toBeLessThanOrEqual(1.5);
  });
});

describe('the camera', () => {
  const camera = parseScene({ camera: { position: [0, -4, 0], up: [0, 0, 1], fov: 90, focusDistance: 3 } }).camera;

  test('orbits about its own up direction and stops short of the pole', () => {
    expect(orbit(camera, Math.PI / 2, 0).position).toEqual(closeTo([-4, 0, 0]));
    const [, y, z] = orbit(camera, 0, 9).position;
    expect([y < 0, z > 3.99]).toEqual([true, true]);
  });

  test('pans with the pointer, and zooms without losing its focus', () => {
    expect(pan(camera, 0.5, 0).target).toEqual(closeTo([-4, 0, 0]));
    const nearer = zoom(camera, 2);
    expect([length(subtract(nearer.position, nearer.target)), nearer.focusDistance]).toEqual([2, 1]);
  });
});

describe('a file set', () => {
  const names = async (fileSet, path) => (await fileSet.find(path)).map(({ name }) => name);

  test('finds files and folders by path, then by name, but not by a name that two share', async () => {
    const fileSet = new FileSet().add(
      ['a/Head.raw', 'a/x', 'b/x', 'scan/1', 'scan/2'].map((name) => ({ name, blob: new Blob() })),
    );
    expect(await names(fileSet, '../data/head.RAW')).toEqual(['a/Head.raw']);
    expect(await names(fileSet, '../scan/')).toEqual(['scan/1', 'scan/2']);
    expect(await names(fileSet, 'b/x')).toEqual(['b/x']);
    expect(await names(fileSet, 'x')).toEqual([]);
  });

  test('fetches only from the folder of the address that was given', async () => {
    const asked = [];
    vi.stubGlobal('fetch', async (url) => (asked.push(url.pathname), new Response('data')));
    const fileSet = new FileSet({ home: new URL('https://site.test/shots/scene.json') });
    for (const path of ['../up.vdb', '..\\up.vdb', '/up.vdb', '//other.test/a', 'https://site.test/shots-2/a'])
      await expect(fileSet.find(path)).rejects.toThrow('outside what was opened');
    await fileSet.find('sub/a #1.vdb');
    await fileSet.find('%2e%2e/up.vdb');
    expect(asked).toEqual(['/shots/sub/a%20%231.vdb', '/shots/%252e%252e/up.vdb']);
  });
});

test('the cache reads each thing once', async () => {
  const cache = new DataCache(100);
  const read = vi.fn(async () => ({ values: new Uint8Array(60) }));
  expect(await cache.get('a', read)).toBe(await cache.get('a', read));
  expect(read).toHaveBeenCalledOnce();
});

test('links of the first version open, and later or damaged ones are refused', async () => {
  const link = await readLink(
    '#v1=eJyrVipOTs1LVbKqVkpOzE0tSgSxCvKLM0sy8_OUrKINdYx0jGNra3WU8hJzU5WslLxTC0qUdJTSisBc41oAynkVAA',
  );
  expect([link.name, link.frame, link.scene.camera.position]).toEqual(['Kept', 3, [1, 2, 3]]);
  await expect(readLink('#v1=eJyr')).rejects.toThrow('cut short');
  await expect(readLink('#v2=eJyr')).rejects.toThrow('later version');
});

const BOX = { type: 'box', min: [-1, -1, -1], max: [1, 1, 1] };

const EVEN_TABLE = tabulate([0, Math.PI].map((angle) => [angle, [1, 1, 1]]));

function complete(input, known = undefined) {
  const draft = parseScene(input);
  const volume = known?.volumes[0]?.volume ?? shapeVolume(BOX);
  const assets = {
    volumes: draft.volumes.map(() => ({ volume, grid: volume.grids[0], channels: {} })),
    images: new Map(),
    phaseTables: { get: () => EVEN_TABLE },
  };
  return { scene: completeScene(draft, assets), assets };
}

test('the depth of a point is that of dense matter, or of the surface behind thin haze', () => {
  const depth = (scattering, direction) => {
    const volumes = [{ source: BOX, medium: { scattering } }];
    const surfaces = [{ type: 'sphere', center: [0, 0, -4], radius: 1 }];
    return depthAlong(
      { origin: [0, 0, 5], direction },
      complete({ camera: { position: [0, 0, 5] }, volumes, surfaces }),
    );
  };
  expect([depth(50, [0, 0, -1]), depth(0.05, [0, 0, -1]), depth(50, [0, 1, 0])]).toEqual([4, 8, undefined]);
});

describe('an edit at one frame', () => {
  const { scene } = complete({
    camera: { position: [0, 0, 5] },
    volumes: [{ source: { type: 'file', path: 'puff_##.vdb' } }],
    lights: [{ type: 'sky' }, { type: 'sun', direction: [0, 1, 0] }],
    animation: {
      start: 1,
      end: 8,
      turntable: true,
      tracks: [
        {
          path: 'lights[1].irradiance',
          keys: [
            [1, 0],
            [5, 4],
          ],
        },
      ],
    },
  });
  const still = sceneAtFrame(scene, 3);
  const edited = (path, value) => parseScene(withEditAtFrame(scene, 3, still, withValueAt(still, path, value)));

  test('keeps the sequence, and makes a key where there is a track', () => {
    const result = edited(['lights', 1, 'irradiance'], 9);
    expect(result.animation.tracks[0].keys).toEqual([
      [1, 0],
      [3, 9],
      [5, 4],
    ]);
    expect([result.volumes, result.camera]).toEqual([scene.volumes, scene.camera]);
  });

  test('moves a track with its light, and removes it with its light', () => {
    expect(edited(['lights'], still.lights.slice(1)).animation.tracks).toMatchObject([
      { path: 'lights[0].irradiance' },
    ]);
    expect(edited(['lights'], still.lights.slice(0, 1)).animation.tracks).toEqual([]);
  });

  test('leaves the camera where it was put, though the turntable has turned', () => {
    const camera = pan(still.camera, 0.2, 0.1);
    expect(sceneAtFrame(edited(['camera'], camera), 3).camera.position).toEqual(closeTo(camera.position));
  });
});

test('whatever a control of the panel can be set to makes a valid scene', () => {
  const seen = new Set();
  const waiting = ['multiple-scattering', 'composite'].map((mode) =>
    complete({ volumes: [{ source: BOX }], render: { mode } }),
  );
  const commands = { select() {}, frame() {}, focus() {}, editText() {} };
  for (const loaded of waiting) {
    const set = (path, value) => {
      const edited = withValueAt(loaded.scene, path, value);
      // Only a loader can complete a camera from a file.
      if (edited.camera?.type === 'file') parseScene(edited);
      else waiting.push(complete(edited, loaded.assets));
    };
    const subject = { loaded, selected: 0, epoch: 0, set, pick: (then) => then('file.exr') };
    const sections = SECTIONS.filter(({ ofVolume }) => !ofVolume || loaded.scene.volumes.length > 0);
    for (const item of [...essentials(subject), ...sections.flatMap(({ items }) => items(subject, commands))]) {
      const name = item.id.replace(/\.\d+/g, '');
      if (seen.has(`${name} ${item.kind} ${item.options}`)) continue;
      seen.add(`${name} ${item.kind} ${item.options}`);
      for (const [value] of item.options ?? []) item.set(value);
      for (const end of item.slider ? [item.slider.min, item.slider.max] : [])
        if (end > 0 || !name.endsWith('weight')) item.set(item.kind === 'colour' ? [end, end, end] : end);
      for (const { action } of [item, ...(item.actions ?? [])]) action?.();
      if (item.kind === 'toggle') item.set(!item.value);
      item.clear?.();
    }
  }
  const reached = [...seen].join('\n');
  for (const name of [
    'phase.diameter',
    'lights.turbidity',
    'fire.kelvin',
    'boundary.ior',
    'surfaces.radius',
    'isovalue',
  ])
    expect(reached).toContain(name);
});

test('the development server lists the data folder, and serves nothing beside it', async () => {
  const root = mkdtempSync(join(tmpdir(), 'tyndall-data-'));
  mkdirSync(join(root, 'data/scan'), { recursive: true });
  for (const name of ['beside.txt', 'data/a b.vdb', 'data/scan/1', 'data/scan/2'])
    writeFileSync(join(root, name), name);
  const server = await serveSource({ root, configFile: false, plugins: [dataFolder()] });
  const get = (path) => fetch(`${server.url}data/${path}`);
  try {
    expect(await (await get('')).json()).toEqual(['a b.vdb', 'scan']);
    expect(await (await get('a%20b.vdb')).text()).toBe('data/a b.vdb');
    expect(Object.keys(unzipSync(new Uint8Array(await (await get('scan')).arrayBuffer())))).toEqual(['1', '2']);
    expect((await get('..%2Fbeside.txt')).status).toBe(404);
  } finally {
    await server.close();
    rmSync(root, { recursive: true });
  }
});

test('an orbit does not take the camera below the sea level of an atmosphere', () => {
  const camera = { position: [0, 0.1, 4], target: [0, 1, 0], up: [0, 1, 0] };
  const sunk = orbit(camera, 0.2, -0.3);
  expect(sunk.position[1]).toBeLessThan(0);
  expect(aboveSea(camera, sunk, { up: 'y', seaLevel: 0 }).position).toEqual(sunk.position.with(1, 0.1));
  expect(aboveSea(camera, sunk)).toBe(sunk);
});
