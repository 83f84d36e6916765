import { chmodSync, cpSync, existsSync, readdirSync, rmSync, statSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { sha256 } from '../../src/node/cache-files.ts';
import { BUILD, folderWith } from './command.ts';
import { ball, sceneOf } from './scenes.ts';

const CACHE = 'cache/tyndall/v8';

function cached(files = {}) {
  const folder = folderWith({ 'ball.nrrd': ball(), ...files });
  const { succeed, path } = folder;
  const env = { XDG_CACHE_HOME: path('cache'), TMPDIR: path('.') };
  const info = async (options = {}) => (await succeed('info ball.nrrd', { env, ...options })).stdout;
  const names = () => (existsSync(path(CACHE)) ? readdirSync(path(CACHE)).map((name) => `${CACHE}/${name}`) : []);
  // A file that is written takes its place by a rename, and so has a new inode.
  const inodes = () => names().map((name) => statSync(path(name)).ino);
  return { ...folder, env, info, names, inodes };
}

const expected = await cached().info();

describe('the cache of bytecode', () => {
  test('leaves a second render nothing to compile, and its picture the same', async () => {
    const { succeed, read, env, inodes } = cached({ 'scene.json': sceneOf('ball.nrrd', { render: { mode: 'mip' } }) });
    await succeed('render scene.json -o a.png', { env });
    const before = inodes();
    expect(before.length).toBeGreaterThan(3);
    await succeed('render scene.json -o b.png', { env });
    expect(inodes()).toEqual(before);
    expect(read('b.png')).toEqual(read('a.png'));
  });

  test.for([
    ['cut off', (file) => file.subarray(0, file.length / 2)],
    ['overwritten in the middle', (file) => file.fill(7, 200, 400)],
    ['empty', () => ''],
    [
      'whole, but from another V8',
      (file) => {
        // The version's hash follows V8's magic number.
        const data = file.subarray(file.indexOf('\n') + 1).fill(1, 4, 8);
        return Buffer.concat([Buffer.from(`${sha256(data)}\n`), data]);
      },
    ],
  ])('replaces a file that is %s', async ([, damage]) => {
    const { info, names, inodes, read, write } = cached();
    await info();
    for (const name of names()) write(name, damage(read(name)));
    const damaged = names().map(read);
    expect(await info()).toBe(expected);
    names().forEach((name, index) => expect(read(name).equals(damaged[index])).toBe(false));
    const repaired = inodes();
    await info();
    expect(inodes()).toEqual(repaired);
  });

  test('is not used for code that has changed, though its length has not', async () => {
    const { info, path, read, write } = cached({ 'package.json': { type: 'module' } });
    cpSync(BUILD, path('cli'), { recursive: true });
    const script = path('cli/main.js');
    expect(await info({ script })).toContain('centroid');
    const chunk = `cli/${readdirSync(path('cli')).find((name) => name.startsWith('info-'))}`;
    write(
      chunk,
      read(chunk)
        .toString()
        .replace(/(?<=[`\s])centroid(?=[`\s])/, 'midpoint'),
    );
    expect(await info({ script })).toContain('midpoint');
  });

  test('is done without where it cannot be written', async () => {
    const blocked = cached({ [CACHE]: 'not a folder', [`tyndall-${process.getuid?.() ?? 'cache'}`]: 'nor this' });
    expect(await blocked.info()).toBe(expected);

    // Folders in the files' places refuse both reading and renaming, even to root.
    const { info, names, path, write } = cached();
    await info();
    const taken = names();
    for (const name of taken) {
      rmSync(path(name));
      write(`${name}/inside`, '');
    }
    expect(await info()).toBe(expected);
    expect(names()).toEqual(taken);
  });

  test.runIf(process.getuid)('is not kept where others can write', async () => {
    const { info, names, path } = cached({ 'cache/tyndall/other': '' });
    chmodSync(path('cache/tyndall'), 0o777);
    expect(await info()).toBe(expected);
    expect(names()).toEqual([]);
  });

  test('keeps nothing of help or of a failure', async () => {
    const { run, env, names } = cached();
    expect((await run('info --help', { env })).status).toBe(0);
    expect((await run('info missing.nrrd', { env })).status).toBe(1);
    expect(names()).toEqual([]);
  });
});
