// The recipes for meshes and for what the camera sees of surfaces. recipes.ts spreads them among its own.
import { encode } from 'fast-png';
import { ball, glb, sheet } from '../support/gltf.ts';

const wave = sheet(6, 6, (u, v) => [0.8 * u - 0.4, 0.1 * Math.sin(5 * u + 3 * v), 0.8 * v - 0.4]);
const round = ball(10, 5, 0.22);
const texels = Uint8Array.from({ length: 48 }, (_, i) => 60 + ((i * 83) % 190));
const texture = { index: 0 };

export const MESH_FILES = {
  'round.glb': glb([{ ...round, NORMAL: round.POSITION, COLOR_0: round.POSITION.map((x) => 0.6 + 1.5 * x) }]),
  'wave.glb': glb([wave]),
  'painted.glb': glb([{ ...wave, TEXCOORD_0: wave.POSITION.filter((_, i) => i % 3 !== 1), material: 0 }], {
    materials: [
      { pbrMetallicRoughness: { baseColorTexture: texture }, emissiveFactor: [1, 1, 1], emissiveTexture: texture },
    ],
    textures: [{ source: 0 }],
    images: [{ uri: 'paint.png' }],
  }),
  'paint.png': encode({ width: 4, height: 4, channels: 3, data: texels }),
};

const mesh =
  (path, transform, more) =>
  ({ scene }) =>
    void scene.surfaces.push({ type: 'mesh', path, transform, ...more });

export const MESH_RECIPES = {
  MESHES: { apply: mesh('round.glb', { scale: [1, 1.4, 1], translate: [0.35, 0.2, 0.3] }) },
  MESH_EMITTERS: {
    apply: mesh(
      'wave.glb',
      { scale: [0.6, 1, 1], rotate: [0, 0, 70], translate: [-0.55, 0.2, 0] },
      { emission: [2, 1, 0.5] },
    ),
  },
  MESH_TEXTURES: { apply: mesh('painted.glb', { rotate: [80, 0, 0], translate: [0.1, 0.1, -0.45] }) },
  HOLDOUTS: { apply: mesh('round.glb', { translate: [-0.15, -0.3, 0.45] }, { holdout: true }) },
  OBJECT_CATCHERS: { apply: mesh('wave.glb', { scale: 1.5, translate: [0, -0.45, 0] }, { shadowCatcher: true }) },
};
