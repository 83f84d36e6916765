import { expect, test } from 'vitest';
import { readPresets } from '../../src/formats/presets/presets.ts';
import { linearToSrgb } from '../../src/optics/srgb.ts';
import { colourAt, opacityAt } from '../../src/optics/transfer-function.ts';
import { file, fixture, fixtureBytes, refusal } from './phantom.ts';

const sampled: { Name: string; SampledByVtk: number[][] }[] = JSON.parse(
  Buffer.from(fixtureBytes('presets.json')).toString(),
);

test.each(sampled)('$Name colours and shaped opacities agree with VTK', async ({ Name, SampledByVtk }) => {
  const { color, opacity } = (await readPresets(fixture('presets.json'))).find(({ name }) => name === Name)!;
  for (const [x, ...expected] of SampledByVtk) {
    const errors = colourAt({ color }, x).map((linear, i) => Math.abs(linearToSrgb(linear) - expected[i]));
    expect(Math.max(...errors)).toBeLessThan(1.5 / 255);
    expect(Math.abs(opacityAt({ opacity: opacity! }, x) - expected[3])).toBeLessThan(0.002);
  }
  expect(color.length).toBeLessThan(100);
});

const SLICER = {
  absolute: true,
  opacity: [
    [-100, 0],
    [500, 0.8],
  ],
  gradientOpacity: [
    [0, 0],
    [40, 1],
  ],
  color: [[0, expect.closeTo(0.214, 3), 0, 1]],
  shading: { enabled: true, diffuse: 0.9, ambient: 0.1, specular: 0.2, specularPower: 10 },
};

test('a Slicer volume property, as Windows saves it', async () => {
  const text = '\ufeff1\r\n1\r\n0.9\r\n0.1\r\n0.2\r\n10\r\n4 -100 0 500 0.8 \r\n4 0 0 40 1\r\n4 0 0.5 0 1\r\n\r\n';
  expect(await readPresets(file('presets/Bone.VP', Buffer.from(text, 'utf16le')))).toEqual([
    { name: 'Bone', ...SLICER },
  ]);
});

test('a Slicer volume property in JSON', async () => {
  const curve = (rows: number[][]) => ({ points: rows.map(([x, y]) => ({ x, y })) });
  const component = {
    shade: true,
    lighting: { diffuse: 0.9 },
    scalarOpacityUnitDistance: 2,
    scalarOpacity: curve(SLICER.opacity),
    gradientOpacity: curve(SLICER.gradientOpacity),
    rgbTransferFunction: { points: [{ x: 0, color: [0.5, 0, 1] }] },
  };
  const json = JSON.stringify({ volumeProperties: [{ components: [component] }] });
  expect(await readPresets(file('Bone.vp.json', json))).toEqual([{ name: 'Bone', unitDistance: 2, ...SLICER }]);
});

test('categorical maps are left out, and opacity may come in pairs', async () => {
  const json = `[{"Name": "a", "IndexedColors": [1, 0, 0]}, {"name": "b", "rgbpoints": [0, 1, 1, 1]},
    {"Name": "c", "AbsoluteRange": true, "RGBPoints": [0, 1, 1, 1], "OpacityPoints": [9, 1, 0, 0]},]`;
  expect(await readPresets(file('a.json', json))).toEqual([
    { name: 'b', absolute: false, color: [[0, 1, 1, 1]] },
    {
      name: 'c',
      absolute: true,
      color: [[0, 1, 1, 1]],
      opacity: [
        [0, 0],
        [9, 1],
      ],
    },
  ]);
});

test.each([
  ['{"RGBPoints": [0, 1, 1]}', 'points of 4'],
  ['{"RGBPoints": [0, 1, 1, 1], "ColorSpace": "CMYK"}', 'cmyk'],
  ['{"camera": {}}', 'no transfer function'],
  ['1\n1\n0,9\n0\n0\n1\n0\n0\n0', 'decimals with a point'],
  ['1\n1\n1\n0\n0\n1\n4 0 0\n0\n0', 'declares 4 numbers and has 2'],
])('a fault is named: %s', async (text, cause) => expect(await refusal(readPresets(file('a', text)))).toContain(cause));
