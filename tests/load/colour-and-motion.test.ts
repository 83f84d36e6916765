// What a bare file's colour and velocity grids become.
import { describe, expect, test } from 'vitest';
import { withMotionBlurFlag } from '../../src/cli/motion-blur.ts';
import { fileFromBytes } from '../../src/formats/format.ts';
import { readVolume } from '../../src/formats/registry.ts';
import { AssetLoader } from '../../src/load/loader.ts';
import { parseScene } from '../../src/scene/parse.ts';
import { vdbFixture } from '../formats/fixtures.ts';
import { denseGrid, volumeOf } from '../support/grids.ts';

const fixtures = new AssetLoader({
  readVolume: (request) => readVolume([fileFromBytes(request.path, vdbFixture(request.path))], request),
});
const draftOf = (path, entry = {}, scene = {}) =>
  parseScene({ volumes: [{ source: { type: 'file', path }, ...entry }], ...scene });

/** A file of constant grids. */
function scalars(values, scene = {}) {
  const grids = Object.entries(values).map(([name, value]) => denseGrid([4, 4, 4], () => value, { name }));
  return new AssetLoader({ readVolume: async () => volumeOf(...grids) }).load(draftOf('a.vdb', {}, scene));
}

describe('colour', () => {
  test.each([
    ['vectors.vdb', 'Cd'],
    ['colour-only.vdb', 'Cd'],
    ['blender_13.vdb', 'color'],
  ])('%s is tinted by %s', async (path, name) => {
    const { scene, assets } = await fixtures.load(draftOf(path));
    expect(scene.volumes[0].medium.albedoGrid).toBe(name);
    expect(assets.volumes[0].channels.albedoG.name).toBe(`${name}.g`);
  });

  test('three scalar grids tint too, unless they are empty', async () => {
    const tintOf = async (red) =>
      (await scalars({ density: 1, 'Cd.x': red, 'Cd.y': 0, 'Cd.z': 0 })).scene.volumes[0].medium.albedoGrid;
    expect([await tintOf(1), await tintOf(0)]).toEqual(['Cd', undefined]);
  });

  test('a given medium is not tinted', async () => {
    const { scene } = await fixtures.load(draftOf('vectors.vdb', { medium: { scattering: 1 } }));
    expect(scene.volumes[0].medium.albedoGrid).toBeUndefined();
  });
});

describe('--motion-blur', () => {
  const blurred = ({ scene, assets }) => withMotionBlurFlag(scene, assets, { motionBlur: true });

  test("takes Blender's velocity in its units, for half a frame", async () => {
    const loaded = await fixtures.load(draftOf('blender_13.vdb', {}, { animation: { fps: 25 } }));
    expect(loaded.scene.volumes[0].motion).toBeUndefined();
    const scene = blurred(loaded);
    expect(scene.camera.shutter).toEqual([-0.01, 0.01]);
    // The domain is 4 tall, in 24 voxels.
    expect(scene.volumes[0].motion).toEqual({ velocityGrid: 'velocity', scale: expect.closeTo((2.5 * 4) / 24, 5) });
    expect((await fixtures.load(scene)).assets.volumes[0].channels.velocityZ.name).toBe('velocity.z');
  });

  test('finds three scalar grids, and keeps a shutter that the scene states', async () => {
    const camera = { position: [9, 9, 9], shutter: [0, 0.04] };
    const scene = blurred(await scalars({ density: 1, 'vel.x': 1, 'vel.y': 0, 'vel.z': 0 }, { camera }));
    expect([scene.camera.shutter, scene.volumes[0].motion]).toEqual([[0, 0.04], { velocityGrid: 'vel', scale: 1 }]);
  });

  test('is refused where nothing would blur', async () => {
    const still = await scalars({ density: 1, 'vel.x': 1 });
    expect(() => blurred(still)).toThrow('needs a grid such as "vel"');
    expect(blurred(await scalars({ density: 1 }, { animation: { turntable: true } })).camera.shutter).toBeDefined();
  });
});
