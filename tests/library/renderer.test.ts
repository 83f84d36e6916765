import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { afterAll, afterEach, describe, expect, test } from 'vitest';
import * as z from 'zod';
import { createRenderer, GpuError, InputError } from '../../src/node/index.ts';
import { renderStill } from '../../src/render/still.ts';
import { sceneJsonSchema } from '../../src/scene/json-schema.ts';
import { inject, watchMemory } from '../cli/faults.mjs';
import { ball, brightness, largestDifference, sceneOf } from '../cli/scenes.ts';
import { gpu } from '../support/gpu.ts';
import { denseGrid } from '../support/grids.ts';
import { load, renderer as bare } from '../support/render.ts';

const renderer = await createRenderer({ device: gpu.device });
afterAll(() => renderer.dispose());
const undo = [];
afterEach(() => undo.splice(0).forEach((each) => each()));

async function pictureOf(data, options = {}, target = renderer) {
  await target.setScene(sceneOf('ball', options), { files: { ball: data } });
  await target.render();
  return target.readRadiance();
}

const expected = await pictureOf(ball());

describe('a renderer', () => {
  test('gives one picture from bytes, a File, typed arrays and a URL, and names a URL that fails', async () => {
    const data = new Float32Array(Uint8Array.from(ball().subarray(-4 * 12 ** 3)).buffer);
    expect(brightness(expected)).toBeGreaterThan(0.01);
    for (const source of [new File([ball()], 'b.nrrd'), { data, size: [12, 12, 12], origin: [-5.5, -5.5, -5.5] }])
      expect(largestDifference(await pictureOf(source), expected)).toBe(0);

    const pages = { '/a/s.json': sceneOf('../b.nrrd'), '/local.json': sceneOf(import.meta.filename) };
    const server = createServer(({ url }, response) => {
      if (url === '/cut.vdb')
        return response.writeHead(200, { 'content-length': 99 }).write('x', () => response.destroy());
      const body = url === '/b.nrrd' ? ball() : JSON.stringify(pages[url]);
      response.writeHead(body ? 200 : url === '/busy.vdb' ? 503 : 404).end(body);
    }).listen(0, '127.0.0.1');
    undo.push(() => server.close());
    await once(server, 'listening');
    const home = `http://127.0.0.1:${server.address().port}`;
    const scene = await renderer.load(`${home}/a/s.json`);
    await renderer.render();
    const failures = {
      'no.vdb': /no.vdb.*404/,
      'busy.vdb': /503/,
      'cut.vdb': /broke off/,
      'local.json': /was not found/,
    };
    for (const [name, pattern] of Object.entries(failures))
      await expect(renderer.load(`${home}/${name}`)).rejects.toThrow(pattern);
    expect(renderer.scene).toBe(scene);
    expect(largestDifference(await renderer.readRadiance(), expected)).toBe(0);
  });

  test('refuses wrong voxels, scenes and counts in plain words', async () => {
    const data = new Uint8Array(7);
    await expect(renderer.load({ data, size: [2, 2, 2] })).rejects.toThrow('has 7 values, but 2 × 2 × 2 is 8');
    await expect(renderer.load(new Float32Array(8))).rejects.toThrow('needs its shape');
    await expect(renderer.load(undefined)).rejects.toThrow(InputError);
    await expect(renderer.setScene({ camra: {} })).rejects.toThrow(/"camra".*"camera"/);
    await expect(renderer.render({ samples: 1.5 })).rejects.toThrow('whole number');
  });

  test('adds to its samples, keeps them over a new exposure, and stops when told to', async () => {
    await pictureOf(ball());
    const dim = await renderer.readPixels();
    await renderer.setScene({ ...renderer.scene, display: { physical: { exposure: 2 } } });
    expect(brightness(await renderer.readPixels())).toBeGreaterThan(1.2 * brightness(dim));
    const seen = [];
    expect(await renderer.render({ samples: 40, onProgress: (each) => seen.push(each) })).toEqual({
      samples: 40,
      complete: true,
    });
    expect(seen[0].samples).toBeGreaterThanOrEqual(10);
    expect(seen.at(-1)).toEqual({ samples: 40, fraction: 1 });

    const controller = new AbortController();
    const aborted = renderer.render({ samples: 1e7, signal: controller.signal, onProgress: () => controller.abort() });
    await expect(aborted).rejects.toMatchObject({ name: 'AbortError' });
    expect(brightness(await renderer.readRadiance()) / brightness(expected)).toBeCloseTo(1, 0);
    const [overtaken] = await Promise.all([renderer.render({ samples: 1e7 }), renderer.setScene(renderer.scene)]);
    expect(overtaken.complete).toBe(false);
  });

  test.for([
    ['out of memory', 'out-of-memory', {}],
    ['shader', 'shader', { render: { mode: 'mip' } }],
  ])('keeps its scene and picture after a failure (%s)', async ([fault, kind, options]) => {
    await pictureOf(ball());
    const { scene } = renderer;
    const end = inject(fault);
    const refusal = await pictureOf(ball({ radius: 2 }), options).catch((error) => error);
    end();
    expect(refusal).toBeInstanceOf(GpuError);
    expect(refusal.kind).toBe(kind);
    expect(renderer.scene).toBe(scene);
    await renderer.render();
    expect(largestDifference(await renderer.readRadiance(), expected)).toBe(0);
  });

  test('replaces a device of its own that is lost', async () => {
    const own = await createRenderer();
    undo.push(inject('lost once'));
    expect(largestDifference(await pictureOf(ball(), {}, own), expected)).toBe(0);
    await own.dispose();
    await own.dispose();
    await expect(own.render()).rejects.toThrow('disposed');
  });

  test('leaks no GPU memory over two hundred scenes, sizes and disposals', async () => {
    const memory = watchMemory();
    undo.push(memory.stop);
    const held = [];
    for (let life = 0; life < 2; life++) {
      const each = await createRenderer({ device: gpu.device });
      for (let i = 0; i < 100; i++) {
        const render = {
          width: 4 + (i % 5),
          height: 4,
          samples: 1,
          mode: i % 10 < 8 ? 'multiple-scattering' : 'composite',
        };
        await pictureOf(ball({ radius: 2 + (i % 2) }), { render }, each);
        if (i % 50 === 49) held.push(memory.labels());
      }
      await each.dispose();
      expect(memory.labels()).toEqual([]);
    }
    for (let i = 0; i < 200; i++) await (await createRenderer({ device: gpu.device })).dispose();
    expect(memory.labels()).toEqual([]);
    expect(held[0]).toContain('film');
    // The pool of staging buffers grows to the most reports that were ever on their way at once, which is a matter of timing.
    const [staging, others] = [true, false].map((is) =>
      held.map((all) => all.filter((label) => (label === 'read-back') === is)),
    );
    expect(others).toEqual(others.map(() => others[0]));
    for (const { length } of staging) expect(length).toBeLessThan(25);
  });
});

test('a film that is restored has the count that it was saved with, though its empty pixels are finished', async () => {
  const scene = sceneOf('a', { render: { samples: 100_000 }, camera: { position: [0, 0, 60] } });
  await bare.setScene(await load(scene, { a: denseGrid([9, 9, 9], () => 1) }));
  while (bare.samples < 2) await bare.advance({ seconds: 0.01 });
  await bare.read();
  const saved = await bare.saveFilm();
  await bare.restoreFilm(saved);
  expect(bare.samples).toBe(saved.samples);
});

describe('a picture in tiles', async () => {
  const grid = denseGrid([9, 9, 9], (x, y) => (x + y) / 9);
  const loaded = await load(sceneOf('a', { render: { width: 45, height: 37, samples: 4 } }), { a: grid });
  const whole = await renderStill(bare, loaded);

  test('equals the picture in one piece', async () => {
    const fractions = [];
    const { image } = await renderStill(bare, loaded, { tilePixels: 256, onProgress: (each) => fractions.push(each) });
    expect(largestDifference(image, whole.image)).toBeLessThan(1e-6);
    expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
    expect(fractions).toContain(1 / 9);
  });

  test('goes on from where it was stopped', async () => {
    const controller = new AbortController();
    let resume;
    const stopped = await renderStill(bare, loaded, {
      tilePixels: 256,
      signal: controller.signal,
      onProgress: (fraction) => fraction >= 4 / 9 && controller.abort(),
      onSamples: async (save) => (resume = await save()),
    });
    expect([stopped.complete, resume.tile]).toEqual([false, 4]);
    const { image, samples } = await renderStill(bare, loaded, { tilePixels: 256, resume });
    expect(samples).toBe(4);
    expect(largestDifference(image, whole.image)).toBeLessThan(1e-6);
  });

  test.for([{}, { denoise: true }])(
    'brings finished tiles up to a higher count, also if stopped again (%o)',
    async (more) => {
      const scene = {
        ...loaded,
        scene: { ...loaded.scene, render: { ...loaded.scene.render, width: 70, height: 20, ...more } },
      };
      const tilePixels = more.denoise ? 1300 : 1024;
      let resume;
      const stopAt = async (samples, end) => {
        const controller = new AbortController();
        const { complete } = await renderStill(bare, scene, {
          ...{ tilePixels, samples, resume, signal: controller.signal },
          onProgress: (fraction) => fraction >= end && controller.abort(),
          onSamples: async (save) => (resume = structuredClone(await save())),
        });
        expect(complete).toBe(false);
      };
      await stopAt(2, 0.6);
      expect(resume.finished.tiles[0].samples).toBe(2);
      await stopAt(5, 0.6);
      expect(resume.priorSamples).toBe(more.denoise ? 0 : 2);
      const { image, tiles } = await renderStill(bare, scene, { tilePixels, samples: 9, resume });
      expect(new Set(tiles.map(({ samples }) => samples))).toEqual(new Set([9]));
      expect(largestDifference(image, (await renderStill(bare, scene, { tilePixels, samples: 9 })).image)).toBeLessThan(
        1e-6,
      );
    },
  );
});

test("the JSON Schema accepts the project's scenes, and not a wrong one", () => {
  const schema = z.fromJSONSchema(JSON.parse(JSON.stringify(sceneJsonSchema())));
  const folder = join(import.meta.dirname, '../../scenes');
  const names = readdirSync(folder).filter((name) => name.endsWith('.json'));
  expect(names.length).toBeGreaterThan(0);
  for (const name of names) schema.parse(JSON.parse(readFileSync(join(folder, name), 'utf8')));
  for (const wrong of [{ camra: {} }, sceneOf('a', { g: 1 }), { camera: { position: [1, 2] } }])
    expect(schema.safeParse(wrong).success).toBe(false);
});
