import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { freshDesign, seededRandom, designInputsOf, variationOf } from '../../src/app/tools/gallery/designs.ts';
import { mostVaried } from '../../src/app/tools/gallery/variety.ts';
import { roundTo, ticks } from '../../src/app/tools/numbers.ts';
import { applyPreset, encodeTransferFile, readTransferFile } from '../../src/load/transfer-file.ts';
import { dragged, FAR_CORNER, WHOLE } from '../../src/app/tools/transfer/region-geometry.ts';
import * as tracks from '../../src/app/tools/transfer/tracks.ts';
import { fileFromBytes } from '../../src/formats/format.ts';
import { opacityAt } from '../../src/optics/transfer-function.ts';
import { transferFunctionSchema } from '../../src/scene/transfer-function.ts';
import { denseGrid } from '../support/grids.ts';

const RAMP = transferFunctionSchema.parse({
  color: [
    [100, 1, 0, 0],
    [300, 0, 0, 1],
  ],
  opacity: [
    [100, 0],
    [300, 0.5],
  ],
  boundaries: {
    tissues: [
      [0, 0],
      [200, 0.5],
    ],
    gradient: 10,
  },
  regions: [{ value: [0, 50], gradient: [2, 5] }],
});

describe('editing', () => {
  test('any run of edits leaves a valid transfer function', () => {
    const { COLOUR_TRACK, GRADIENT_TRACK, OPACITY_TRACK, TISSUE_TRACK, shellTrack } = tracks;
    const step = fc.record({
      track: fc.constantFrom(
        COLOUR_TRACK,
        GRADIENT_TRACK,
        OPACITY_TRACK,
        TISSUE_TRACK,
        shellTrack(() => 2),
      ),
      action: fc.constantFrom('add', 'move', 'paint', 'remove'),
      pick: fc.nat(),
      value: fc.integer({ min: -3, max: 5 }).map((x) => 100 * x),
      level: fc.constantFrom(-1, 0, 0.3, 2),
    });
    const apply = (transfer, { track, action, pick, value, level }) => {
      const index = pick % track.points(transfer).length;
      if (action === 'add' || Number.isNaN(index)) return track.add(transfer, value);
      if (action === 'remove') return track.remove(transfer, index);
      return track.change(transfer, index, action === 'move' ? { value, level } : { colour: [0, 1, 0] });
    };
    const valid = (steps) => void transferFunctionSchema.parse(steps.reduce(apply, RAMP));
    fc.assert(fc.property(fc.array(step, { maxLength: 25, size: 'max' }), valid), { seed: 1 });
  });

  test('an opacity point takes its colour point along, and a new one lies on the curve', () => {
    const moved = tracks.OPACITY_TRACK.change(RAMP, 1, { value: 500 });
    expect([moved.opacity[1], moved.color[1]]).toEqual([
      [500, 0.5],
      [500, 0, 0, 1],
    ]);
    expect(tracks.OPACITY_TRACK.add(RAMP, 200).opacity[1]).toEqual([200, 0.25]);
  });

  test('a typed value takes a point past its neighbours', () => {
    const { data: transfer, index } = tracks.relocate(tracks.OPACITY_TRACK, RAMP, 0, 400);
    expect([transfer.opacity, index]).toEqual([
      [
        [300, 0.5],
        [400, 0],
      ],
      1,
    ]);
    expect(tracks.relocate(tracks.COLOUR_TRACK, RAMP, 1, 0).data.color).toEqual([
      [0, 0, 0, 1],
      [100, 1, 0, 0],
    ]);
  });

  test('a region keeps its size at the value axis, and turns over when a corner passes another', () => {
    const [[region], least] = [RAMP.regions, { value: 1, gradient: 1 }];
    expect(dragged(region, WHOLE, { value: 5, gradient: -9 }, least)).toMatchObject({
      value: [5, 55],
      gradient: [0, 3],
    });
    expect(dragged(region, FAR_CORNER, { value: -70, gradient: -3 }, least)).toMatchObject({
      value: [-20, 0],
      gradient: [2, 3],
    });
  });

  test('axes have round values, however narrow the range', () => {
    expect(ticks({ min: -1024, max: 3071 }, 4)).toEqual([-1000, 0, 1000, 2000, 3000]);
    expect(ticks({ min: 2999.95, max: 3000.35 }, 4)).toEqual([3000, 3000.1, 3000.2, 3000.3]);
    expect([roundTo(0.1 + 0.2, 0.05), roundTo(-1234, 20), roundTo(-0.1, 1)]).toEqual([0.3, -1230, 0]);
  });
});

describe('files', () => {
  const read = (text) => readTransferFile(fileFromBytes('mine.json', new TextEncoder().encode(text)));
  const DATA = { min: -1000, max: 1000 };

  test('a saved function comes back whole', async () => {
    const [preset] = await read(encodeTransferFile(RAMP));
    const other = { color: [[0, 1, 1, 1]], opacity: [[0, 1]], unitDistance: 9, gradientOpacity: [[0, 0]] };
    expect(applyPreset(preset, other, DATA, 7)).toEqual(RAMP);
  });

  test('a newer or damaged file is refused by name and cause', async () => {
    const saved = encodeTransferFile(RAMP);
    await expect(read(saved.replace('"version": 1', '"version": 2'))).rejects.toThrow(/mine\.json.*version 2/);
    await expect(read(saved.replace('[300, 0.5]', '[300, 5]'))).rejects.toThrow('transferFunction.opacity[1][1]');
  });

  test('a ParaView colour map is stretched over the window and keeps the opacity', async () => {
    const [preset] = await read('[{"Name": "g", "ColorSpace": "RGB", "RGBPoints": [0, 0, 1, 0, 1, 0, 1, 0]}]');
    const { color, opacity } = applyPreset(preset, RAMP, DATA, 1);
    expect([color[0], color.at(-1), opacity]).toEqual([[0, 0, 1, 0], [300, 0, 1, 0], RAMP.opacity]);
  });
});

describe('the gallery', () => {
  const volumes = {
    'bright matter in air': (x) => (x < 20 ? -1000 : x < 27 ? 40 : 900 + x),
    'dark matter on a bright ground': (x) => (x < 20 ? 255 : 200 - 5 * x),
    'tiny values': (x) => (x < 20 ? 0 : 1e-9 * x),
    'a narrow range far from zero': (x) => (x < 20 ? 60000 : 60000 + x),
  };
  test.each(Object.entries(volumes))('makes valid designs with a clear background from %s', (_, value) => {
    const [inputs, random] = [designInputsOf(denseGrid([30, 2, 2], value), 1), seededRandom(1)];
    for (let n = 0; n < 30; n++) {
      let design = transferFunctionSchema.parse(freshDesign(inputs, random));
      expect(opacityAt(design, value(0))).toBe(0);
      for (let child = 0; child < 5; child++)
        design = transferFunctionSchema.parse(variationOf(design, inputs, random));
    }
  });

  test('passes over twins, blank pictures and the picture that is there already', () => {
    const stripes = (channel, peak) => ({
      width: 4,
      height: 4,
      pixels: Uint8ClampedArray.from({ length: 64 }, (_, i) => (i % 8 === channel ? peak : 0)),
    });
    const blank = { ...stripes(0, 0), pixels: new Uint8ClampedArray(64).fill(255) };
    const pictures = [stripes(0, 249), stripes(1, 250), stripes(1, 248), blank, stripes(2, 250)];
    expect(mostVaried(pictures, stripes(0, 250), 2).sort()).toEqual([1, 4]);
  });
});
