import { describe, expect, test } from 'vitest';
import { dot, subtract } from '../../src/base/vector.ts';
import { parseFrames } from '../../src/cli/frame-list.ts';
import { SequenceLoader, completeSequence } from '../../src/load/sequence.ts';
import { frameRange, sceneAtFrame } from '../../src/scene/frames.ts';
import { framesAmong, isNumbered, patternOf, withNumber } from '../../src/scene/numbering.ts';
import { parseScene } from '../../src/scene/parse.ts';
import { cameraAxes, halfViewHeight } from '../../src/scene/view.ts';
import { denseGrid, volumeOf } from '../support/grids.ts';
import { sceneOf } from './scenes.ts';

describe('numbered names', () => {
  test('take a frame', () => {
    const patterns = ['a_####.vdb', 'a_%04d.vdb', 'a_%d.vdb', 'a.#.vdb', '##/a_##.vdb'];
    const names = ['a_0007.vdb', 'a_0007.vdb', 'a_7.vdb', 'a.7.vdb', '07/a_07.vdb'];
    expect(patterns.map((pattern) => withNumber(pattern, 7))).toEqual(names);
    expect(['scan#2.nii', '50%done.vdb', 'my%20data.vdb'].filter(isNumbered)).toEqual([]);
  });

  test('are found among files', () => {
    expect(framesAmong('a##.vdb', ['a100.vdb', 'a09.vdb', 'a9.vdb', 'b10.vdb', 'a10.vdb.bak'])).toEqual([9, 100]);
    expect(patternOf(['v2_0099.vdb', 'v2_0100.vdb'])).toBe('v2_####.vdb');
    expect(patternOf(['s10.vdb', 's9.vdb'])).toBe('s%d.vdb');
    expect(patternOf(['a1.vdb', 'b2.vdb'])).toBeUndefined();
  });

  test('give the range of an animation', () => {
    const { animation } = parseScene({ animation: {} });
    expect(frameRange(animation, { files: [10, 20, 40] })).toEqual({ start: 10, end: 40, step: 10 });
    expect(frameRange(animation, { timePoints: [6] })).toEqual({ start: 1, end: 6, step: 1 });
    expect(parseFrames('9, 1-7x3,4')).toEqual([1, 4, 7, 9]);
    for (const bad of ['5-1', '', '1-9x0', '1.5']) expect(() => parseFrames(bad)).toThrow('--frames is');
  });
});

describe('keyframes', () => {
  const G = 'volumes[0].medium.phase.g';
  const animated = (animation) => parseScene(sceneOf('a.vdb', { animation }));
  const at = (frame, path, keys, interpolation?) =>
    sceneAtFrame(animated({ tracks: [{ path, keys, interpolation }] }), frame);
  const g = (frame, keys, interpolation?) => at(frame, G, keys, interpolation).volumes[0].medium.phase.g;

  test('are joined by lines, steps or curves that never overshoot', () => {
    const keys = JSON.parse('[[1, 0], [5, 0.8], [6, 0.99], [26, 0.99], [30, 0]]');
    expect([0, 2, 5, 40].map((frame) => g(frame, keys))).toEqual([0, 0.2, 0.8, 0]);
    expect(g(4, keys, 'step')).toBe(0);
    const smooth = Array.from({ length: 101 }, (_, i) => g(1 + i / 4, keys, 'smooth'));
    expect(smooth).toEqual(smooth.toSorted((a, b) => a - b));
    expect(smooth.at(-1)).toBe(0.99);
    expect(g(1.01, keys, 'smooth')).toBeLessThan(0.1 * g(1.01, keys));
    const slope = (frame) => (g(frame + 1e-6, keys, 'smooth') - g(frame, keys, 'smooth')) / 1e-6;
    expect(slope(5 - 1e-6)).toBeCloseTo(slope(5), 4);
  });

  test('move vectors, colours and whole numbers', () => {
    const ramp = (path, from, to) =>
      at(
        2,
        path,
        Object.entries({ 1: from, 5: to }).map(([key, value]) => [+key, value]),
      );
    expect(ramp('camera.position', [0, 0, 4], [4, 8, 4]).camera.position).toEqual([1, 2, 4]);
    expect(ramp('lights[0].irradiance', 4, [0, 4, 8]).lights[0].irradiance).toEqual([3, 4, 5]);
    expect(ramp('volumes[0].transform.rotate', 0, [0, 40, 0]).volumes[0].transform.rotate).toEqual([0, 10, 0]);
    expect(ramp('render.seed', 0, 7).render.seed).toBe(2);
  });

  test('that are wrong are named', () => {
    expect(() => g(3, [[1, 1.5]])).toThrow(/at frame 3, volumes\[0\].medium.phase.g is 1.5, but must be/);
    expect(() => at(1, 'camera.fob', [[1, 1]])).toThrow(/"fob".*"fov"/);
    expect(() => at(1, 'lights[3].irradiance', [[1, 1]])).toThrow(/"lights\[3\].irradiance" names a place/);
    expect(() => at(1, 'camera.__proto__.x', [[1, 1]])).toThrow(/must be a setting/);
  });

  test('a turntable closes its loop', () => {
    const scene = animated({ turntable: true, end: 8 });
    const position = (frame) => sceneAtFrame(scene, frame).camera.position.map((x) => Math.round(x) + 0);
    expect([1, 3, 9].map(position).flat()).toEqual([0, 0, 30, 30, 0, 0, 0, 0, 30]);
  });

  test('built-in smoke and 4D scans move on', () => {
    const sources = [
      { type: 'built-in', name: 'smoke', time: 1 },
      { type: 'file', path: 'a.nii' },
    ];
    const moved = (animation) =>
      sceneAtFrame(parseScene({ volumes: sources.map((source) => ({ source })), animation }), 6, [1, 9]).volumes;
    expect(moved({ fps: 10 }).map(({ source }) => source.time ?? source.timePoint)).toEqual([1.5, 5]);
    expect(moved({ evolve: false }).map(({ source }) => source.time ?? source.timePoint)).toEqual([1, undefined]);
  });
});

describe('a sequence', () => {
  /** A cube that drifts along x and thickens. Frame 1 has no grid, and frame 2 only another one. */
  const cube = (frame, name = 'density') =>
    denseGrid([60, 8, 8], (x) => (Math.abs(x - 6 * frame) < 4 ? frame : 0), { name });
  const frames = [
    [],
    [],
    [cube(2, 'shadow')],
    ...[3, 4, 5, 6, 7, 8, 9].map((frame) => [cube(frame), cube(frame, 'temperature')]),
  ];
  const loader = new SequenceLoader({ readVolume: async ({ path }) => volumeOf(...frames[parseInt(path)]) });
  const settle = (fields, entry = {}) =>
    completeSequence(
      loader,
      parseScene({ volumes: [{ source: { type: 'file', path: '##.vdb' }, ...entry }], ...fields }),
      [1, 2, 3, 4, 5, 6, 7, 8, 9],
    );

  const isInView = ({ camera, render }, point) => {
    const { right, up, forward } = cameraAxes(camera);
    const arm = subtract(point, camera.position);
    const half = halfViewHeight(camera) * dot(arm, forward);
    return Math.abs(dot(arm, up)) < half && Math.abs(dot(arm, right)) < (half * render.width) / render.height;
  };
  const ENDS = [
    [15, 0, 0],
    [15, 7, 7],
    [57, 7, 0],
    [57, 0, 7],
  ];

  test('has the same automatic settings in every frame, and all frames in view', async () => {
    const sequence = await settle({}, { medium: { absorption: 1, fire: {} } });
    const [empty, other, early, late] = [
      await loader.loadFrame(sequence, 1),
      await loader.loadFrame(sequence, 2),
      await loader.loadFrame(sequence, 3),
      await loader.loadFrame(sequence, 9),
    ];
    const settings = ({ scene }) => JSON.stringify(scene).replace(/\d+\.vdb/, '');
    expect(new Set([empty, other, early, late].map(settings)).size).toBe(1);
    expect(early.scene.volumes[0].medium.fire.range).toEqual([0, 9]);
    for (const { assets } of [empty, other]) expect(assets.volumes[0].grid.leafValues).toHaveLength(0);
    expect(ENDS.filter((point) => !isInView(early.scene, point))).toEqual([]);
  });

  test('stays in view from all sides of a turntable', async () => {
    const { scene } = await settle({ animation: { turntable: 16 } });
    for (let frame = 1; frame <= 16; frame++)
      expect(ENDS.filter((point) => !isInView(sceneAtFrame(scene, frame), point))).toEqual([]);
  });

  test('keeps one window in mip, and refuses a grid that no frame has', async () => {
    expect((await settle({ render: { mode: 'mip' } })).scene.render.visualization.window).toHaveLength(2);
    const misspelt = { source: { type: 'file', path: '##.vdb', grid: 'denisty' } };
    await expect(settle({}, misspelt)).rejects.toThrow('has no grid "denisty"');
  });
});
