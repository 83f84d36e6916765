import { describe, expect, test } from 'vitest';
import { withRange } from '../../src/app/layers/edits.ts';
import { channelsOf, unusedSources, withFileReread } from '../../src/app/layers/sources.ts';
import { addVolume } from '../../src/app/open/add-files.ts';
import { addBeside, withLooseSlicesInFolder } from '../../src/app/open/distinct-paths.ts';
import { scanGroups } from '../../src/app/open/scan-groups.ts';
import { depthAlong } from '../../src/app/picture/depth.ts';
import { surfaceAlong } from '../../src/app/tools/picking.ts';
import { SectionCutter } from '../../src/app/tools/sections/cuts.ts';
import { sectionLayers } from '../../src/app/tools/sections/layers.ts';
import { sectionPixels } from '../../src/app/tools/sections/pixels.ts';
import { probeLayer } from '../../src/app/tools/sections/probe.ts';
import { selectedVolumeOf } from '../../src/app/tools/selected-volume.ts';
import { FileSet } from '../../src/library/host/file-set.ts';
import { AssetLoader } from '../../src/load/loader.ts';
import { channelTransfer } from '../../src/optics/layer-transfer.ts';
import { srgbToLinear } from '../../src/optics/srgb.ts';
import { parseScene } from '../../src/scene/parse.ts';
import { denseGrid, volumeOf } from '../support/grids.ts';

const field = (name, value) => denseGrid([20, 3, 3], value, { name, kind: 'field' });
const ORANGE = [255, 128, 0].map((level) => field('level', () => srgbToLinear(level / 255)));
const FILES = {
  stack: volumeOf(
    field('near', (x) => 100 * (x >= 4 && x <= 6)),
    field('far', (x) => 8 * (x >= 14 && x <= 16)),
    field('ramp', (x) => x),
  ),
  photo: { ...volumeOf(field('rgb', (x) => x)), vectors: [{ name: 'rgb', kind: 'colour', components: ORANGE }] },
};

const channel = (grid, colour, high, more) => ({
  source: { type: 'file', path: 'stack', grid },
  transferFunction: channelTransfer(colour, [0, high], 0.05),
  ...more,
});

const load = (volumes, mode = 'composite', more = {}) =>
  new AssetLoader({ readVolume: async ({ path }) => FILES[path] }).load(
    parseScene({ volumes, render: { mode }, camera: { position: [-9, 1, 1], target: [0, 1, 1] }, ...more }),
  );

describe('a section', () => {
  function colourAt(loaded, x, selected = 0) {
    const plane = { width: 1, height: 1, centre: [x, 1, 1], right: [1, 0, 0], down: [0, 1, 0] };
    return [...sectionPixels(new SectionCutter().cut(sectionLayers({ loaded, selected }), plane), plane)];
  }

  test('adds channels, whatever their order', async () => {
    const channels = [channel('near', [1, 0, 0], 400), channel('ramp', [1, 1, 0], 25)];
    expect(colourAt(await load(channels), 5)).toEqual([64 + 51, 51, 0, 255]);
    expect(colourAt(await load(channels.toReversed()), 5)).toEqual([64 + 51, 51, 0, 255]);
  });

  test("puts a moved layer where the scene has it, in the selected layer's space", async () => {
    const moved = channel('far', [0, 1, 0], 8, { transform: { translate: [-10, 0, 0] } });
    const loaded = await load([channel('near', [1, 0, 0], 100), moved]);
    expect(colourAt(loaded, 5)).toEqual([255, 255, 0, 255]);
    expect(colourAt(loaded, 15, 1)).toEqual([255, 255, 0, 255]);
    const probed = (x) => sectionLayers({ loaded, selected: 0 }).map((layer) => probeLayer(layer, [x, 1, 1]).value);
    expect([probed(5), probed(15)]).toEqual([
      ['100', '8'],
      ['0', 'Outside'],
    ]);
  });

  test('spreads a layer that turns opaque at once over all its colours, and a new range keeps that', async () => {
    const ramp = channel('ramp', [0, 1, 0], 20);
    // prettier-ignore
    ramp.transferFunction.opacity = [[0, 0], [1, 0.9]];
    const loaded = await load([channel('near', [1, 0, 0], 100), ramp]);
    expect(colourAt(loaded, 12)).toEqual([0, 153, 0, 255]);
    const scene = withRange(loaded.scene, 1, { min: 0, max: 60 });
    expect(colourAt({ ...loaded, scene }, 12)).toEqual([0, 51, 0, 255]);
  });

  test('shows the colours of an RGB volume', async () => {
    const loaded = await load([{ source: { type: 'file', path: 'photo' }, colorGrid: 'rgb' }]);
    expect(colourAt(loaded, 5)).toEqual([255, 128, 0, 255]);
    expect(probeLayer(sectionLayers({ loaded, selected: 0 })[0], [5, 1, 1]).value).toBe('RGB 255 128 0');
  });
});

describe('a click in the picture', () => {
  const ray = { origin: [-9, 1, 1], direction: [1, 0, 0] };
  const layers = (visible) => [channel('far', [0, 1, 0], 8), channel('near', [1, 0, 0], 200, { visible })];

  test.for([
    ['composite', true, 3.5],
    ['composite', false, 13.5],
    ['isosurface', false, 13.5],
    // The far channel has the lesser values, but they fill its range.
    ['mip', true, 14],
  ])('in %s, with the near layer shown %s, finds x = %d', async ([mode, visible, x]) => {
    const loaded = await load(layers(visible), mode);
    const [found] = surfaceAlong(ray, selectedVolumeOf({ loaded, selected: 1 }), loaded);
    expect(Math.abs(found - x)).toBeLessThan(0.2);
  });

  test('focuses on no hidden layer', async () => {
    const depths = [depthAlong(ray, await load(layers(true))), depthAlong(ray, await load(layers(false)))];
    expect(depths[1] - depths[0]).toBeCloseTo(10, 0);
  });
});

describe("a file's channels", () => {
  const volumes = [
    channel('near', [1, 0, 0], 1),
    { source: { type: 'file', path: 'photo' } },
    channel('far', [0, 1, 0], 1),
  ];

  test('are read again together, and the other layers keep their measurements', async () => {
    const { scene } = await load(volumes, 'composite', { measurements: [{ type: 'label', volume: 1, value: 1 }] });
    const reread = withFileReread(scene, 2, { ...scene.volumes[2].source, series: 1 });
    expect(reread.volumes).toEqual([
      { source: { type: 'file', path: 'stack', series: 1, channels: 'all' } },
      scene.volumes[1],
    ]);
    expect(reread.measurements).toEqual(scene.measurements);
  });

  test('do not include copies of one grid, and those that are left are offered', async () => {
    const loaded = await load([...volumes, volumes[0]]);
    expect(channelsOf(loaded.scene, 0)).toEqual([0, 2]);
    expect(unusedSources({ scene: loaded.scene, loaded }, 0).map(([name]) => name)).toEqual(['ramp']);
  });
});

describe('files', () => {
  const filesNamed = (...names) => names.map((name) => ({ name, blob: new Blob([name]) }));

  test.for([
    [['1.dcm', '2.dcm'], 'scan-1', 'scan-2'],
    [['ct/1.dcm', 'ct/2.dcm'], 'ct', 'scan-2/ct'],
    [['a.nhdr', 'a.raw'], 'a.nhdr', 'scan-2/a.nhdr'],
  ])('%j, given twice, keep paths of their own', ([names, ...paths]) => {
    const [fileSet, first, second] = [new FileSet(), filesNamed(...names), filesNamed(...names)];
    const opened = parseScene({ volumes: [{ source: { type: 'file', path: addVolume(fileSet, first) } }] });
    const scene = withLooseSlicesInFolder(opened, fileSet);
    expect([scene.volumes[0].source.path, addBeside(scene, fileSet, second)]).toEqual(paths);
    const isAmong = (files, path) =>
      fileSet.findLocal(path).map(({ blob }) => files.some((file) => file.blob === blob));
    expect(new Set([...isAmong(first, paths[0]), ...isAmong(second, paths[1])])).toEqual(new Set([true]));
  });

  test.for([
    [['ct.nii.gz', 'ct.json', 'pet.nii.gz'], 2],
    [['ct/1.dcm', 'ct/2.dcm', 'pet.hdr', 'pet.img'], 2],
    [['a.mhd', 'a.raw'], 0],
    [['1.dcm', '2.dcm'], 0],
    [['smoke.vdb', 'fire.vdb'], 0],
    [['whole.pvti', 'left.vti', 'right.vti'], 0],
  ])('%j are %d scans', ([names, count]) => expect(scanGroups(filesNamed(...names))).toHaveLength(count));
});
