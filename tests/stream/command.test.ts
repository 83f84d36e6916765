// The command and the library on pyramids that do not fit: at an address, and on disk.
import { renameSync, rmSync, symlinkSync } from 'node:fs';
import { afterAll, expect, test } from 'vitest';
import { createRenderer } from '../../src/node/index.ts';
import { folderWith } from '../cli/command.ts';
import { gpu } from '../support/gpu.ts';
import { servePyramids } from '../support/pyramid.ts';
import { BRIGHT, closeUp, twoToned } from './support.ts';

const pyramid = twoToned(1024, 5, { times: 2 });
const server = await servePyramids({ 'a.zarr': pyramid });
afterAll(() => server.close());

const CENTRE = [272, 272, 272];
const FINEST = '0/0/0/4/4/4';
const shown = ({ pixels }) => Math.round(255 * pixels[0]);

test('the command reads what its picture needs from a folder, and knows its stored work by that', async () => {
  const { path, write, run, succeed, picture, read } = folderWith({ 'scene.json': closeUp('a.zarr', CENTRE) });
  pyramid.write(path('a.zarr'), [...pyramid.metadata, '4/0/0/0/0/0', FINEST]);
  expect((await succeed('render scene.json --frames 1 -o #.pfm')).stderr).toMatch(/Level 4 was read.*streamed/);
  expect(shown(picture('1.pfm'))).toBe(BRIGHT);
  await succeed('render scene.json --part 1/2 -o 1.exr');
  expect((await succeed('render scene.json --part 1/2 -o 1.exr')).stderr).toMatch(/skipping 1 finished/);

  write(`a.zarr/${FINEST}`, read(`a.zarr/${FINEST}`).fill(100));
  await succeed('render scene.json --part 2/2 -o 2.exr');
  expect((await run('merge 1.exr 2.exr -o whole.pfm')).status).toBe(1);
  expect((await succeed('render scene.json --part 1/2 -o 1.exr')).stderr).toMatch(/wrote/);
  await succeed('merge 1.exr 2.exr -o whole.pfm');
  expect(shown(picture('whole.pfm'))).toBe(100);

  renameSync(path(`a.zarr/${FINEST}`), path('elsewhere'));
  symlinkSync(path('nowhere'), path(`a.zarr/${FINEST}`));
  expect(await run('render scene.json -o lost.pfm')).toMatchObject({
    status: 1,
    said: expect.stringContaining(FINEST),
  });
  rmSync(path(`a.zarr/${FINEST}`));
});

test('the command renders each time point from an address, and fails for a chunk that does', async () => {
  const { run, succeed, picture, read } = folderWith({ 'scene.json': closeUp(`${server.url}a.zarr`, CENTRE) });
  await succeed('render scene.json --frames 1-2 -o #.pfm');
  expect(['1.pfm', '2.pfm'].map((name) => shown(picture(name)))).toEqual([BRIGHT, BRIGHT - 40]);
  server.misbehave = (key) => key === FINEST && { status: 410 };
  const { status, said } = await run('render scene.json -o lost.pfm');
  server.misbehave = undefined;
  expect([status, said]).toEqual([1, expect.stringMatching(/0\/0\/0\/4\/4\/4.*answered 410/)]);
  expect(() => read('lost.pfm')).toThrow();
});

test('a renderer reads tiles when it renders, keeps its samples over an exposure, and can be aborted', async () => {
  const renderer = await createRenderer({ device: gpu.device });
  server.log.length = 0;
  const scene = closeUp(`${server.url}a.zarr`, CENTRE);
  await renderer.setScene(scene);
  expect(server.log).not.toContain(FINEST);

  const stopping = new AbortController();
  server.misbehave = (key) => key === FINEST && (stopping.abort(), { until: new Promise(() => undefined) });
  await expect(renderer.render({ signal: stopping.signal })).rejects.toThrow(/aborted/);
  await expect.poll(() => server.open).toBe(0);
  server.misbehave = undefined;

  await renderer.render({ samples: 3 });
  server.log.length = 0;
  await renderer.setScene({ ...scene, display: { visualization: { exposure: 1 } } });
  expect(await renderer.render({ samples: 1 })).toEqual({ samples: 3, complete: true });
  expect([shown(await renderer.readRadiance()), server.log]).toEqual([BRIGHT, []]);
  await renderer.dispose();
});
