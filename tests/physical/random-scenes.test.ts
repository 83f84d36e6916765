import fc from 'fast-check';
import { expect, test } from 'vitest';
import { axisAligned } from '../../src/base/affine.ts';
import { PHYSICAL_MODES } from '../../src/scene/render-settings.ts';
import { VISUALIZATION_MODES } from '../../src/scene/visualization.ts';
import { sparseGrid } from '../support/grids.ts';
import { render } from '../support/render.ts';
import { CUBE, cubeGrid, FILE } from './scenes.ts';

// Each set of features is a shader to compile, which is slow. So a few fixed sets, which together have every
// feature, get many random values each. TYNDALL_RUNS asks for more.
const numRuns = Number(process.env.TYNDALL_RUNS ?? 12);

const files = {
  grid: [
    cubeGrid(9, (x, y, z) => Math.max(0, Math.sin(9 * x + 5 * y + 13 * z))),
    sparseGrid([[0, 0, 0]], (x, y, z) => ((x + y + z) % 5) / 4, {
      name: 'temperature',
      indexToWorld: axisAligned([0.2, 0.1, 0.3], [-1, -0.5, -1]),
    }),
  ],
};

const between = (min, max) => fc.double({ min, max, noNaN: true });
const oneOf = fc.constantFrom;
const triple = (each) => fc.tuple(each, each, each);
const point = triple(fc.oneof(oneOf(0, 0.5, -0.5), between(-3, 3)));
const direction = point.filter((v) => Math.hypot(...v) > 1e-6);
const amount = (most) => fc.oneof(oneOf(0, 1e-12, most), between(0, most));
const colour = (most) => fc.oneof(amount(most), triple(amount(most)));
const lively = (most) => triple(between(1e-9, most));
const g = fc.oneof(oneOf(0, 0.999999, -0.999999), between(-0.99, 0.99));
const record = (fields) =>
  fc.record(
    Object.fromEntries(Object.entries(fields).map(([k, v]) => [k, v instanceof fc.Arbitrary ? v : fc.constant(v)])),
  );

const transform = record({ scale: triple(oneOf(1, -1, 0.01, 7)), rotate: triple(oneOf(0, 90, 37)), translate: point });
const medium = (more = {}) =>
  record({ absorption: colour(50), scattering: colour(50), phase: record({ type: 'henyey-greenstein', g }), ...more });
const transferFunction = record({
  color: [
    [0, 1, 0, 0],
    [1, 0, 1, 3],
  ],
  opacity: fc
    .array(fc.tuple(oneOf(0, 0.2, 0.5, 1), amount(1)), { minLength: 1, maxLength: 5 })
    .map((rows) => rows.sort((a, b) => a[0] - b[0])),
  unitDistance: oneOf(0.05, 1, 1e6),
});
const pose = record({ position: point, target: point, up: direction }).filter(({ position, target }) =>
  position.some((x, i) => Math.abs(x - target[i]) > 1e-6),
);
const cameraWith = (lens) => fc.tuple(pose, lens).map(([a, b]) => ({ ...a, ...b }));
const pinhole = cameraWith(
  fc.oneof(record({ fov: oneOf(0.01, 40, 179) }), record({ type: 'orthographic', height: oneOf(1e-4, 2, 1e4) })),
);
const settings = (more) =>
  record({ width: 5, height: 3, samples: 4, seed: fc.nat(), background: oneOf('lights', 'transparent', 0.5), ...more });
const physicalWith = (more) =>
  settings({ mode: oneOf(...PHYSICAL_MODES), transmittance: oneOf('ratio', 'delta'), ...more });
const physical = physicalWith({});
const sun = (more = {}) => record({ type: 'sun', direction, irradiance: lively(1e4), ...more });
const sky = record({ type: 'sky', radiance: colour(10) });

const FAMILIES = {
  clouds: record({
    camera: pinhole,
    volumes: fc.tuple(record({ source: FILE, transform, medium: medium() })),
    lights: fc.tuple(sun(), sky),
    render: physicalWith({ quality: oneOf('final', 'preview') }),
  }),
  'fire, fog, lamps and surfaces': record({
    camera: cameraWith(record({ aperture: oneOf(1e-9, 0.5) })),
    volumes: fc.tuple(
      record({
        source: FILE,
        transform,
        medium: medium({
          fire: record({ kelvin: fc.tuple(amount(40000), between(800, 40000)), intensity: amount(100) }),
        }),
      }),
      record({ source: { type: 'sphere', radius: 2 }, medium: medium({ emission: lively(5) }) }),
    ),
    lights: fc.tuple(
      sun({ angularSize: oneOf(0.01, 90) }),
      record({ type: 'point', position: point, intensity: lively(100) }),
      record({ type: 'rectangle', position: point, direction, size: [1, 2], radiance: lively(100) }),
    ),
    surfaces: fc.tuple(
      record({ type: 'ground', height: between(-3, 1), shadowCatcher: true }),
      record({ type: 'sphere', center: point, radius: oneOf(1e-3, 1), albedo: colour(0.9), emission: lively(9) }),
    ),
    clip: record({ plane: record({ point, normal: direction }) }),
    render: physical,
  }),
  'solids and scans': record({
    camera: pinhole,
    volumes: fc.tuple(
      record({
        source: FILE,
        transform,
        medium: medium(),
        boundary: record({
          ior: between(1, 4),
          roughness: amount(1),
          isovalue: amount(1),
          subsurface: oneOf('random-walk', 'diffused-walk'),
        }),
      }),
      record({
        source: CUBE,
        transform,
        medium: medium(),
        boundary: record({ ior: between(1, 4), subsurface: 'dipole' }),
      }),
      record({
        source: FILE,
        transform,
        transferFunction,
        medium: record({ from: 'transfer-function', gloss: amount(1) }),
      }),
    ),
    lights: fc.tuple(sun(), sky),
    render: physical,
  }),
  visualization: record({
    camera: pinhole,
    volumes: fc.tuple(record({ source: FILE, transform, transferFunction })),
    lights: fc.tuple(sky),
    clip: record({ plane: record({ point, normal: direction }) }),
    render: settings({ mode: oneOf(...VISUALIZATION_MODES) }),
  }),
};

test.each(Object.entries(FAMILIES))(
  'random valid scenes of %s end, with finite light that is not negative',
  async (_, scenes) => {
    const property = fc.asyncProperty(scenes, async (scene) => {
      const { pixels } = await render(scene, files);
      expect([...pixels].filter((value, i) => !Number.isFinite(value) || (i % 4 < 3 && value < -1e-6))).toEqual([]);
    });
    await fc.assert(property, { seed: 7, numRuns, endOnFailure: true });
  },
);
