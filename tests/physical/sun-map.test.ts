import { expect, test } from 'vitest';
import { axisAligned, invert, transformPoint } from '../../src/base/affine.ts';
import { boxCorners, dot, normalize, product } from '../../src/base/vector.ts';
import { layOutSunMap } from '../../src/render/physical/sun-map-layout.ts';

const ACROSS = 64;

test.each([
  [[32, 1, 32], [-0.6, 0.8, 0], 1],
  [[1, 20, 9], [-1, 2, 0.5], 0],
  [[32, 32, 2], [0, 0, 1], 2],
  [[32, 1, 32], [1, 0, 0], undefined],
  [[3, 4, 5], [1, 1, 1], undefined],
])('the sun map of a box of %o under a sun at %o covers it, and resolves a flat one', (size, toSun, thinnest) => {
  const [box, direction] = [{ min: [0, 0, 0], max: size }, normalize(toSun)];
  const layout = layOutSunMap({ worldToCell: axisAligned(), box, size }, direction, ACROSS);
  const { axes } = layout.texelToWorld;
  expect(dot(normalize(axes[2]), direction)).toBeCloseTo(-1, 9);
  expect(product(layout.size)).toBeLessThan(1.5 * ACROSS ** 3);
  for (const corner of boxCorners(box))
    transformPoint(invert(layout.texelToWorld), corner).forEach((texel, axis) => {
      expect(texel).toBeGreaterThan(0.999);
      expect(texel).toBeLessThan(layout.size[axis] - 0.999);
    });
  if (thinnest === undefined) return;
  const texelThickness = axes.reduce((sum, axis) => sum + Math.abs(axis[thinnest]), 0);
  expect(size[thinnest] / texelThickness).toBeGreaterThan(ACROSS / 2 - 0.001);
});
