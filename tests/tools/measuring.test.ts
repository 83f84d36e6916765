import { describe, expect, test } from 'vitest';
import { SECTIONS } from '../../src/app/panel/sections.ts';
import { measurementsCsv } from '../../src/app/tools/measure/csv.ts';
import { marksInSection } from '../../src/app/tools/measure/marks.ts';
import { angleOf, measurementsOf } from '../../src/app/tools/measure/results.ts';
import { StatisticsCache } from '../../src/app/tools/measure/statistics-cache.ts';
import { surfaceAlong } from '../../src/app/tools/picking.ts';
import { selectedVolumeOf } from '../../src/app/tools/selected-volume.ts';
import { axisAligned, IDENTITY } from '../../src/base/affine.ts';
import { pictureSettings } from '../../src/cli/identity/settings.ts';
import { AssetLoader } from '../../src/load/loader.ts';
import { keepsSamples } from '../../src/render/keeps-samples.ts';
import { parseScene } from '../../src/scene/parse.ts';
import { regionStatistics } from '../../src/volume/region-statistics.ts';
import { runToEnd } from '../../src/volume/segmentation/task.ts';
import { denseGrid, sparseGrid, volumeOf } from '../support/grids.ts';

const ramp = denseGrid([10, 4, 4], (x) => 100 * x, { indexToWorld: axisAligned([2, 1, 1]), unit: 'K' });
const labels = denseGrid([10, 4, 4], (x) => Number(x < 2), { indexToWorld: ramp.indexToWorld });
const SCAN = { source: { type: 'file', path: 'scan' } };
// prettier-ignore
const DISTANCE = { type: 'distance', points: [[0, 0, 0], [3, 4, 12]] };

function load(scene) {
  const readVolume = async ({ path }) => ({ ...volumeOf(path === 'scan' ? ramp : labels), lengthUnit: 'µm' });
  return new AssetLoader({ readVolume }).load(parseScene({ volumes: [SCAN], ...scene }));
}

describe('statistics', () => {
  const within = (grid, min, max) => runToEnd(regionStatistics(grid, { box: { min, max }, toWorld: IDENTITY }));

  test('of a box take the centres on its faces, rescale, and leave out missing voxels', () => {
    const grid = denseGrid([9, 2, 2], (x) => (x === 3 ? -1 : x), {
      type: Int16Array,
      slope: 10,
      intercept: 1e9,
      fill: { min: -1, max: -1, kind: 'declared' },
      hasMissing: true,
      indexToWorld: axisAligned([-0.1, 2, 3]),
    });
    expect(within(grid, [-0.5, 0, 0], [-0.1, 1, 1])).toEqual({
      count: 4,
      missing: 1,
      volume: expect.closeTo(2.4, 9),
      mean: 1e9 + 30,
      standardDeviation: expect.closeTo(10 * Math.sqrt(10 / 3), 5),
      min: 1e9 + 10,
      max: 1e9 + 50,
    });
    expect(within(grid, [5, 5, 5], [9, 9, 9])).toMatchObject({ count: 0, volume: 0, mean: NaN, min: NaN });
  });

  test('of a sparse grid stop at its active voxels', () => {
    const grid = sparseGrid([[8, 0, 0]], (x) => x);
    expect(within(grid, [-99, -99, -99], [99, 99, 99])).toMatchObject({ count: 512, mean: expect.closeTo(11.5, 9) });
  });

  test("of a label on a coarser grid count the scan's voxels", () => {
    const coarse = denseGrid([5, 1, 1], (x) => x, { indexToWorld: axisAligned([4, 4, 4], [1, 1.5, 1.5]) });
    const figures = runToEnd(regionStatistics(ramp, { labels: coarse, label: 2 }));
    expect(figures).toMatchObject({ count: 32, volume: 64, min: 400, max: 500 });
  });
});

test('an angle keeps its digits near 0°, and has none without an arm', () => {
  // prettier-ignore
  const [narrow, armless] = [[[1, 0, 0], [0, 0, 0], [1, 1e-9, 0]], [[1, 0, 0], [1, 0, 0], [0, 1, 0]]];
  expect((angleOf(narrow) * Math.PI) / 180 / 1e-9).toBeCloseTo(1, 6);
  expect(angleOf(armless)).toBeNaN();
});

test("measurements keep a picture's samples and its identity", async () => {
  const [plain, measured] = [await load({}), await load({ measurements: [DISTANCE] })];
  expect(measured.scene.measurements).toHaveLength(1);
  expect(keepsSamples(plain, measured)).toBe(true);
  expect(pictureSettings(measured.scene)).toEqual(pictureSettings(plain.scene));
});

test('removing a volume removes its measurements, and the others stay with theirs', async () => {
  const measurements = [0, 1, 2].map((volume) => ({ ...DISTANCE, volume, name: `of ${volume}` }));
  const loaded = await load({ volumes: [SCAN, SCAN, SCAN], measurements });
  let edited;
  const context = { loaded, selected: 1, epoch: 0, set: (_, scene) => (edited = scene) };
  const [heading] = SECTIONS.find(({ title }) => title === 'Volumes').items(context, {});
  heading.clear();
  expect(edited.measurements).toMatchObject([
    { name: 'of 0', volume: 0 },
    { name: 'of 2', volume: 1 },
  ]);
});

test('a section shows what has a point in its slice, and the boxes that it cuts', async () => {
  const all = measurementsOf(await load({ measurements: [DISTANCE, { ...DISTANCE, type: 'box' }] }));
  const shownAt = (z) =>
    marksInSection(all, { point: [0, 0, z], normal: [0, 0, 1], thickness: 1 }, ([x, y]) => [x, y]).map(
      ({ caption }) => caption.text,
    );
  expect([0.4, 6, 12.4, 13].map(shownAt)).toEqual([['13 µm', 'Box 1'], ['Box 1'], ['13 µm'], []]);
});

test("a point is picked where half of the opacity has gathered, in the file's space", async () => {
  const transferFunction = { color: [[0, 1, 1, 1]], opacity: [[0, 0.5]], unitDistance: 1 };
  const volumes = [{ ...SCAN, transferFunction, transform: { scale: 2, translate: [100, 0, 0] } }];
  const loaded = await load({ volumes, render: { mode: 'composite' } });
  const target = selectedVolumeOf({ loaded, selected: 0 });
  // The scan begins at −1, and one unit of the world is half of one of its own.
  const [x] = surfaceAlong({ origin: [0, 2, 2], direction: [1, 0, 0] }, target, loaded);
  expect(Math.abs(x + 0.5)).toBeLessThan(2 / 20);
});

describe('the CSV', () => {
  async function linesFor(name) {
    const volumes = [{ ...SCAN, labels: { path: 'labels', items: [{ value: 1, name }] } }];
    const all = measurementsOf(await load({ volumes, measurements: [{ type: 'label', value: 1 }, DISTANCE] }));
    const statistics = await Promise.all(new StatisticsCache(() => {}).request(all).map((entry) => entry?.promise));
    return measurementsCsv(all.map((listed, i) => [listed, statistics[i]])).split('\r\n');
  }

  test('has a row for each measurement, with units', async () => {
    const [header, label, distance] = await linesFor('Nucleus');
    expect(header).toMatch(/^\ufeffname,type,source,label,distance,angle_degrees,voxels,missing_voxels,volume,mean,/);
    expect(label).toMatch(/^"Nucleus","label","scan",1,,,32,0,64,50,50\.80005\d+,0,100,"µm","K",{10}"scan"$/);
    expect(distance).toBe('"Distance 1","distance","scan",,13,,,,,,,,,"µm",,0,0,0,3,4,12,,,,"scan"');
  });

  test.for([
    ['left, "upper"\nlobe', '"left, ""upper""\nlobe"'],
    ['=1+1', `"'=1+1"`],
    ['+ve', `"'+ve"`],
    [' -2', `"' -2"`],
    ['@SUM(A1)', `"'@SUM(A1)"`],
    ['\tcell', `"'\tcell"`],
    ['CD4+', '"CD4+"'],
  ])('keeps the name %j as text', async ([name, cell]) => {
    expect((await linesFor(name))[1].split(',"label"')[0]).toBe(cell);
  });
});
