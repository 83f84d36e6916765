import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command } from 'commander';
import { decode } from 'fast-png';
import { afterAll, expect, test } from 'vitest';
import { layoutFor, thinned } from '../../src/cli/flipbook/atlas.ts';
import { addFlipbookCommand } from '../../src/cli/flipbook/command.ts';
import { srgbToLinear } from '../../src/optics/srgb.ts';

const folder = mkdtempSync(join(tmpdir(), 'tyndall-flipbook-'));
afterAll(() => rmSync(folder, { recursive: true }));

async function flipbook(scene: object, output: string, flags: string): Promise<void> {
  const [program, input] = [new Command().exitOverride(), join(folder, 'scene.json')];
  writeFileSync(input, JSON.stringify(scene));
  addFlipbookCommand(program);
  await program.parseAsync(['flipbook', input, '-q', '-o', join(folder, output), ...flags.split(' ')], {
    from: 'user',
  });
}

/** The mean of each channel over a rectangle, with the colours decoded from sRGB. */
function meansIn(name: string) {
  const { data, width, height } = decode(readFileSync(join(folder, name)));
  const mean = (left: number, top: number, across: number, down: number) =>
    [0, 1, 2, 3].map((channel) => {
      let sum = 0;
      for (let y = top; y < top + down; y++)
        for (let x = left; x < left + across; x++) {
          const level = data[4 * (y * width + x) + channel] / 255;
          sum += channel < 3 ? srgbToLinear(level) : level;
        }
      return sum / (across * down);
    });
  return { width, height, mean };
}

// It looks along +x with z up, so that no side of the picture is the world's axis of the same name.
const camera = { type: 'orthographic', position: [-5, 0, 0], target: [0, 0, 0], up: [0, 0, 1], height: 2 };
const cube = (medium: object) => [{ source: { type: 'box', min: [-1, -1, -1], max: [1, 1, 1] }, medium }];
const rising = (path: string, last: number, from: number, to: number) => ({
  tracks: [{ path: `volumes[0].medium.${path}`, keys: [[1, from], [last, to]] }], // prettier-ignore
});

test('frames go across and then down, and the cells after the last are empty', async () => {
  const scene = { camera, volumes: cube({ absorption: 1 }), animation: rising('density', 5, 0.1, 0.9) };
  await flipbook({ ...scene, render: { mode: 'emission' } }, 'plain.png', '--size 8x8 --samples 256');
  const { width, height, mean } = meansIn('plain.png');
  expect([width, height]).toEqual([24, 16]);
  [0.1, 0.3, 0.5, 0.7, 0.9, 0].forEach((density, cell) => {
    const [, , , opacity] = mean(8 * (cell % 3), 8 * Math.floor(cell / 3), 8, 8);
    expect(Math.abs(opacity - (1 - Math.exp(-2 * density)))).toBeLessThan(0.015);
  });
});

test('each channel of six-way lighting is lit from its own side, and by nothing else', async () => {
  const volumes = cube({ scattering: 1.5, emission: 1 });
  const scene = { camera, volumes, lights: [{ type: 'sky' }], animation: rising('emission', 2, 4, 2) };
  await flipbook({ ...scene, render: { mode: 'single-scattering' } }, 'six.png', '--six-way --size 8x8 --samples 256');
  const [positive, negative] = [meansIn('six_positive.png'), meansIn('six_negative.png')];

  // A sun of irradiance π is scattered once, evenly, in a cube of optical depth 3. The light is divided by the opacity.
  const opacity = 1 - Math.exp(-3);
  const fromSide = (from: number, to: number) => (Math.exp(-from) - Math.exp(-to)) / (to - from) / 4;
  const [nearHalf, farHalf] = [fromSide(0, 1.5), fromSide(1.5, 3)];
  const [back, front] = [(3 * Math.exp(-3)) / 4 / opacity, (1 - Math.exp(-6)) / 8 / opacity];
  const expectNear = (found: number[], wanted: number[]) =>
    wanted.forEach((value, i) =>
      expect(Math.abs(found[i] / value - 1), `${found} against ${wanted}`).toBeLessThan(0.06),
    );
  expectNear(positive.mean(4, 0, 4, 4), [nearHalf, nearHalf, back, opacity]);
  expectNear(positive.mean(4, 4, 4, 4), [nearHalf, farHalf, back, opacity]);
  expectNear(positive.mean(0, 0, 4, 4), [farHalf, nearHalf, back, opacity]);
  expectNear(negative.mean(0, 4, 4, 4), [nearHalf, nearHalf, front]);
  expectNear(negative.mean(0, 0, 4, 4), [nearHalf, farHalf, front]);
  expectNear(negative.mean(4, 4, 4, 4), [farHalf, nearHalf, front]);

  // One scale serves the emission of all frames.
  const [first, second] = [0, 8].map((left) => negative.mean(left, 0, 8, 8)[3]);
  expect(first).toBeGreaterThan(0.6);
  expectNear([second], [first / 2]);
});

test.each([
  ['a.pfm', '--frames 1-2', 'must end in .png or .exr'],
  ['a.png', '--layout 8', 'must look like 8x8'],
  ['a.png', '--size 8x8', 'nothing moves'],
  ['a.png', '--turntable --size 2048x2048', 'the atlas would be 16384 × 16384'],
  ['a.png', '--turntable --six-way --mode mip', 'needs a mode that scatters'],
])('%s %s is refused', async (output, flags, message) => {
  await expect(flipbook({ volumes: cube({ scattering: 1 }) }, output, flags)).rejects.toThrow(message);
  expect(readdirSync(folder).filter((name) => name.startsWith('a'))).toEqual([]);
});

test('a layout has no empty cell where a fairly square one allows, and frames are thinned evenly', () => {
  const layouts = [1, 2, 7, 24, 32, 48, 64].map((frames) => Object.values(layoutFor(frames)).join('x'));
  expect(layouts).toEqual(['1x1', '2x1', '3x3', '6x4', '8x4', '8x6', '8x8']);
  expect(thinned([...Array(12).keys()], 4)).toEqual([0, 3, 6, 9]);
});
