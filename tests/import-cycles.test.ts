import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';

const SOURCE = join(import.meta.dirname, '../src');

/** Those of types and dynamic ones too. */
const importsOf = (path, text) =>
  ts
    .preProcessFile(text)
    .importedFiles.filter(({ fileName }) => /^\..*\.ts$/.test(fileName))
    .map(({ fileName }) => join(dirname(path), fileName));

function cyclesAmong(files: Map<string, string>): string[] {
  const [cycles, finished] = [[], new Set()];
  const visit = (path, trail) => {
    if (trail.includes(path)) return void cycles.push([...trail.slice(trail.indexOf(path)), path].join(' → '));
    if (finished.has(path)) return;
    for (const next of importsOf(path, files.get(path))) visit(next, [...trail, path]);
    finished.add(path);
  };
  for (const path of files.keys()) visit(path, []);
  return cycles;
}

test('a cycle is found through types, exports and dynamic imports', () => {
  const files = {
    'a.ts': "import type { B } from './b.ts'",
    'b.ts': "export * from './c.ts'",
    'c.ts': "import('./a.ts')",
  };
  expect(cyclesAmong(new Map(Object.entries(files)))).toEqual(['a.ts → b.ts → c.ts → a.ts']);
});

test('no module of src/ imports itself, by any route', () => {
  const paths = readdirSync(SOURCE, { recursive: true }).filter((path) => path.endsWith('.ts'));
  expect(cyclesAmong(new Map(paths.map((path) => [path, readFileSync(join(SOURCE, path), 'utf8')])))).toEqual([]);
});
