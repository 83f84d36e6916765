// What a file of several channels, or of colours, becomes when it is opened bare.
import { describe, expect, test } from 'vitest';
import { withFlags } from '../../src/cli/flags.ts';
import { loadScene } from '../../src/library/load-scene.ts';
import { sceneOfVolume } from '../../src/library/scene-files.ts';
import { AssetLoader } from '../../src/load/loader.ts';
import { layerColour } from '../../src/optics/layer-transfer.ts';
import { toHex } from '../../src/optics/srgb.ts';
import { opacityAt } from '../../src/optics/transfer-function.ts';
import { windowOf } from '../../src/optics/transfer-window.ts';
import { parseScene } from '../../src/scene/parse.ts';
import { isVisible } from '../../src/scene/scene.ts';
import { Random } from '../../src/volume/built-in/random.ts';
import { denseGrid, volumeOf } from '../support/grids.ts';
import { FILES, newLoader, openBare, write } from './channel-files.ts';

const coloursOf = ({ scene }) => scene.volumes.map(({ transferFunction }) => toHex(layerColour(transferFunction)));
const rangesOf = ({ scene }) => scene.volumes.map(({ transferFunction }) => windowOf(transferFunction));
const shownOf = ({ scene }) => scene.volumes.map(isVisible);
const notesOf = ({ assets }) => assets.volumes[0].volume.notes;

const HUES = ['#00ff00', '#ff00ff', '#2864ff'];
const NUMBERED = ['channel 1', 'channel 2', 'channel 3'];

describe('a bare file', () => {
  test.each([
    ['colours.ome.tif', ['a', 'b', 'c'], ['#ff8000', '#00ffff', '#ff00ff']],
    ['white.ome.tif', ['mCherry', 'Hoechst 33342', 'Alexa 488'], ['#ff2818', '#2864ff', '#00ff00']],
    ['wavelengths.ome.tif', NUMBERED, ['#ff00ff', '#00ff00', '#2864ff']],
    ['luts.tif', NUMBERED, ['#00ffff', '#ff8000', '#ff00ff']],
    ['luts-big-endian.tif', NUMBERED, ['#00ffff', '#ff8000', '#ff00ff']],
    ['composite.tif', NUMBERED, ['#ff0000', '#00ff00', '#0000ff']],
    ['zeiss.lsm', ['Ch0', 'Ch1', 'Ch2'], ['#ffff00', '#0000ff', '#ff0000']],
    ['omero.zarr', ['a', 'b', 'c'], ['#ff8000', '#00ffff', '#ff00ff']],
    ['folder', NUMBERED, HUES],
    ['ilastik.h5', NUMBERED.map((name) => `exported_data ${name}`), HUES],
    ['fiji.h5', ['t0/channel0', 't0/channel1', 't0/channel2'], HUES],
  ])('%s has a layer for each channel, in its colour', async (path, names, colours) => {
    const loaded = await openBare(path);
    expect([loaded.scene.volumes.map(({ name }) => name), coloursOf(loaded)]).toEqual([names, colours]);
    expect(loaded.assets.volumes.map(({ grid }) => grid.values[4 * 8 * 24 + 4 * 24 + 12])).toEqual([0, 1000, 0]);
    const { mode, shading, visualization } = loaded.scene.render;
    expect([mode, shading, visualization.blend]).toEqual(['composite', 'none', 'additive']);
  });

  test("keeps its ranges, but for one that is only the type's, or empty", async () => {
    const own = [0, 1000];
    for (const path of ['luts.tif', 'luts-big-endian.tif'])
      expect(rangesOf(await openBare(path))).toEqual([[50, 800], [0, 2000], own]);
    expect(rangesOf(await openBare('composite.tif'))).toEqual([[100, 900], own, own]);
    expect(rangesOf(await openBare('omero.zarr'))).toEqual([[50, 800], own, own]);
  });

  test.each([
    ['omero.zarr', 'Channels that the file has turned off are hidden: "b".'],
    ['transmitted.ome.tif', 'Channels of transmitted light are hidden: "b".'],
  ])('%s hides a channel, and says so', async (path, note) => {
    const loaded = await openBare(path);
    expect([shownOf(loaded), notesOf(loaded)]).toEqual([[true, false, true], [note]]);
  });

  test('from ilastik has its spacing', async () => {
    const [{ grid, volume }] = (await openBare('ilastik.h5')).assets.volumes;
    expect([grid.indexToWorld.axes.map((axis, i) => axis[i]), volume.lengthUnit]).toEqual([[0.25, 0.5, 2], 'µm']);
  });

  test("opens with its pixels when ImageJ's tables are damaged", async () => {
    const bytes = Buffer.from(FILES['luts.tif']);
    bytes.fill(255, bytes.indexOf('JIJI') + 4, bytes.indexOf('JIJI') + 36);
    write('damaged.tif', bytes);
    expect(coloursOf(await openBare('damaged.tif'))).toEqual(['#ff0000', '#00ff00', '#0000ff']);
  });

  test('of several variables shows one', async () => {
    expect((await openBare('variables.h5')).scene.volumes).toHaveLength(1);
  });

  test('makes a scene that opens again as it is', async () => {
    const { scene } = await openBare('omero.zarr');
    expect((await newLoader().load(parseScene(JSON.parse(JSON.stringify(scene))))).scene).toEqual(scene);
  });

  test('plays as a time series, with one look, also for a channel that is empty at first', async () => {
    const draft = parseScene({ ...sceneOfVolume('time.tif'), animation: {} });
    const { scene, loaded } = await loadScene(newLoader(), draft, { frame: 2 });
    expect(scene.animation.end).toBe(2);
    expect(scene.volumes.map(({ source }) => source)).toEqual(
      NUMBERED.map((grid) => ({ type: 'file', path: 'time.tif', grid })),
    );
    expect(loaded.assets.volumes.map(({ grid }) => Math.max(...grid.values))).toEqual([1000, 1000, 1000]);
    expect([shownOf(loaded), rangesOf(loaded)]).toEqual([Array(3).fill(true), Array(3).fill([0, 1000])]);
  });

  test('plays as numbered files', async () => {
    for (const frame of [1, 2]) write(`stack_${frame}.tif`, FILES['luts.tif']);
    const draft = parseScene({ ...sceneOfVolume('stack_#.tif'), animation: {} });
    const { scene, loaded } = await loadScene(newLoader(), draft, { frame: 2, fileNumbers: [1, 2] });
    const sources = (path) => NUMBERED.map((grid) => ({ type: 'file', path, grid }));
    expect(scene.volumes.map(({ source }) => source)).toEqual(sources('stack_#.tif'));
    expect(loaded.scene.volumes.map(({ source }) => source)).toEqual(sources('stack_2.tif'));
  });

  test.each(['rgb.tif', 'rgb.nii', 'rgb-slices'])('%s has its colour grid', async (path) => {
    const loaded = await openBare(path);
    expect([loaded.scene.volumes.map(({ colorGrid }) => colorGrid), coloursOf(loaded)]).toEqual([
      ['values'],
      ['#ffffff'],
    ]);
    expect(notesOf(loaded).join()).not.toContain('brightness');
  });

  test('of grey pixels in three samples is a grey volume', async () => {
    const { scene, assets } = await openBare('grey-rgb.tif');
    expect([scene.volumes[0].colorGrid, assets.volumes[0].volume.vectors[0].components]).toEqual([
      undefined,
      undefined,
    ]);
  });
});

test.each(['luts.tif', 'rgb.tif'])('a scene that names %s, and --grid, show one grid alike', async (path) => {
  const { scene } = await newLoader().load(parseScene({ volumes: [{ source: { type: 'file', path } }] }));
  expect([scene.volumes.length, scene.volumes[0].colorGrid, scene.render.shading]).toEqual([
    1,
    undefined,
    'blinn-phong',
  ]);
  const chosen = await newLoader().load(withFlags(sceneOfVolume(path), { grid: '0' }));
  expect(chosen.scene).toEqual({
    ...scene,
    volumes: [{ ...scene.volumes[0], source: { type: 'file', path, grid: 0 } }],
  });
});

describe('channels that the file says nothing of', () => {
  const random = new Random(1);
  const noise = (deviation) =>
    deviation * Math.sqrt(-2 * Math.log(1 - random.next())) * Math.cos(2 * Math.PI * random.next());
  const ball = (x, y, z, centre = 16) => Math.max(0, 1 - Math.hypot(x - centre, y - 16, z - 16) / 8);
  const channel = (name, value, display = {}) =>
    denseGrid([32, 32, 32], (...at) => Math.round(value(...at)), {
      name,
      kind: 'field',
      type: Uint16Array,
      channel: { ...display, of: '' },
    });
  const open = (...grids) => new AssetLoader({ readVolume: async () => volumeOf(...grids) }).load(sceneOfVolume('a'));
  const stained = (name, display?) => channel(name, (x, y, z) => 500 + noise(20) + 2000 * ball(x, y, z), display);

  test.each([undefined, [0, 2000]])("leave the camera's offset and noise clear, with the range %j", async (range) => {
    const { scene, assets } = await open(stained('a', { range }), stained('b'));
    const [{ transferFunction }, { values }] = [scene.volumes[0], assets.volumes[0].grid];
    const background = values.filter((_, i) => ball(i % 32, (i >> 5) % 32, i >> 10) === 0);
    expect(background.filter((value) => opacityAt(transferFunction, value) > 0).length).toBeLessThan(5);
    const [low, high] = windowOf(transferFunction);
    expect(low).toBeLessThan(500 + 6 * 20);
    expect(high).toBeGreaterThan(1999);
    expect(high).toBeLessThan(2600);
  });

  test('are hidden if they are transmitted light, noise or empty', async () => {
    const loaded = await open(
      stained('stain'),
      channel('lamp', (x, y, z) => 3000 + noise(20) - 1500 * ball(x, y, z)),
      channel('offset', () => 500 + noise(20)),
      channel('photons', () => Number(random.next() < 0.1) + Number(random.next() < 0.1)),
      channel('unused', () => 0),
    );
    expect(shownOf(loaded)).toEqual([true, false, false, false, false]);
    expect(notesOf(loaded)).toEqual([
      'Channels with no dark background, as in transmitted light, are hidden: "lamp".',
      'Channels that hold only noise are hidden: "offset", "photons".',
      'Channels that are empty are hidden: "unused".',
    ]);
    const lamp = loaded.scene.volumes[1].transferFunction;
    expect([opacityAt(lamp, 2950), opacityAt(lamp, 1500)]).toEqual([0, 0.5]);
    expect(coloursOf(loaded)[1]).toBe('#ffffff');
  });

  test('are shown if they all fill the volume', async () => {
    const loaded = await open(...['a', 'b'].map((name) => channel(name, (x) => 1000 + 10 * x)));
    expect([shownOf(loaded), rangesOf(loaded)[0]]).toEqual([
      [true, true],
      [1000, 1310],
    ]);
  });

  test('differ in colour, and are hidden beyond sixteen', async () => {
    const { values } = stained('');
    const loaded = await open(
      ...Array.from({ length: 18 }, (_, i) => ({ ...channel('Cy5', () => 0), values, name: `Cy5 round ${i}` })),
    );
    expect(shownOf(loaded)).toEqual([...Array(16).fill(true), false, false]);
    expect(new Set(coloursOf(loaded)).size).toBe(18);
    expect(notesOf(loaded)).toEqual([expect.stringContaining('16 volumes that a scene can show at once are hidden')]);
  });

  test('are counted, not all named, when many are hidden', async () => {
    const { values } = stained('');
    const channels = Array.from({ length: 56 }, (_, i) => ({ ...channel('Cy5', () => 0), values, name: `r${i}` }));
    expect(notesOf(await open(...channels))).toEqual([expect.stringMatching(/: "r16", "r17", "r18" and 37 more\.$/)]);
  });

  test('are told apart by their place if they share a name', async () => {
    const { scene } = await open(stained('GFP'), stained('GFP'));
    expect(scene.volumes.map(({ source }) => source.grid)).toEqual(['GFP', 1]);
  });

  test('are framed without those that are hidden', async () => {
    const at = (centre, display?) => channel(`at ${centre}`, (x, y, z) => 1000 * ball(x, y, z, centre), display);
    const cameraOf = async (...more) => (await open(at(8), at(9), ...more)).scene.camera;
    expect(await cameraOf(at(24, { active: false }))).toEqual(await cameraOf());
    expect(await cameraOf(at(24))).not.toEqual(await cameraOf());
  });
});
