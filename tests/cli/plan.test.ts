// What --set and --preset make of a scene, and what planning reads.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { openInput, planPictures } from '../../src/cli/plan.ts';
import { RenderTask } from '../../src/cli/render-task.ts';
import { SnapshotCache } from '../../src/cli/snapshot-cache.ts';
import { encodeTransferFile } from '../../src/load/transfer-file.ts';
import { DiskHost, READERS } from '../../src/node/disk-host.ts';
import { CASES } from '../fixtures/stored/cases.mjs';
import { writeInputs } from '../fixtures/stored/inputs.ts';
import { ball, sceneOf } from './scenes.ts';

const folder = mkdtempSync(join(tmpdir(), 'tyndall-test-'));
afterAll(() => rmSync(folder, { recursive: true }));
const path = (name) => join(folder, name);
const write = (name, data) => writeFileSync(path(name), data.length === undefined ? JSON.stringify(data) : data);

for (let frame = 1; frame <= 9; frame++) write(`b_${frame}.nrrd`, ball({ radius: 1 + frame / 2 }));
write('scan.nrrd', ball({ density: 1000 }));
write('scene.json', sceneOf('b_9.nrrd'));
write('cells.json', { volumes: [{ source: { type: 'built-in', name: 'cells', resolution: 32, channels: 'all' } }] });

async function plan(input, given = {}) {
  const flags = { output: path('out/a.png'), ...given };
  const opened = await openInput(path(input), flags);
  const read = [];
  const readVolumeAt = (file, options) => (read.push(basename(file)), READERS.readVolumeAt(file, options));
  const host = new DiskHost(opened.folder, { ...READERS, readVolumeAt });
  const { pictures, snapshot } = await planPictures(opened, host, flags, new SnapshotCache(host, flags));
  return { scene: (await pictures[0].load()).scene, notes: snapshot.notes, read };
}

const sceneWith = async (input, ...set) => (await plan(input, { set })).scene;

describe('--set', () => {
  test('takes numbers, vectors, words, text and JSON, adds to lists, and removes', async () => {
    const scene = await sceneWith(
      'scene.json',
      ...['camera.position=1,2,3', 'camera.position[1]=-5', 'render.denoise=true', 'title=12', 'description=a=b, c'],
      ...['lights[1]={"type": "sky"}', 'lights.0=null', 'volumes[0].medium.phase.type=rayleigh'],
    );
    expect(scene).toMatchObject({
      title: '12',
      description: 'a=b, c',
      render: { denoise: true },
      lights: [{ type: 'sky' }],
    });
    expect([scene.camera.position, scene.volumes[0].medium.phase]).toEqual([[1, -5, 3], { type: 'rayleigh' }]);
  });

  test.for([
    ['b_9.nrrd', {}],
    ['b_#.nrrd', { frames: '2' }],
  ])('changes one field of what is chosen for %s, and nothing else', async ([input, flags]) => {
    const expected = structuredClone((await plan(input, flags)).scene);
    expected.camera.fov = 11;
    expected.lights[0].irradiance = 7;
    expected.volumes[0].transferFunction.unitDistance = 3;
    const set = ['camera.fov=11', 'lights[0].irradiance=7', 'volumes[0].transferFunction.unitDistance=3'];
    expect((await plan(input, { ...flags, set })).scene).toEqual(expected);
  });

  test('comes before the choices that depend on it', async () => {
    const { camera } = await sceneWith('b_9.nrrd', 'volumes[0].transform.translate=100,0,0');
    expect(camera.target[0]).toBeCloseTo(100, -0.5);
  });

  test("counts a stack's channels as volumes", async () => {
    const { volumes } = await sceneWith('cells.json', 'volumes[0].visible=false', 'volumes[3].visible=true');
    expect(volumes.map(({ visible }) => visible !== false)).toEqual([false, true, true, true]);
  });

  test('says when the mode does not read the field', async () => {
    const { notes } = await plan('scene.json', { mode: 'mip', set: ['volumes[0].medium.scattering=2'] });
    expect(notes).toEqual([
      expect.stringMatching(/^--set volumes\[0\].medium.scattering has no effect in the mode mip/),
    ]);
  });

  test.for([
    ['camera.fov', /must look like camera.fov=20/],
    ['camera.fob=3', /--set: camera has an unknown key "fob"; did you mean "fov"/],
    ['camera.fov=wide', /camera.fov is "wide", but must be a number/],
    ['camera.position=[1,2', /--set camera.position: line 1, column 5/],
    ['lights[7].irradiance=1', /lights has \d, counted from 0, so there is no lights\[7\]/],
    ['volumes.medium.scattering=1', /volumes is a list, so name one of it, as in volumes\[0\]/],
    ['camera.__proto__.x=1', /must look like/],
  ])('refuses %s', ([edit, pattern]) => expect(sceneWith('b_9.nrrd', edit)).rejects.toThrow(pattern));
});

describe('--preset', () => {
  const own = { color: [[0, 1, 0, 0]], opacity: JSON.parse('[[100, 0], [900, 0.5]]'), unitDistance: 2 };
  write('own.transfer.json', encodeTransferFile(own));
  write('bone.vp', '1\n1\n0.7\n0.2\n0.3\n15\n4 100 0 900 0.5\n4 0 1 255 1\n8 100 1 0 0 900 1 1 1\n');
  write(
    'maps.json',
    JSON.stringify(
      ['Ice', 'Ember'].map((Name, i) => ({
        Name,
        RGBPoints: [0, 0, 0, 0, 1, i, 0, 1],
        Points: [0, 0, 0.5, 0, 1, 1, 0.5, 0],
      })),
    ),
  );
  const withPreset = async (name, flags = {}) => (await plan('scan.nrrd', { preset: path(name), ...flags })).scene;

  test("of Tyndall's is taken as it is, and --set comes after it", async () => {
    const { volumes, render } = await withPreset('own.transfer.json', {
      set: ['volumes[0].transferFunction.unitDistance=5'],
    });
    expect([volumes[0].transferFunction, render.mode]).toMatchObject([{ ...own, unitDistance: 5 }, 'composite']);
  });

  test("of Slicer's brings its shading", async () => {
    const { volumes, render } = await withPreset('bone.vp');
    expect(volumes[0].transferFunction.opacity).toEqual(own.opacity);
    expect(render.visualization.material).toMatchObject({ diffuse: 0.7, ambient: 0.2, specular: 0.3, shininess: 15 });
  });

  test("of ParaView's is chosen by name, and stretched over the data", async () => {
    const { color } = (await withPreset('maps.json', { presetName: 'ember' })).volumes[0].transferFunction;
    expect(color.at(-1).map((x) => Number(x.toFixed(4)))).toEqual([1000, 1, 0, 1]);
    await expect(withPreset('maps.json')).rejects.toThrow('choose with --preset-name: "Ice", "Ember"');
    await expect(withPreset('maps.json', { presetName: 'Embers' })).rejects.toThrow('did you mean "Ember"');
  });
});

test('a frame of a bare sequence reads the others only if the choices may have changed', async () => {
  const frame = (frames, flags = {}) => plan('b_#.nrrd', { output: path('farm/f_#.png'), frames, ...flags });
  const first = await frame('2');
  expect(first.read).toHaveLength(6);
  expect(await frame('2')).toEqual({ ...first, read: ['b_2.nrrd'] });
  expect((await frame('4')).read).toEqual(['b_4.nrrd']);
  write('b_9.nrrd', ball({ origin: [40, 0, 0] }));
  expect((await frame('2')).scene.camera).not.toEqual(first.scene.camera);
  write('b_10.nrrd', ball());
  expect((await frame('2')).read).toContain('b_10.nrrd');
  expect((await frame('2', { set: ['camera.fov=9'] })).scene.camera.fov).toBe(9);
});

describe('a task finds in a snapshot the picture that submit has planned', () => {
  writeInputs(folder);
  const film = {
    ...sceneOf('b_9.nrrd'),
    camera: { position: [0, 0, 30], shutter: [0, 0.02] },
    animation: { turntable: 8 },
  };
  const cells = { volumes: [{ source: { type: 'built-in', name: 'cells', resolution: 32, channels: 'all' } }] };
  const settings = Object.entries(CASES).filter(([name]) => /^every|^a frame/.test(name));

  test.for([
    ...settings,
    ['a moving camera', film],
    ['channels', cells],
    ['channels on a turntable', { ...cells, animation: { turntable: 4 } }],
  ])('for %s', async ([, scene]) => {
    write('case.json', scene);
    const digestsWith = async (more) => {
      const flags = { output: 'a.exr', frames: scene.animation && '2', set: ['camera.up=0.1,1,0'], ...more };
      const input = await openInput(path('case.json'), flags);
      const host = new DiskHost(input.folder);
      const { pictures, snapshot } = await planPictures(input, host, flags);
      write('snapshot.json', snapshot);
      const task = new RenderTask(pictures[0], flags.output, { host });
      return [task.sampledRequest(), await (await task.load()).contents()];
    };
    expect(await digestsWith({})).toEqual(await digestsWith({ snapshot: path('snapshot.json') }));
  });
});
