import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parseSceneFile } from '../../src/scene/parse.ts';

const folder = new URL('../../scenes/', import.meta.url);

test.each(readdirSync(folder).filter((name) => name.endsWith('.json')))('%s is ready for the gallery', (name) => {
  const { title, description, render, volumes } = parseSceneFile(name, readFileSync(new URL(name, folder)));
  expect([title, description, render.mode]).not.toContain(undefined);
  expect(volumes.map(({ source }) => source.type)).not.toContain('file');
  expect(existsSync(new URL(`thumbnails/${name.replace('.json', '.jpg')}`, folder))).toBe(true);
});
