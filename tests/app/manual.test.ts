import { readdirSync } from 'node:fs';
import { join, posix } from 'node:path';
import { expect, test } from 'vitest';
import { manualFiles } from '../../scripts/manual.ts';
import { serveSource } from '../support/browser.ts';

const root = join(import.meta.dirname, '../..');
const files = manualFiles(root);
const pages = [...files].filter(([place]) => place.endsWith('.html'));

test('the manual has every page, and no dead link, picture or anchor', () => {
  const docs = readdirSync(join(root, 'docs')).filter((name) => name.endsWith('.md'));
  expect(pages).toHaveLength(docs.length + 1);
  const links = pages.flatMap(([place, html]) =>
    [...html.matchAll(/<\w+[^>]* (?:href|src)="(?!https:)([^"]*)"/g)].map(([, link]) => ({ place, link })),
  );
  const dead = links.filter(({ place, link }) => {
    const [path, anchor] = decodeURI(link).split('#');
    const target = path ? posix.join(posix.dirname(place), path) : place;
    if (target === '../index.html') return false;
    return path.startsWith('/') || !files.has(target) || (anchor && !files.get(target).includes(` id="${anchor}"`));
  });
  expect(links.filter(({ link }) => /\.html#/.test(link)).length).toBeGreaterThan(20);
  expect(dead).toEqual([]);
});

test('the manual sets equations, and leaves the dollars of a shell alone', () => {
  const physics = files.get('docs/physics.html');
  expect(physics).toContain('<math display="block"');
  expect(physics).not.toMatch(/\$|\\sigma/);
  for (const [, html] of pages) expect(html).not.toMatch(/<code[^>]*>[^<]*<math/);
});

test('the development server has the manual too', async () => {
  const server = await serveSource({ optimizeDeps: { noDiscovery: true } });
  const get = (path) => fetch(`${server.url}manual${path}`);
  try {
    expect(await (await get('')).text()).toBe(files.get('index.html'));
    expect((await get('/docs/images/page.jpg')).headers.get('content-type')).toBe('image/jpeg');
    expect((await get('/docs/nothing.html')).status).toBe(404);
  } finally {
    await server.close();
  }
});
