// What is asked of a server, and what becomes of its answers.
import { afterAll, beforeEach, describe, expect, test } from 'vitest';
import { AssetLoader } from '../../src/load/loader.ts';
import { webHost } from '../../src/node/file-set-host.ts';
import { parseScene } from '../../src/scene/parse.ts';
import { budgetOf, refined, Streamer } from '../../src/stream/streamer.ts';
import { MOST_REQUESTS } from '../../src/stream/tile-loader.ts';
import { sceneDemands } from '../../src/stream/views.ts';
import { regionOfTile } from '../../src/volume/pyramid-tiles.ts';
import { servePyramids } from '../support/pyramid.ts';
import { BRIGHT, closeUp, DIM, twoToned } from './support.ts';

const server = await servePyramids({
  'a.zarr': twoToned(512, 4),
  'small.zarr': twoToned(128, 2),
  'flat.zarr': twoToned(512, 4, { chunk: [512, 512, 1] }),
  'sharded.zarr': twoToned(512, 4, { chunk: [32, 32, 32], shard: [4, 4, 4] }),
});
afterAll(() => server.close());
beforeEach(() => void Object.assign(server, { misbehave: undefined, log: [], bytes: 0, mostOpen: 0, cancelled: 0 }));

const CENTRE = [272, 272, 272];
const isFinest = (key) => /^0\/[\dc]/.test(key);
const load = async (scene) => new AssetLoader(await webHost({})).load(parseScene(scene));
const open = (name, ...rest) => load(closeUp(server.url + name, CENTRE, ...rest));
const withScene = (loaded, changes) => ({ ...loaded, scene: parseScene({ ...loaded.scene, ...changes }) });
const tilesIn = (refinement) => [...refinement.tiles.values()].flat();
const finestValues = ({ assets }) =>
  tilesIn(assets.refinement).flatMap(({ level, values }) => (level === 0 ? [...new Set(values)] : []));
const follow = (streamer, loaded) => streamer.follow(sceneDemands(loaded, loaded.scene.render), budgetOf(loaded));

test('a large pyramid opens at its coarsest level; a small one, a period and a resolution are read whole', async () => {
  const gridOf = async (name, entry = {}, source = {}) => {
    const volumes = [{ source: { type: 'file', path: server.url + name, ...source }, ...entry }];
    return (await load({ ...closeUp('a', CENTRE), volumes })).assets.volumes[0].grid;
  };
  expect(await gridOf('a.zarr')).toMatchObject({ size: [64, 64, 64], pyramid: { channel: 0 } });
  expect(server.log.filter((key) => /\d$/.test(key))).toEqual(['3/0/0/0/0/0']);
  for (const grid of [await gridOf('small.zarr'), await gridOf('a.zarr', {}, { resolution: 200 })])
    expect([grid.size, grid.pyramid]).toEqual([[128, 128, 128], undefined]);
  const host = { readVolume: async ({ isWhole }) => Promise.reject(new Error(`whole: ${isWhole}`)) };
  const repeated = parseScene({ volumes: [{ source: { type: 'file', path: 'a' }, repeat: ['x'] }] });
  await expect(new AssetLoader(host).load(repeated)).rejects.toThrow('whole: true');
});

describe('the tiles', () => {
  const finestRegions = async (loaded) => {
    const { assets } = await refined(loaded);
    const { source } = assets.volumes[0].grid.pyramid;
    const level = Math.min(...tilesIn(assets.refinement).map(({ level }) => level));
    const own = tilesIn(assets.refinement).filter((tile) => tile.level === level);
    return { level, corners: own.map((tile) => regionOfTile(source, tile).min) };
  };

  test('are those that the camera and the clip see, with voxels no wider than a pixel', async () => {
    const loaded = await open('a.zarr');
    expect(await finestRegions(loaded)).toEqual({ level: 0, corners: [[256, 256, 256]] });
    const { camera } = loaded.scene;
    const levelAt = async (height) => (await finestRegions(withScene(loaded, { camera: { ...camera, height } }))).level;
    expect([await levelAt(31), await levelAt(33), await levelAt(200)]).toEqual([0, 1, 3]);
    const shifted = withScene(loaded, { camera: { ...camera, shift: [4, -8] } });
    expect((await finestRegions(shifted)).corners).toEqual([[288, 192, 256]]);
    const cut = withScene(loaded, { clip: { plane: { point: [0, 0, 50], normal: [0, 0, 1] } } });
    expect((await finestRegions(cut)).corners).toEqual([0, 32].map((z) => [256, 256, z]));
    const hidden = withScene(loaded, { volumes: [{ ...loaded.scene.volumes[0], visible: false }] });
    expect((await refined(hidden)).assets.refinement).toBeUndefined();
  });

  test('stay within the budget, which goes to those nearest the camera', async () => {
    const camera = { position: [272, 272, 600], target: CENTRE, fov: 2 };
    const loaded = withScene(await open('a.zarr', { render: { streamingMemory: 2.5 } }), { camera, clip: {} });
    const tiles = tilesIn((await refined(loaded)).assets.refinement);
    expect(tiles.length * 2 * 35 ** 3).toBeLessThan(2.5 * 2 ** 20);
    const { level, corners } = await finestRegions(loaded);
    expect([level, corners.at(-1)[2]]).toEqual([0, 480]);
    expect(corners[0][2]).toBeGreaterThan(256);
  });
});

test.each(['a.zarr', 'flat.zarr'])('%s: requests are bounded, and no chunk is asked for twice', async (name) => {
  const loaded = await open(name, { height: 150, render: { width: 200, height: 200 } });
  Object.assign(server, { log: [], mostOpen: 0, misbehave: () => ({ delay: 5 }) });
  expect(new Set(finestValues(await refined(loaded)))).toEqual(new Set([BRIGHT]));
  expect(server.mostOpen).toBeGreaterThan(1);
  expect(server.mostOpen).toBeLessThanOrEqual(MOST_REQUESTS);
  expect(server.log).toEqual([...new Set(server.log)]);
});

test('requests are cancelled when the camera has moved on', async () => {
  const [loaded, streamer] = [await open('a.zarr'), new Streamer()];
  server.misbehave = (key) => key === '0/0/0/4/4/4' && { until: new Promise(() => undefined) };
  follow(streamer, loaded);
  await expect.poll(() => server.open === 1 && server.log.includes('0/0/0/4/4/4')).toBe(true);
  follow(streamer, withScene(loaded, closeUp('a', [48, 48, 272])));
  await streamer.complete();
  await expect.poll(() => [server.open, server.cancelled > 0]).toEqual([0, true]);
  expect(tilesIn(streamer.refinement).at(-1)).toMatchObject({ level: 0, index: [1, 1, 8] });
});

test.each(['a.zarr', 'sharded.zarr'])('%s comes whole from a server that drops and refuses requests', async (name) => {
  server.misbehave = (key, attempt) =>
    /^[03].*\d$/.test(key) && [{ drop: 'midway' }, { status: 503 }, { drop: 'before' }][attempt % 4];
  expect(finestValues(await refined(await open(name)))).toEqual([BRIGHT]);
});

describe('a shard', () => {
  test.each([
    ['in ranges', () => undefined, 1e6],
    [
      'by its size, where a range from the end is refused',
      (_, __, { headers }) => /=-/.test(headers.range) && { status: 416 },
      1e6,
    ],
    ['once, where the server knows no ranges', () => ({ ignoresRange: true }), 9e6],
  ])('is read %s', async (_, misbehave, mostBytes) => {
    const loaded = await open('sharded.zarr');
    Object.assign(server, { misbehave, bytes: 0 });
    expect(finestValues(await refined(loaded))).toEqual([BRIGHT]);
    // The coarser levels' tiles have a border on both sides.
    expect(server.bytes).toBeLessThan(3 * mostBytes);
  });
});

describe('a chunk', () => {
  test.each([404, 403])('that is answered with %i holds the fill value', async (status) => {
    const loaded = await open('a.zarr');
    server.misbehave = (key) => isFinest(key) && { status };
    expect(finestValues(await refined(loaded))).toEqual([0]);
  });

  test.each([
    ['that fails every time', (key) => isFinest(key) && { status: 500 }, /0\/0\/0\/4\/4\/4.*answered 500/],
    ['that is cut off', (key) => isFinest(key) && { body: Buffer.alloc(9) }, /0\/0\/0\/4\/4\/4.*holds 9 values/],
    [
      'of a store that is now forbidden',
      (key) => !/^[12]/.test(key) && { status: 403 },
      /no longer lets the store be read/,
    ],
  ])('%s fails a still, and leaves a live view coarse with a notice', async (_, misbehave, cause) => {
    const [loaded, streamer] = [await open('a.zarr'), new Streamer()];
    server.misbehave = misbehave;
    follow(streamer, loaded);
    await expect(refined(loaded)).rejects.toThrow(cause);
    await expect.poll(() => streamer.progress, { timeout: 60_000 }).toBe(1);
    expect(streamer.notices).toEqual([expect.stringMatching(cause)]);
    expect(new Set(tilesIn(streamer.refinement).flatMap(({ values }) => [...new Set(values)]))).toEqual(new Set([DIM]));
  });
});
