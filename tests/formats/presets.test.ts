import { describe, expect, test } from 'vitest';
import { decodeAnyCodePage } from '../../src/formats/presets/code-pages.ts';
import { readPresets } from '../../src/formats/presets/presets.ts';
import { linearToSrgb } from '../../src/optics/srgb.ts';
import { colourAt, opacityAt } from '../../src/optics/transfer-function.ts';
import { bytesFrom, file, fixture, fixtureBytes, refusal } from './phantom.ts';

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

describe('names in legacy code pages', () => {
  // The bytes are from Python's codecs.
  const preset = (hex: string) => ['{"Name": "', Buffer.from(hex, 'hex'), '", "RGBPoints": [0, 0, 0, 0, 1, 1, 1, 1]}'];

  test.each([
    ['Crâne à 37 °C', '4372e26e6520e020333720b043'],
    ['Größe 5 µm', '4772f6df65203520b56d'],
    ['Měkká tkáň', '4dec6b6be120746be1f2'],
    ['Płuca', '50b3756361'],
    ['Мягкие ткани', 'ccffe3eae8e520f2eae0ede8'],
    ['Μαλακοί ιστοί', 'cce1ebe1eaefdf20e9f3f4efdf'],
    ['רקמה רכה', 'f8f7eee420f8ebe4'],
    ['أنسجة رخوة', 'c3e4d3ccc920d1cee6c9'],
    ['CT表示', '4354955c8ea6'],
    ['血管造影', 'd1aab9dcd4ecd3b0'],
    ['軟組織', 'b36eb2d5c2b4'],
    ['연부 조직', 'bfacbace20c1b6c1f7'],
    ['Zoë Crâne', '5a6feb204372c3a26e65'],
  ])('%s', (name, hex) => expect(decodeAnyCodePage(bytesFrom(...preset(hex)), 'en-US').text).toContain(`"${name}"`));

  test.each([
    ['zh-CN', '骨骼', 'b9c7f7c0'],
    ['ko', '혈관', 'c7f7b0fc'],
    ['tr', 'Yumuşak doku', '59756d75fe616b20646f6b75'],
    ['pl', 'Kość', '4b6f9ce6'],
  ])('where two read well, the locale %s decides', (locale, name, hex) =>
    expect(decodeAnyCodePage(bytesFrom(...preset(hex)), locale).text).toContain(`"${name}"`),
  );

  test('a second byte that is a backslash is no escape, and a note names the guess', async () => {
    const [{ name, note }] = await readPresets(file('a.json', ...preset('834a8389815b955c')));
    expect([name, note]).toEqual(['カラー表', expect.stringMatching(/read as shift_jis.*save it as UTF-8/)]);
    expect((await readPresets(file('a.json', ...preset('e9aaa8'))))[0].note).toBeUndefined();
  });
});
