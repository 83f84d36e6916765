// The command on systems that are less kind than the one that tests it.
import { cpSync, existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { describeDawnFailure } from '../../src/node/dawn-failure.ts';
import { BUILD, folderWith } from './command.ts';
import { ball, brightness, sceneOf } from './scenes.ts';

const LINUX = process.platform === 'linux';
const QUICK = { render: { mode: 'mip', samples: 2 } };
const STILL = { 'ball.nrrd': ball(), 'scene.json': sceneOf('ball.nrrd', QUICK) };
const SEQUENCE = { 'ball.nrrd': ball({ times: [1, 1, 1] }), 'scene.json': STILL['scene.json'] };

const IMPORT = `import { createRenderer } from ${JSON.stringify(pathToFileURL(join(BUILD, 'library.js')))};`;
const NODE_OPTIONS = `--import ${pathToFileURL(join(import.meta.dirname, 'system-faults.mjs'))}`;
const on = (faults, env = {}) => ({ env: { TEST_SYSTEM: JSON.stringify(faults), NODE_OPTIONS, ...env } });
const listed = (folder) =>
  readdirSync(folder)
    .filter((name) => !(name in STILL))
    .sort();

describe('a rename', () => {
  test.for(['EPERM', 'EBUSY', 'EACCES'])('that is refused for a moment with %s is tried again', async (code) => {
    const { succeed, picture, path } = folderWith({ ...STILL, 'a.pfm': 'old' });
    await succeed('render scene.json -o a.pfm --stats s.json', on({ locked: { pattern: '', code, times: 3 } }));
    expect(brightness(picture('a.pfm'))).toBeGreaterThan(0);
    expect(listed(path('.'))).toEqual(['a.pfm', 's.json']);
  });

  test('that stays refused leaves the picture under a free name, which the message gives', async () => {
    const { run, read, picture, path } = folderWith({ ...STILL, 'a.pfm': 'old', 'a.kept.pfm': 'older' });
    const { status, stderr } = await run(
      'render scene.json -o a.pfm -q',
      on({ locked: { pattern: 'pfm$', code: 'EPERM' } }),
    );
    expect(stderr).toMatch(/^tyndall: cannot write "a.pfm": .*; the picture is in ".*a.kept-2.pfm"\n$/);
    expect(status).toBe(1);
    expect(brightness(picture('a.kept-2.pfm'))).toBeGreaterThan(0);
    expect([String(read('a.pfm')), String(read('a.kept.pfm'))]).toEqual(['old', 'older']);
    expect(listed(path('.'))).toEqual(['a.kept-2.pfm', 'a.kept.pfm', 'a.pfm']);
  });

  test('of one frame costs no other', async () => {
    const { run, path } = folderWith(SEQUENCE);
    const { status } = await run(
      'render scene.json -o f_#.pfm',
      on({ locked: { pattern: 'f_1.pfm$', code: 'EBUSY' } }),
    );
    expect([status, listed(path('.'))]).toEqual([1, ['.tyndall', 'f_1.kept.pfm', 'f_2.pfm', 'f_3.pfm']]);
  });

  test('of a receipt costs no picture, and merge then keeps its parts', async () => {
    const { succeed, run, path } = folderWith(STILL);
    const receipts = on({ locked: { pattern: 'json$', code: 'EPERM' } });
    const { stderr } = await succeed('render scene.json -o 1.exr --part 1/2', receipts);
    expect(stderr).toMatch(/note: cannot write .*1.exr.json.*going on without it/);
    await succeed('render scene.json -o 2.exr --part 2/2');
    await succeed('merge 2.exr 1.exr -o a.pfm --remove-parts', receipts);
    const { said } = await run(
      'merge 2.exr 1.exr -o b.pfm --remove-parts',
      on({ locked: { pattern: 'pfm$', code: 'EPERM' } }),
    );
    expect(said).toContain('the picture is in "b.kept.pfm"');
    expect(listed(path('.'))).toEqual(['.tyndall', '1.exr', '2.exr', 'a.pfm', 'b.kept.pfm']);
  });

  test.runIf(LINUX && process.arch === 'x64')('of the unpacked SwiftShader is tried again', async () => {
    const { succeed, path } = folderWith(STILL);
    const env = { TYNDALL_ADAPTER: 'swiftshader', XDG_CACHE_HOME: path('cache') };
    await succeed(
      'render scene.json -o a.pfm',
      on({ locked: { pattern: 'swiftshader', code: 'EBUSY', times: 2 } }, env),
    );
    expect(readdirSync(path('cache/tyndall'))).toContainEqual(expect.stringMatching(/^swiftshader-\d+$/));
  });
});

describe('an adapter that gives no device', () => {
  // Only Mesa is sure to be a second adapter beside SwiftShader.
  test.runIf(existsSync('/usr/share/glvnd/egl_vendor.d/50_mesa.json'))('is passed over, with a note', async () => {
    const { succeed, json, picture } = folderWith(STILL);
    const { stderr } = await succeed(
      'render scene.json -o a.pfm --stats s.json',
      on({ devices: 1 }, { TYNDALL_ADAPTER: 'auto' }),
    );
    const [, first] = /^note: (.*) gave no device \(out of memory\)$/m.exec(stderr);
    expect(json('s.json').adapter).not.toBe(first);
    expect(brightness(picture('a.pfm'))).toBeGreaterThan(0);
  });

  test('is named, if none is left', async () => {
    const { status, stderr } = await folderWith(STILL).run('render scene.json -o a.pfm', on({ devices: 99 }));
    expect(stderr).toMatch(/^tyndall: .* gave no device \(out of memory\).*: update the driver.*\n$/);
    expect(status).toBe(1);
  });
});

describe('Dawn', () => {
  test('that is not installed is asked for in one line, and info needs none', async () => {
    const { run, succeed, path } = folderWith({ ...STILL, 'package.json': { type: 'module' } });
    cpSync(BUILD, path('cli'), { recursive: true });
    const alone = { script: path('cli/main.js') };
    const { status, stderr } = await run('render scene.json -o a.png', alone);
    expect(stderr).toMatch(/^tyndall: Dawn.* is not installed.*: run npm install .*webgpu@\d.*\n$/);
    expect(status).toBe(1);
    expect((await succeed('info ball.nrrd', alone)).stdout).toContain('12');
  });

  test('that the loader refuses is explained in one line', async () => {
    const dlopen = "/lib64/libc.so.6: version `GLIBC_2.32' not found (required by /a/dawn.node)";
    const { status, stderr } = await folderWith(STILL).run('render scene.json -o a.png', on({ dlopen }));
    expect(stderr).toMatch(/^tyndall: Dawn.* needs glibc 2.34.*Ubuntu 22.04.*\n$/);
    expect(status).toBe(1);
  });

  const [REFUSED, ABSENT] = ['ERR_DLOPEN_FAILED', 'MODULE_NOT_FOUND'];
  test.for([
    ['linux-x64', REFUSED, "/lib64/libstdc++.so.6: version `GLIBCXX_3.4.30' not found", /GCC 12.*LD_LIBRARY_PATH/],
    ['linux-arm64', REFUSED, "/lib64/libstdc++.so.6: version `CXXABI_1.3.13' not found", /GCC 12/],
    ['linux-x64', REFUSED, 'Error loading shared library ld-linux-x86-64.so.2: No such file', /musl.*container/],
    ['darwin-arm64', REFUSED, 'dlopen(/a/dawn.node, 0x0001): Symbol not found: _OBJC_CLASS_$_MTL\n  in:', /macOS 15/],
    ['win32-x64', REFUSED, 'Das angegebene Modul wurde nicht gefunden.\r\nC:\\dawn.node', /C\+\+.*vc_redist.x64/],
    ['win32-ia32', ABSENT, "Cannot find module 'dawn.node'\nRequire stack:", /no binary for win32 on ia32: use/],
    ['freebsd-x64', ABSENT, "Cannot find module 'dawn.node'\nRequire stack:", /no binary for freebsd on x64/],
    ['linux-x64', REFUSED, '/a/dawn.node: file too short\nmore', /\(.*file too short\).*install again/],
  ])('on %s (%s: %s) has a cause and a remedy', ([system, code, message, pattern]) => {
    const [platform, arch] = system.split('-');
    const line = describeDawnFailure(Object.assign(new Error(message), { code }), { platform, arch });
    expect(line).toMatch(pattern);
    expect(line).not.toMatch(/[\r\n]/);
  });
});

test('a program survives a collection of garbage just after a renderer is disposed of', async () => {
  const { run } = folderWith({
    'program.mjs': `${IMPORT}
      (await import('node:v8')).setFlagsFromString('--expose-gc');
      const gc = (await import('node:vm')).runInNewContext('gc');
      for (let round = 0; round < 3; round++) {
        await (await createRenderer()).dispose();
        gc();
        await new Promise(setImmediate);
      }`,
  });
  expect((await run([], { script: 'program.mjs' })).status).toBe(0);
});

describe.runIf(LINUX)("Dawn's warnings", () => {
  // The shell writes before and after, through its own descriptor, and standard output shares it.
  const BETWEEN = '{ echo before; "$@"; echo after; }';
  const PROGRAM = `${IMPORT}
    console.log('one');
    await (await createRenderer()).dispose();
    console.error('two');
    console.log('three');`;

  test.for([
    ['a file', `${BETWEEN} >log 2>&1; cat log`],
    ['a file that is appended to', `${BETWEEN} >>log 2>&1; cat log`],
    ['a pipe', `${BETWEEN} 2>&1 | cat`],
    // Node gives a child sockets.
    ['a socket', `${BETWEEN} 2>&1`],
    ...(existsSync('/usr/bin/script')
      ? [['a terminal', `NO_COLOR=1 script -qec "echo before; '$1' '$2'; echo after" /dev/null | tr -d '\\r'`]]
      : []),
  ])('stay out of %s, in which all else keeps its order', async ([, line]) => {
    const { succeed } = folderWith({ 'program.mjs': PROGRAM });
    const { stdout } = await succeed([], { script: 'program.mjs', before: ['sh', '-c', line, '-'] });
    expect(stdout).toBe('before\none\ntwo\nthree\nafter\n');
  });

  test('leave a quiet command silent', async () => {
    expect((await folderWith(STILL).succeed('render scene.json -o a.pfm --quiet')).stderr).toBe('');
  });
});

describe('the cache of linked shaders', () => {
  const CACHE = 'cache/tyndall/wgsl';
  function cached(files = {}) {
    const folder = folderWith({ ...STILL, ...files });
    const { succeed, read, path } = folder;
    const render = async () => {
      await succeed('render scene.json -o a.pfm', { env: { XDG_CACHE_HOME: path('cache') } });
      return read('a.pfm');
    };
    // A shader that is linked takes its place by a rename, and so has a new inode.
    const inodes = () => readdirSync(path(CACHE)).map((name) => [name, statSync(path(`${CACHE}/${name}`)).ino]);
    return { ...folder, render, inodes };
  }

  test('leaves a second run nothing to link', async () => {
    const { render, inodes } = cached();
    const [picture, before] = [await render(), inodes()];
    expect(before.length).toBeGreaterThan(0);
    expect(await render()).toEqual(picture);
    expect(inodes()).toEqual(before);
  });

  test('has a damaged file linked again', async () => {
    const { render, inodes, read, write } = cached();
    const picture = await render();
    const names = inodes().map(([name]) => `${CACHE}/${name}`);
    const texts = () => names.map((name) => read(name).toString());
    const whole = texts();
    // One is cut off, and the others are still JSON.
    whole.forEach((text, i) => write(names[i], i ? text.replaceAll('fn ', 'nf ') : text.slice(0, 100)));
    expect(await render()).toEqual(picture);
    expect(texts()).toEqual(whole);
  });

  test('is done without where it cannot be written', async () => {
    const { render, read } = cached({ [CACHE]: 'not a folder' });
    expect(await render()).toEqual(await cached().render());
    expect(read(CACHE).toString()).toBe('not a folder');
  });
});
