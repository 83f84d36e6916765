import { describe, expect, it } from 'vitest';
import { transformPoint } from '../../src/base/affine.ts';
import { add, dot, normalize, scale, subtract } from '../../src/base/vector.ts';
import { denseGrid } from '../support/grids.ts';
import { meanOf, pixelAt, render } from '../support/render.ts';
import { above, colourOf, cube, picture, sceneOf, WHITE, within } from './support.ts';

// A ball of radius 0.8 in sheared voxels of three lengths. Central differences are exact for its values.
const SHEARED = {
  origin: [-1.65, -1.3, -1.2],
  axes: [
    [0.05, 0, 0],
    [0.02, 0.08, 0],
    [0, 0.01, 0.1],
  ],
};
const BALL = denseGrid(
  [54, 32, 25],
  (...index) => {
    const point = transformPoint(SHEARED, index);
    return 0.64 - dot(point, point);
  },
  { kind: 'field', indexToWorld: SHEARED },
);

const SOLID = {
  color: [[0, 0.5, 0.5, 0.5]],
  opacity: [
    [0, 0],
    [0, 1],
  ],
  unitDistance: 1e-4,
};
const material = { ambient: 0.1, diffuse: 0.6, specular: 0.4, shininess: 12, roughness: 0.6 };
const [EYE, LIGHT] = [[0, 0, 1], normalize([0.5, 0.3, 1])];
const HALFWAY = normalize(add(EYE, LIGHT));
const LIT = { material, headlight: 0, lights: [{ direction: LIGHT, frame: 'world' }], samples: 1 };

const lambert = (normal, light = LIGHT) => 0.5 * 0.6 * Math.max(0, dot(normal, light));

function cookTorrance(normal) {
  const [nh, nv, nl, vh] = [dot(normal, HALFWAY), dot(normal, EYE), dot(normal, LIGHT), dot(EYE, HALFWAY)];
  const slope = 0.6 ** 2;
  const beckmann = Math.exp(-((Math.tan(Math.acos(nh)) / slope) ** 2)) / (Math.PI * slope ** 2 * nh ** 4);
  const masking = Math.min(1, (2 * nh * nv) / vh, (2 * nh * nl) / vh);
  const fresnel = 0.16 + 0.84 * (1 - vh) ** 5;
  return (Math.PI * nl * beckmann * masking * fresnel) / (4 * nl * nv);
}

const MODELS = {
  ambient: () => 0,
  lambert,
  phong: (n) => lambert(n) + 0.4 * Math.max(0, dot(subtract(scale(n, 2 * dot(n, LIGHT)), LIGHT), EYE)) ** 12,
  'blinn-phong': (n) => lambert(n) + 0.4 * dot(n, HALFWAY) ** 12,
  'cook-torrance': (n) => lambert(n) + cookTorrance(n),
};

async function expectBall(options, model) {
  const image = await picture(BALL, SOLID, { ...LIT, camera: above(1), side: 10, ...options });
  const normals = Array.from({ length: 100 }, (_, i) => {
    const [x, y] = [((i % 10) - 4.5) / 8, (4.5 - Math.floor(i / 10)) / 8];
    return [x, y, Math.sqrt(1 - x * x - y * y)];
  });
  const reds = normals.map((_, i) => image.pixels[4 * i]);
  expect(reds).toEqual(
    within(
      normals.map((normal) => 0.05 + model(normal)),
      0.008,
    ),
  );
}

describe('a ball in sheared voxels', () => {
  it.each(Object.keys(MODELS))('is lit as %s says', (shading) => expectBall({ shading }, MODELS[shading]));

  it('has the same normals as an isosurface', () =>
    expectBall({ shading: 'lambert', mode: 'isosurface', isovalue: 0 }, lambert));

  it.each(['b-spline', 'sinc'])('has the same normals with %s', (filter) =>
    expectBall({ shading: 'lambert', filter }, lambert),
  );

  it('adds a headlight and lights that turn with the camera', async () => {
    const lights = [...LIT.lights, { direction: [0, 1, 0], intensity: 0.5, color: [0.5, 1, 1] }];
    const camera = { ...above(), up: [1, 0, 0], position: [0.4, 0, 5], target: [0.4, 0, 0] };
    const normal = [0.5, 0, Math.sqrt(0.75)];
    const [red] = await colourOf(BALL, SOLID, { ...LIT, shading: 'lambert', lights, headlight: 0.7, camera });
    expect(red).toBeCloseTo(0.05 + lambert(normal) + 0.25 * lambert(normal, [1, 0, 0]) + 0.7 * lambert(normal, EYE), 2);
  });

  it('is lit flat where a plane cuts it', async () => {
    const normal = normalize([-0.3, 0.2, 1]);
    await expectBall({ shading: 'lambert', clip: { plane: { point: [0, 0, 0], normal } } }, () => lambert(normal));
  });
});

describe('uniform matter', () => {
  const haze = { color: SOLID.color, opacity: [[0, 0.5]], unitDistance: 2 };
  const volume = { source: { type: 'box', min: [-1, -1, -1], max: [1, 1, 1] }, transferFunction: haze };

  it('is lit as the face that it is seen through', async () => {
    const turned = { ...volume, transform: { rotate: [0, 30, 0] } };
    const [red, , , alpha] = meanOf(await render(sceneOf(turned, { ...LIT, shading: 'lambert' })));
    expect(red / alpha).toBeCloseTo(0.05 + lambert([0.5, 0, Math.sqrt(0.75)]), 3);
  });

  it('faces the eye, with no highlight, from within', async () => {
    const camera = { ...above(), position: [0, 0, 0.5] };
    const [red, , , alpha] = meanOf(await render(sceneOf(volume, { ...LIT, shading: 'cook-torrance', camera })));
    expect(red / alpha).toBeCloseTo(0.05 + lambert(EYE), 3);
  });
});

describe('occlusion', () => {
  // An opaque floor below z = −0.5, and a sheet of alpha 0.5 from z = 0.5 to 0.75.
  const LAYERS = cube([2, 2, 80], (x, y, z) => z);
  LAYERS.indexToWorld = {
    origin: [-20, -20, -0.9875],
    axes: [
      [40, 0, 0],
      [0, 40, 0],
      [0, 0, 0.025],
    ],
  };
  const opacity = [
    [-0.5, 1],
    [-0.5, 0],
    [0.5, 0],
    [0.5, 1 - 0.5 ** 0.04],
    [0.75, 1 - 0.5 ** 0.04],
    [0.75, 0],
  ];
  const transfer = { color: WHITE, opacity, unitDistance: 0.01 };
  const between = { ...above(), position: [0, 0, 0.2] };
  const options = {
    shading: 'lambert',
    material: { ambient: 0.25, diffuse: 1 },
    headlight: 0,
    lights: [{ direction: [Math.sqrt(0.75), 0, 0.5], frame: 'world' }],
    shadowSoftness: 0,
    camera: between,
    side: 4,
    samples: 64,
  };

  it('dims a light by the transmittance towards it, but not by what is clipped away', async () => {
    expect((await colourOf(LAYERS, transfer, { ...options, shadows: true }))[0]).toBeCloseTo(0.25 + 0.5 * 0.25, 2);
    const clip = { plane: { point: [0, 0, 0.3], normal: [0, 0, 1] } };
    expect((await colourOf(LAYERS, transfer, { ...options, shadows: true, clip }))[0]).toBeCloseTo(0.75, 2);
  });

  it('dims ambient light by 2 E₃ of a sheet overhead, within its radius', async () => {
    let open = 0;
    for (let cosine = 0.0005; cosine < 1; cosine += 0.001) open += 2 * cosine * 0.5 ** (1 / cosine) * 0.001;
    const ambient = { ...options, lights: [], material: { ambient: 1 }, ambientOcclusion: true };
    expect((await colourOf(LAYERS, transfer, { ...ambient, occlusionRadius: 1 }))[0]).toBeCloseTo(open, 2);
    expect((await colourOf(LAYERS, transfer, { ...ambient, occlusionRadius: 0.005 }))[0]).toBeCloseTo(1, 2);
  });

  it('picks its point by how much of it is seen, also across dispatches', async () => {
    const painted = {
      ...transfer,
      color: [
        [0, 1, 0, 0],
        [0, 0, 0, 1],
      ],
    };
    const settings = {
      ...options,
      lights: [],
      material: { ambient: 1 },
      camera: above(),
      stepLength: 0.02,
      filter: 'b-spline',
    };
    const image = await picture(LAYERS, painted, {
      ...settings,
      ambientOcclusion: true,
      occlusionRadius: 1e-6,
      side: 2,
    });
    expect(pixelAt(image, 1, 1)).toEqual(within([0.5, 0, 0.5, 1], 0.02));
  });
});
