import fc from 'fast-check';
import { decode as decodePng } from 'fast-png';
import { describe, expect, test } from 'vitest';
import type { LinearImage } from '../../src/base/image.ts';
import { fileFromBytes } from '../../src/formats/format.ts';
import { decodeExr } from '../../src/formats/images/exr-decode.ts';
import { encodeExr } from '../../src/formats/images/exr-encode.ts';
import { decodeHdr } from '../../src/formats/images/hdr.ts';
import { decodePfm, encodePfm } from '../../src/formats/images/pfm.ts';
import { encodePng } from '../../src/formats/images/png.ts';
import { readImage } from '../../src/formats/images/read-image.ts';
import { fuzz } from '../support/fuzz.ts';
import { fixture } from './fixtures.ts';

const exr = (name: string) => decodeExr(fixture(`images/${name}.exr`)).image;
const pixel = ({ width, pixels }: LinearImage, x: number, y: number) => [
  ...pixels.subarray(4 * (y * width + x)).subarray(0, 4),
];

/** The largest difference, relative to the brightest channel of its pixel. */
function difference(a: LinearImage, b: LinearImage): number {
  expect([a.width, a.height]).toEqual([b.width, b.height]);
  const peak = (n: number) => Math.max(...b.pixels.subarray(n & ~3, n | 3).map(Math.abs));
  return a.pixels.reduce((most, value, n) => Math.max(most, Math.abs(value - b.pixels[n]) / peak(n)), 0);
}

const images = fc
  .tuple(fc.integer({ min: 1, max: 12 }), fc.integer({ min: 1, max: 40 }), fc.array(fc.float(), { minLength: 1 }))
  .map(([width, height, values]) => ({
    width,
    height,
    pixels: Float32Array.from({ length: 4 * width * height }, (_, n) => values[n % values.length]),
  }));

describe('OpenEXR', () => {
  test('reads the picture that OpenImageIO was asked for', () => {
    const image = exr('half');
    const corners = [pixel(image, 76, 0), pixel(image, 0, 36), pixel(image, 76, 36), pixel(image, 15, 30)];
    expect(corners).toEqual([
      [40, 0, 0, 1],
      [0, 2, -1, 1],
      [1, 1, 1, 0.5],
      [900, 800, 700, 1],
    ]);
    expect(pixel(exr('grey'), 15, 30)).toEqual([900, 900, 900, 1]);
  });

  const lossless = ['half-rle', 'half-zips', 'half-zip', 'half-piz', 'half-pxr24', 'float-piz', 'float-pxr24'];
  test.each([...lossless, 'tiled', 'shifted-mixed', 'parts'])('%s equals the uncompressed file', (name) => {
    expect(difference(exr(name), exr('half'))).toBe(0);
  });

  test.each(['half-b44', 'half-b44a'])('%s equals what OpenImageIO decodes', (name) => {
    expect(difference(exr(name), exr('half-b44-decoded'))).toBe(0);
  });

  // Rounding a stored half the other way moves a bright value by up to 2.2 × 2⁻⁸ of itself.
  test.each(['half-dwaa', 'half-dwab'])('%s is within one rounding of what OpenImageIO decodes', (name) => {
    expect(difference(exr(name), exr('half-dwaa-decoded'))).toBeLessThan(2.2 / 256);
  });

  test('every float and attribute survives a round trip', () => {
    const attributes = fc.dictionary(fc.stringMatching(/^tyndall\w{1,40}$/), fc.string({ unit: 'grapheme' }));
    const property = fc.property(images, attributes, (image, attributes) => {
      expect(decodeExr(encodeExr(image, attributes))).toEqual({ image, attributes: { ...attributes } });
    });
    fc.assert(property, { seed: 5, numRuns: 40 });
  });

  test.each(['half-rle', 'half-zip', 'half-piz', 'float-pxr24', 'half-b44a', 'half-dwaa', 'tiled', 'parts'])(
    'fuzzing %s',
    async (name) => {
      const { accepted, refused } = await fuzz(fixture(`images/${name}.exr`), decodeExr, { runs: 100 });
      expect(Math.min(accepted, refused)).toBeGreaterThan(0);
    },
  );
});

describe('Radiance HDR', () => {
  const hdr = (size: string, bytes: number[], format = 'rgbe') =>
    Buffer.concat([Buffer.from(`#?RADIANCE\nFORMAT=32-bit_rle_${format}\n\n${size}\n`), Buffer.from(bytes)]);
  const reds = (file: Uint8Array) => [...decodeHdr(file).pixels.filter((_, n) => n % 4 === 0)];

  test('reads what OpenImageIO wrote, to a step of the mantissa', () => {
    const image = exr('half');
    const pixels = image.pixels.map((value, n) => (n % 4 === 3 ? 1 : Math.max(0, value)));
    expect(difference(decodeHdr(fixture('images/picture.hdr')), { ...image, pixels })).toBeLessThan(1 / 128);
  });

  test('a value is its mantissa × 2^(exponent − 136)', () => {
    const byte = fc.integer({ min: 2, max: 255 });
    const property = fc.property(byte, byte, byte, byte, (r, g, b, e) => {
      expect([...decodeHdr(hdr('-Y 1 +X 1', [r, g, b, e])).pixels]).toEqual([
        ...[r, g, b].map((m) => m * 2 ** (e - 136)),
        1,
      ]);
    });
    fc.assert(property, { seed: 6 });
  });

  test.each([
    ['-Y 2 +X 3', [1, 2, 3, 4, 5, 6]],
    ['+Y 2 +X 3', [4, 5, 6, 1, 2, 3]],
    ['-Y 2 -X 3', [3, 2, 1, 6, 5, 4]],
    ['+X 3 +Y 2', [2, 4, 6, 1, 3, 5]],
  ])('orientation %s', (size, expected) => {
    expect(
      reds(
        hdr(
          size,
          [1, 2, 3, 4, 5, 6].flatMap((red) => [red, 0, 0, 136]),
        ),
      ),
    ).toEqual(expected);
  });

  test('the old run-length code repeats a pixel', () => {
    expect(reds(hdr('-Y 1 +X 4', [7, 0, 0, 136, 1, 1, 1, 2, 9, 0, 0, 136]))).toEqual([7, 7, 7, 9]);
  });

  test('bad input ends in an image or a refusal', async () => {
    expect(() => decodeHdr(hdr('-Y 1 +X 1', [1, 2, 3, 4], 'xyze'))).toThrow('only RGBE');
    expect(() => decodeHdr(hdr('-Y 99999 +X 99999', []))).toThrow('limit');
    expect((await fuzz(fixture('images/picture.hdr'), decodeHdr, { runs: 300 })).refused).toBeGreaterThan(0);
  });
});

describe('PFM', () => {
  const column = { width: 1, height: 2, pixels: Float32Array.of(1, 2, 3, 1, 4, 5, 6, 1) };

  test('is little-endian, bottom row first', () => {
    const body = Buffer.from(Float32Array.of(4, 5, 6, 1, 2, 3).buffer);
    expect(Buffer.from(encodePfm(column))).toEqual(Buffer.concat([Buffer.from('PF\n1 2\n-1.0\n'), body]));
  });

  test('colours survive a round trip', () => {
    const property = fc.property(images, (image) => {
      expect(decodePfm(encodePfm(image)).pixels).toEqual(image.pixels.map((value, n) => (n % 4 === 3 ? 1 : value)));
    });
    fc.assert(property, { seed: 7, numRuns: 20 });
  });

  test('may be grey and big-endian', () => {
    expect([...decodePfm(Buffer.from('Pf\n1 1\n1.0\n\x40\0\0\0')).pixels]).toEqual([2, 2, 2, 1]);
  });

  test('fuzzing', async () => {
    expect((await fuzz(encodePfm(column), decodePfm)).refused).toBeGreaterThan(0);
  });
});

test.each([3, 4])('a PNG of %i channels decodes to its pixels and is marked sRGB', (channels) => {
  const pixels = Uint8ClampedArray.from({ length: 4 * 35 }, (_, n) => (n % 4 < channels ? (n * n * 7) % 256 : 255));
  const bytes = encodePng({ width: 7, height: 5, pixels });
  const png = decodePng(bytes, { checkCrc: true });
  expect(png).toMatchObject({ width: 7, height: 5, channels });
  expect([...png.data]).toEqual([...pixels.filter((_, n) => n % 4 < channels)]);
  expect(Buffer.from(bytes).includes('sRGB')).toBe(true);
});

test('readImage goes by content, makes values finite, and names the file that it refuses', async () => {
  const bytes = encodeExr({ width: 1, height: 1, pixels: Float32Array.of(NaN, Infinity, 2, 1) });
  expect([...(await readImage(fileFromBytes('sky.hdr', bytes))).pixels]).toEqual([0, 65504, 2, 1]);
  await expect(readImage(fileFromBytes('sky.exr', bytes.subarray(0, -1)))).rejects.toThrow(/^"sky.exr": it is cut off/);
  await expect(readImage(fileFromBytes('sky.jpg', new Uint8Array(9)))).rejects.toThrow('not an OpenEXR');
});
