import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { withEditAtFrame } from '../../src/app/state/edits.ts';
import { loadScene } from '../../src/library/load-scene.ts';
import { orbit } from '../../src/library/viewport/camera-moves.ts';
import { SequenceLoader } from '../../src/load/sequence.ts';
import { cameraToWorld } from '../../src/mesh/camera-rig.ts';
import { sceneAtFrame } from '../../src/scene/frames.ts';
import { parseScene } from '../../src/scene/parse.ts';
import { finish, hostOf, renderer } from '../support/render.ts';

const fixture = (name) => new Uint8Array(readFileSync(new URL(`../fixtures/gltf/${name}`, import.meta.url)));
const FILES = { sampled: fixture('sampled.glb'), curves: fixture('curves.glb') };
const { views } = JSON.parse(new TextDecoder().decode(fixture('pixels.json')));

const near = (values, digits = 5) => values.map((x) => expect.closeTo(x, digits));
const open = (scene, frame) => loadScene(new SequenceLoader(hostOf(FILES)), parseScene(scene), { frame });

const shot = (camera, [width, height] = [160, 90]) => ({
  camera: { type: 'file', path: 'sampled', up: 'z', ...camera },
  surfaces: [{ type: 'mesh', path: 'sampled', up: 'z' }],
  lights: [],
  render: { mode: 'composite', shading: 'none', width, height, samples: 24 },
  animation: { fps: 30, end: 40 },
});

function centroidOf({ width, pixels }, channel) {
  const sums = [0, 0, 0];
  for (let i = 0; i < pixels.length / 4; i++)
    [(i % width) + 0.5, Math.floor(i / width) + 0.5, 1].forEach((x, k) => (sums[k] += x * pixels[4 * i + channel]));
  return [sums[0] / sums[2], sums[1] / sums[2]];
}

const cases = views.flatMap((view) =>
  (['Dolly', 'Cut'].includes(view.name) && view.size[0] === 160 ? ['sampled', 'curves'] : ['sampled']).map((path) => ({
    ...view,
    path,
  })),
);

test.each(cases)('markers are within a fifth of a pixel of Blender: $path $name $frame $size', async (view) => {
  const { name, frame, size, pixels, path } = view;
  // glTF has neither the shift nor the sensor's fit. Blender's shift is in lengths of the longer side.
  const own = {
    Dolly: { shift: [0.04, -0.02].map((x) => (x * Math.max(...size)) / size[1]) },
    Cut: { fit: 'vertical' },
  };
  await renderer.setScene((await open(shot({ path, name, ...own[name] }, size), frame)).loaded);
  const image = await finish();
  const errors = pixels.map(([x, y], channel) => {
    const seen = centroidOf(image, channel);
    return Math.hypot(seen[0] - x, seen[1] - y);
  });
  expect(Math.max(...errors)).toBeLessThan(0.2);
});

test('between keys, a rotation takes the shorter arc and a spline follows its slopes', () => {
  const rest = { translation: [0, 0, 0], rotation: [0, 0, 0, 1], scale: [1, 1, 1] };
  const curve = (interpolation, ...values) => ({
    interpolation,
    times: Float64Array.of(1, 3),
    values: Float64Array.from(values.flat()),
  });
  // x = (t − 1)³ + t, and a third of a turn about z, written with the other sign.
  const translation = curve('CUBICSPLINE', [9, 9, 9], [1, 0, 0], [1, 0, 0], [13, 0, 0], [11, 0, 0], [9, 9, 9]);
  const rotation = curve('LINEAR', [0, 0, 0, 1], [0, 0, -Math.sqrt(0.75), -0.5]);
  const at = (time) => cameraToWorld({ nodes: [{ rest, curves: { translation, rotation } }] }, time);
  expect([0, 1.5, 4].map((time) => at(time).origin[0])).toEqual(near([1, 1.625, 11]));
  expect(at(1.5).axes[0]).toEqual(near([Math.sqrt(0.75), 0.5, 0]));
});

describe('a camera that follows a file', () => {
  test('gives the animation its length, and still follows once the scene is saved', async () => {
    const { scene, loaded } = await open({ ...shot({ name: 'Dolly' }), animation: { fps: 30 } }, 16);
    expect(scene.animation.end).toBe(40);
    const again = await open(JSON.parse(JSON.stringify(scene)), 16);
    expect(again.loaded.scene.camera).toEqual(loaded.scene.camera);
    expect(loaded.scene.camera.position).toEqual(near([0.1, -12, 1.4]));
  });

  test('has its poses for an open shutter, if it moves', async () => {
    const cameraAt = async (frame, more) => (await open(shot({ name: 'Crane', ...more }), frame)).loaded.scene.camera;
    const { poses } = await cameraAt(20, { shutter: [-1 / 30, 2 / 30] });
    expect(poses[0].position).toEqual(near((await cameraAt(19)).position));
    expect(poses.at(-1).target).toEqual(near((await cameraAt(22)).target));
    expect((await cameraAt(20, { name: 'Plan', shutter: [0, 0.1] })).poses).toBeUndefined();
  });

  test('stays where an orbit leaves it, while other edits keep the file', async () => {
    const { scene, loaded } = await open(shot({ name: 'Crane', shutter: [0, 0.02] }), 30);
    const edit = (camera) => withEditAtFrame(scene, 30, loaded.scene, { ...loaded.scene, camera }).camera;
    const { camera } = loaded.scene;
    expect(edit(orbit(camera, 0.1, 0))).toEqual(orbit(camera, 0.1, 0));
    expect(edit({ ...camera, fov: 20 })).toEqual({ ...camera, fov: 20, file: undefined, poses: undefined });
    expect(edit({ ...camera, aperture: 1 })).toEqual({ ...scene.camera, aperture: 1 });
  });
});

test('keyframes and a turntable give poses for an open shutter', () => {
  const posesOf = (animation) =>
    sceneAtFrame(
      parseScene({ camera: { position: [0, 0, 2], shutter: [0, 0.1] }, animation: { fps: 10, ...animation } }),
      1,
    ).camera.poses;
  const keys = [
    [1, 30],
    [3, 50],
  ];
  const zooming = posesOf({ tracks: [{ path: 'camera.fov', keys }] });
  expect([0, 8, 16].map((i) => zooming[i].fov)).toEqual(near([30, 35, 40]));
  expect(posesOf({ turntable: 4 }).at(-1).position).toEqual(near([2, 0, 0]));
  expect(posesOf({})).toBeUndefined();
});
