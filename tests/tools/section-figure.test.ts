import { describe, expect, test } from 'vitest';
import { boxCornersFrom } from '../../src/app/tools/measure/placing.ts';
import { boxOf } from '../../src/app/tools/measure/results.ts';
import { sectionImage } from '../../src/app/tools/sections/figure.ts';
import { orientationsFor } from '../../src/app/tools/sections/layout.ts';
import { isTilted, ownAxes } from '../../src/app/tools/sections/own-axes.ts';
import { SectionState } from '../../src/app/tools/sections/state.ts';
import { axisAligned, IDENTITY, transformPoint } from '../../src/base/affine.ts';
import { regionStatistics } from '../../src/volume/region-statistics.ts';
import { bounded, trilinearReader } from '../../src/volume/segmentation/sampling.ts';
import { sampleSection } from '../../src/volume/segmentation/section.ts';
import { runToEnd } from '../../src/volume/segmentation/task.ts';
import { denseGrid } from '../support/grids.ts';

const [axial, , sagittal] = orientationsFor(true, [0, 0, 1]);

describe('a tilted series, as acquired,', () => {
  const [cos, sin] = [Math.cos(0.35), Math.sin(0.35)];
  // prettier-ignore
  const cases = [
    ['a tilted gantry', axial, [[-0.5, 0, 0], [0, -0.5 * cos, 0.5 * sin], [0, 0, 5]]],
    ['oblique sagittal slices', sagittal, [[sin, cos, 0], [0, 0, -1], [3 * cos, -3 * sin, 0]]],
  ];

  test.for(cases)('shows each slice of %s in turn, unblended', ([, orientation, axes]) => {
    const grid = denseGrid([20, 20, 6], (x, y, z) => z, { indexToWorld: { origin: [3, 4, 5], axes } });
    expect(isTilted(grid.indexToWorld)).toBe(true);
    const state = new SectionState(grid).along(ownAxes(grid.indexToWorld));
    const { min, max } = state.sliceRange(orientation.across);
    expect(max - min + 1).toBe(6);
    state.stepCursor(orientation.across, -99);
    for (let slice = 0; slice < 6; slice++) {
      const plane = state.planeInFile(orientation, { width: 16, height: 16 });
      const samples = sampleSection(bounded(grid, trilinearReader(grid)), grid.indexToWorld, plane);
      const shown = samples.filter((value) => !Number.isNaN(value)).map((value) => Math.round(1e6 * value) / 1e6 + 0);
      expect([...new Set(shown)]).toEqual([slice]);
      state.stepCursor(orientation.across, 1);
    }
  });

  test('takes a box that is drawn on one slice as part of that slice alone', () => {
    const indexToWorld = { origin: [3, 4, 5], axes: cases[0][2] };
    const grid = denseGrid([20, 20, 6], (x, y, z) => z, { indexToWorld });
    // prettier-ignore
    const clicked = [[1.5, 17.5, 2], [11.5, 0.5, 2]].map((index) => transformPoint(indexToWorld, index));
    const region = boxOf({ points: boxCornersFrom(clicked, grid, true), alongGrid: true }, { grid });
    expect(runToEnd(regionStatistics(grid, region))).toMatchObject({ count: 170, min: 2, max: 2 });
  });

  test('is not offered for an upright one', () => {
    expect(isTilted(axisAligned([-1, -1, 3]))).toBe(false);
  });
});

test("a large image of a section has no seams, and a label's outline grows with it", () => {
  const grid = denseGrid([2, 2, 1], (x, y) => y);
  const labels = denseGrid([2, 2, 1], (x) => x);
  const entry = { labels: { items: [{ value: 1, visible: true, color: [1, 0, 0] }] } };
  const plane = { width: 800, height: 800, centre: [0.5, 0.5, 0], right: [1 / 800, 0, 0], down: [0, 1 / 800, 0] };
  const layer = { grids: [grid], labels, entry, style: 'grey', toSelected: IDENTITY, window: { min: 0, max: 1 } };
  const { pixels } = runToEnd(sectionImage([layer], plane));
  const greenIn = (x) => Array.from({ length: 800 }, (_, y) => pixels[4 * (800 * y + x) + 1]);
  const worst = (x, gain) => Math.max(...greenIn(x).map((byte, y) => Math.abs(byte - (gain * 255 * (y + 0.5)) / 800)));
  expect(worst(399, 1)).toBeLessThanOrEqual(0.5);
  expect([worst(400, 0), worst(401, 0)]).toEqual([0, 0]);
  expect(worst(402, 0.6)).toBeLessThanOrEqual(0.8);
});
