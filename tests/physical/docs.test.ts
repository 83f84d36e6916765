import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';

const read = (path) => readFileSync(new URL(`../../${path}`, import.meta.url), 'utf8');

test('each function that docs/physics.md links to is in the file that it links to', () => {
  const links = [...read('docs/physics.md').matchAll(/\[`(\w+)`\]\(\.\.\/(wgsl\/[\w/]+\.wgsl)\)/g)];
  expect(links.length).toBeGreaterThan(20);
  expect(links.filter(([, name, path]) => !read(path).includes(`fn ${name}(`)).map(([link]) => link)).toEqual([]);
});
