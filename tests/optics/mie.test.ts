import { expect, test } from 'vitest';
import { fileFromBytes } from '../../src/formats/format.ts';
import { readPhaseRows } from '../../src/formats/phase-table.ts';
import { COLOUR_BANDS, dropletRows } from '../../src/optics/droplets.ts';
import { angularFunctions, intensities, mieSeries, termsFor } from '../../src/optics/mie.ts';
import { tableValue, tabulate } from '../../src/optics/phase-table.ts';

/** Efficiencies and the mean cosine, from the intensities at all angles. */
function sphere(x, m) {
  const series = mieSeries(x, m);
  const steps = 20000;
  let [total, moment] = [0, 0];
  for (let i = 0; i < steps; i++) {
    const angle = (Math.PI * (i + 0.5)) / steps / 2;
    const [own, mirrored] = intensities(series, angularFunctions(Math.cos(angle), termsFor(x)));
    total += (own + mirrored) * Math.sin(angle);
    moment += (own - mirrored) * Math.sin(angle) * Math.cos(angle);
  }
  const [, back] = intensities(series, angularFunctions(1, termsFor(x)));
  return { scattering: (total * Math.PI) / steps / x ** 2, g: moment / total, back: (4 * back) / x ** 2 };
}

test("a sphere has Bohren and Huffman's efficiencies (1983, appendix A)", () => {
  const { scattering, back } = sphere((2 * Math.PI * 0.525) / 0.6328, 1.55);
  expect(scattering).toBeCloseTo(3.10543, 4);
  expect(back).toBeCloseTo(2.92534, 4);
});

test("and Wiscombe's (1979, test case 7)", () => {
  const { scattering, g } = sphere(10, 0.75);
  expect(scattering).toBeCloseTo(2.232265, 5);
  expect(g).toBeCloseTo(0.896473, 5);
});

test("Deirmendjian's cloud C.1 has Garcia and Siewert's mean cosine (1985)", async () => {
  const table = tabulate(await dropletRows({ diameter: 12, variance: 1 / 9 }, [[0.7], [0.7], [0.7]], 1.339));
  expect(Math.abs(table.meanCosine - 0.848)).toBeLessThan(0.004);
  expect(Math.abs((4 * Math.PI * tableValue(table, 1)) / 1700 - 1)).toBeLessThan(0.03);
});

test('droplets have a corona, a fogbow and a glory, with red outside blue', async () => {
  const rows = await dropletRows({ diameter: 14, variance: 0.003 }, COLOUR_BANDS);
  const degreesOf = ([angle]) => (180 * angle) / Math.PI;
  const peakIn = (low, high, c) =>
    degreesOf(
      rows.filter((row) => degreesOf(row) > low && degreesOf(row) < high).reduce((a, b) => (b[1][c] > a[1][c] ? b : a)),
    );
  // The first bright ring of diffraction is at asin(1.635 λ / d).
  expect(peakIn(3.4, 6, 0)).toBeCloseTo(4.1, 0);
  expect(Math.abs(peakIn(120, 170, 1) - 143)).toBeLessThan(2);
  expect(peakIn(175, 178.3, 0)).toBeLessThan(peakIn(175, 178.3, 2) - 0.4);
});

test('a peak that is narrower than the nodes keeps its light', () => {
  const peak = 3 / (Math.PI * 1e-8);
  const rows = [
    [0, 1 + 4 * Math.PI * peak],
    [1e-4, 1],
    [Math.PI, 1],
  ].map(([angle, x]) => [angle, [x, x, x]]);
  expect(tabulate(rows).meanCosine).toBeCloseTo(0.5, 3);
});

const read = (text) => readPhaseRows(fileFromBytes('p.txt', new TextEncoder().encode(text)));

test.each([
  '0 2.5\n90 1\n180 0.5',
  '\ufeff# A comment\r\nangle,value\r\n0,2.5\r\n90,1\r\n180,0.5\r\n\r\n',
  '0;2,5\n90;1\n180;0,5',
  '180\t5.0D-1 5e-1 .5\n90\t1 1 1 # side\n0\t2.5 2.5 2.5',
  '"0", "2.5"\n"90", "1"\n"180", "0.5"',
])('the table %j is read', async (text) => {
  expect((await read(text)).map(([angle, [, green]]) => [angle / Math.PI, green])).toEqual([
    [0, 2.5],
    [0.5, 1],
    [1, 0.5],
  ]);
});

test.each([
  ['', /at least two rows/],
  ['0 1\n90 1 2\n180 1', /line 2, "90 1 2", must be an angle and then one value or three/],
  ['0 1\n200 1', /line 2.*from 0 to 180/],
  ['0 1\n180 -1', /line 2.*negative/],
  ['0 1\n3.14 1', /run from 0 to 3.14, but must run from 0 to 180 degrees/],
  ['0 1 0 1\n180 1 0 1', /all zeros/],
])('the table %j is refused', async (text, message) => {
  await expect(read(text)).rejects.toThrow(new RegExp(`^"p.txt": .*${message.source}`));
});
