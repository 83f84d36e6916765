// Figures of scenes, through the library and the command's own functions.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { checkFormatFlags, withFlags } from '../../src/cli/flags.ts';
import { merge } from '../../src/cli/merge.ts';
import { render } from '../../src/cli/render.ts';
import { figureOf } from '../../src/figure/finish.ts';
import { createRenderer } from '../../src/node/index.ts';
import { colourAt } from '../../src/optics/transfer-function.ts';
import { NAMED_COLOUR_MAPS, spreadOver } from '../../src/optics/named-colour-maps.ts';
import { linearToSrgb } from '../../src/optics/srgb.ts';
import { parseScene } from '../../src/scene/parse.ts';
import { identityOf } from '../cli/identity.ts';
import { gpu } from '../support/gpu.ts';
import { CUBE, cubeScene, imageOf, longestRun } from './support.ts';

const folder = mkdtempSync(join(tmpdir(), 'tyndall-test-'));
const path = (name) => join(folder, name);
writeFileSync(path('cube.nrrd'), CUBE);
const renderer = await createRenderer({ device: gpu.device });
afterAll(async () => {
  await renderer.dispose();
  rmSync(folder, { recursive: true });
});

const BAR = { colorBars: false, orientation: false, scaleBarLength: 10 };
const described = async (scene) => figureOf(gpu, (await identityOf(scene, folder)).loaded, 120);

/** In pixels, along the middle row. */
function redWidth({ width, height, pixels }) {
  const row = pixels.subarray(4 * width * (height >> 1), 4 * width * ((height >> 1) + 1));
  return row.filter((byte, i) => i % 4 === 0 && byte > 187).length;
}

test.each([
  ['an orthographic camera', {}, 50],
  ['a scaled volume', { volume: { transform: { scale: [1.6, 1, 1] } } }, 80],
  ['a crop', { render: { crop: { x: 20, y: 10, width: 160, height: 100 } } }, 50],
  // Its target is on the cube's near face.
  [
    'a perspective camera',
    {
      camera: {
        type: 'perspective',
        height: undefined,
        fov: 90,
        position: [4.375, 4.375, 19.375],
        target: [4.375, 4.375, 9.375],
      },
    },
    60,
  ],
])('a bar of 10 µm is as long as a cube of 10 µm is wide, with %s', async (_, changes, pixels) => {
  await renderer.setScene(JSON.parse(JSON.stringify(cubeScene(BAR, changes))), { files: { 'cube.nrrd': CUBE } });
  await renderer.render();
  const image = imageOf(await renderer.encode('png'));
  expect(longestRun(image, 255)).toBe(pixels);
  expect(Math.abs(redWidth(image) - pixels)).toBeLessThanOrEqual(1);
  expect(longestRun(await renderer.readPixels(), 255)).toBe(0);
});

test("the unit is the file's, or the one that is given for the world", async () => {
  const scaled = { volume: { transform: { scale: 2 } } };
  expect((await described(cubeScene({}, scaled))).scale).toMatchObject({ perPixel: 0.1, unit: 'µm' });
  expect((await described(cubeScene({ lengthUnit: 'Nanometers' }, scaled))).scale).toMatchObject({
    perPixel: 0.2,
    unit: 'nm',
  });
});

test("a scan's figure has millimetres, Hounsfield units, and sides that turn with it", async () => {
  const volume = { source: { type: 'built-in', name: 'head', resolution: 32 }, transform: { rotate: [0, 0, 90] } };
  const { scale, colourBars, orientation } = await described(cubeScene({}, { volume }));
  expect([scale.unit, colourBars[0].title]).toEqual(['mm', 'head (HU)']);
  const towards = (axis) => orientation.find(({ direction }) => direction[axis] > 0.99).letter;
  expect([0, 1, 2].map(towards)).toEqual(['P', 'R', 'S']);
});

test("each distinct volume that is coloured by value has a bar, with the picture's exposure", async () => {
  const scene = cubeScene({ colorBarTitles: ['Actin'] });
  const green = {
    ...scene.volumes[0],
    transferFunction: {
      color: [[0, 0, 1, 0]],
      opacity: [
        [100, 0],
        [150, 1],
      ],
    },
  };
  const several = {
    ...scene,
    volumes: [...scene.volumes, green, green],
    display: { ...scene.display, visualization: { exposure: -1 } },
  };
  const { colourBars } = await described(several);
  expect(colourBars.map(({ title, colours }) => [title, colours[0]])).toEqual([
    ['Actin', '#bc0000ff'],
    ['Volume 2', '#00bc00ff'],
  ]);
  expect(colourBars[1].ticks).toContainEqual({ position: 0.4, text: '120' });
  for (const mode of ['isosurface', 'xray'])
    expect((await described(cubeScene({}, { render: { mode } }))).colourBars).toEqual([]);
});

test('in a maximum intensity projection, a value has the same colour on the bar as in the picture', async () => {
  // Seen along x, every ray's maximum is 170, which is in the middle of the window.
  const camera = { position: [50, 4.375, 4.375] };
  const scene = cubeScene(BAR, {
    camera,
    render: { mode: 'mip', background: [0, 0, 0.5], visualization: { window: [70, 270] } },
  });
  await renderer.setScene(scene, { files: { 'cube.nrrd': CUBE } });
  await renderer.render();
  const middle = (await renderer.readPixels()).pixels.subarray(4 * (60 * 200 + 100)).slice(0, 3);
  const [{ colours }] = (await described({ ...scene, display: { figure: {} } })).colourBars;
  middle.forEach((byte, c) =>
    expect(Math.abs(parseInt(colours[128].substr(1 + 2 * c, 2), 16) - byte)).toBeLessThanOrEqual(1),
  );
});

test('a figure counts in a finished file, and not in a checkpoint', async () => {
  const identities = await Promise.all([undefined, {}, BAR].map((figure) => identityOf(cubeScene(figure), folder)));
  expect(new Set(await Promise.all(identities.map((each) => each.film()))).size).toBe(1);
  const contents = await Promise.all(identities.map((each) => each.contents()));
  writeFileSync(path('other.nrrd'), Buffer.from(CUBE.toString('latin1').replaceAll('"um"', '"nm"'), 'latin1'));
  const other = await identityOf(cubeScene({}, { volume: { source: { type: 'file', path: 'other.nrrd' } } }), folder);
  expect(new Set([...contents, await other.contents()]).size).toBe(4);
});

test('--figure chooses the marks, and refuses what it cannot do', () => {
  const [plain, marked] = [undefined, { textScale: 2 }].map((figure) => parseScene(cubeScene(figure)));
  expect(withFlags(marked, { figure: 'scale-bar', lengthUnit: 'um' }).display.figure).toEqual({
    scaleBar: true,
    colorBars: false,
    orientation: false,
    textScale: 2,
    lengthUnit: 'um',
  });
  expect(withFlags(marked, { figure: 'none' }).display.figure).toBeUndefined();
  expect(() => withFlags(plain, { figure: 'ruler' })).toThrow(/--figure is "ruler", but must be all, none/);
  expect(() => withFlags(plain, { lengthUnit: 'um' })).toThrow('--length-unit needs --figure');
  expect(() => checkFormatFlags({ figure: 'all' }, '.exr')).toThrow('must end in .png');
});

test('parts merge into the figure that one render gives', async () => {
  writeFileSync(path('scene.json'), JSON.stringify(cubeScene(undefined)));
  const flags = { figure: 'all', quiet: true, samples: '1' };
  await render(path('scene.json'), { ...flags, output: path('whole.png') });
  await render(path('scene.json'), { ...flags, part: '1/1', output: path('part.exr') });
  await merge([path('part.exr')], { quiet: true, output: path('merged.png') });
  expect(longestRun(imageOf(readFileSync(path('merged.png'))), 255)).toBeGreaterThan(20);
  expect(readFileSync(path('merged.png')).equals(readFileSync(path('whole.png')))).toBe(true);
});

// Every 31st entry of Matplotlib's tables, from the eighth.
test.each([
  ['magma', '03030f 251255 59157e 892881 bc3978 e95462 fc8a62 fec488 fcfdbf'],
  ['plasma', '20068f 5601a4 8606a6 ae2892 ce4b75 e76f5a f9973f fdc527 f0f921'],
  ['cividis', '002859 243c6e 48526c 656870 7f7e78 9d9576 bdae6c dec958 fee838'],
  ['turbo', '38276d 477bf2 20c7df 3ff68a acfb38 f1cb3a fa7b1f d02f05 7a0403'],
  ['magenta', '070007 260026 450045 640064 830083 a200a2 c100c1 e000e0 ff00ff'],
])('%s follows its table', (name, table) => {
  const color = spreadOver(NAMED_COLOUR_MAPS[name], [0, 255]);
  const bytes = [...Buffer.from(table.replaceAll(' ', ''), 'hex')];
  const errors = bytes.map(
    (byte, i) => 255 * linearToSrgb(colourAt({ color }, 7 + 31 * Math.floor(i / 3))[i % 3]) - byte,
  );
  expect(Math.max(...errors.map(Math.abs))).toBeLessThanOrEqual(2);
});
