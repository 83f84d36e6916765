import { existsSync, readdirSync, rmSync, statSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { decode } from 'fast-png';
import { describe, expect, test } from 'vitest';
import { Checkpoint } from '../../src/cli/checkpoint.ts';
import { decodeExr } from '../../src/formats/images/exr-decode.ts';
import { writeVdb } from '../support/vdb-writer.ts';
import { readExr } from '../layers/exr.ts';
import { folderWith } from './command.ts';
import { identityOf } from './identity.ts';
import { ball, brightness, largestDifference, sceneOf } from './scenes.ts';

const STILL = { 'ball.nrrd': ball(), 'scene.json': sceneOf('ball.nrrd') };
const POSIX = process.platform !== 'win32';

const still = folderWith(STILL);
await still.succeed('render scene.json --output whole.pfm --stats stats.json');
const whole = still.picture('whole.pfm');

function expectRefusal({ status, stderr, said }, pattern) {
  expect(said).toMatch(pattern);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(status).toBe(1);
}

describe('render', () => {
  test('with the reference integrator gives the same picture from other samples', async () => {
    const pictures = [];
    for (const name of ['fast', 'reference']) {
      await still.succeed(`render scene.json --samples 1024 --integrator ${name} --output ${name}.pfm`);
      pictures.push(still.picture(`${name}.pfm`));
    }
    expect(largestDifference(...pictures)).toBeGreaterThan(0);
    expect(Math.abs(brightness(pictures[1]) / brightness(pictures[0]) - 1)).toBeLessThan(0.03);
  });

  test('writes the picture and its figures', () => {
    expect([whole.width, whole.height]).toEqual([24, 16]);
    expect(brightness(whole)).toBeGreaterThan(0.01);
    const { adapter, samples, loadSeconds, renderSeconds, totalSeconds } = still.json('stats.json');
    expect([typeof adapter, samples]).toEqual(['string', 10]);
    expect(Math.min(loadSeconds, renderSeconds)).toBeGreaterThan(0);
    expect(loadSeconds + renderSeconds).toBeLessThanOrEqual(totalSeconds);
  });

  test('frames a bare raw file by itself, for a time, into a new folder', async () => {
    const { succeed, read, json } = folderWith({ 'ball.bin': ball().subarray(-4 * 12 ** 3) });
    await succeed('render ball.bin --raw 12x12x12:float32 --size 33x21 --time 0.2 -o new/a.PNG --stats s.json');
    const { width, height, data, channels } = decode(read('new/a.PNG'));
    expect([width, height]).toEqual([33, 21]);
    expect(data[channels * (10 * 33 + 16)]).toBeGreaterThan(data[0] + 20);
    expect(json('s.json').samples).toBeGreaterThan(0);
  });

  test.concurrent.for([
    ['nothing.vdb -o a.png', /cannot read "nothing.vdb": no such file/],
    ['scene.json -o a.jpg', /must end in .png, .exr or .pfm/],
    ['scene.json -o a.png --samples 0', /--samples: render.samples is 0, but must be a whole number at least 1/],
    ['scene.json -o a.png --mode mips', /--mode: .*"mip"/],
    ['scene.json -o a.png --grid heat', /"ball.nrrd" has no grid "heat"/],
    ['scene.json -o scene.json/a.png', /cannot write "scene.json\/a.png"/],
    ...(process.platform === 'linux' ? [['scene.json -o /proc/new/a.png', /cannot write/]] : []),
    ['scene.json -o a.png --frames 1-3', /needs a place for the frame number/],
    ['scene.json -o a.exr --integrator slow', /--integrator: .*"fast".*"reference"/],
    ['scene.json -o a.exr --part 1/11', /10 samples cannot be shared among 11 parts/],
    ['scene.json -o a.png --smaples 3', /Did you mean --samples/],
  ])('refuses %s in one line', async ([words, pattern]) => {
    const result = await still.run(`render ${words}`);
    expectRefusal(result, pattern);
    expect(result.stderr.trim()).toBe(result.said);
  });

  test('names all missing files at once', async () => {
    const scene = sceneOf('s_#.nrrd', { lights: [{ type: 'environment', path: 'sky.hdr' }] });
    scene.volumes.push({ source: { type: 'file', path: 't_#.nrrd' } });
    scene.surfaces = [{ type: 'mesh', path: 'room.glb' }];
    const { run } = folderWith({ 'scene.json': scene, 's_1.nrrd': '', 's_2.nrrd': '', 's_4.nrrd': '', 't_2.nrrd': '' });
    expectRefusal(
      await run('render scene.json -o f_#.png --preset bone.vp'),
      /3 files are missing: "room.glb", "sky.hdr", "bone.vp"; frame 3 is .*"s_3.nrrd"; frames 1, 3-4 are .*"t_1.nrrd"/,
    );
    expectRefusal(await run('merge 1.exr 2.exr -o a.png'), /2 files are missing: "1.exr", "2.exr"/);
  });

  test.for([
    [
      'os.totalmem = () => 4e9',
      /16384 × 16384 pixels needs about 6.2 GB of memory, and there is 4.0 GB; use a smaller/,
    ],
    ['process.constrainedMemory = () => 1e9', /needs about 6.2 GB of memory, and there is 1.0 GB/],
    [
      'os.totalmem = () => 1e12; process.constrainedMemory = () => 0; globalThis.Float32Array = new Proxy(Float32Array, ' +
        '{ construct: (Type, [n, ...rest]) => new Type(n >= 2 ** 30 ? 2 ** 52 : n, ...rest) })',
      /too little memory for this picture.*--size/,
    ],
  ])('says so when a picture is too large for memory (%#)', async ([change, pattern]) => {
    const { run } = folderWith({ ...STILL, 'small.cjs': `const os = require('node:os'); ${change}` });
    const env = { NODE_OPTIONS: '--require ./small.cjs' };
    expectRefusal(await run('render scene.json -o a.png --size 16384x16384', { env }), pattern);
  });

  test('refuses an unknown adapter', async () => {
    expectRefusal(
      await still.run('render scene.json -o a.png', { env: { TYNDALL_ADAPTER: 'metal' } }),
      /one of auto, gpu/,
    );
  });
});

test('info leaves missing voxels out, and gives scripts an undeclared fill value as other readers do', async () => {
  const file = 'sea_1x1x4_float32.raw';
  const { succeed } = folderWith({ [file]: Buffer.from(Float32Array.of(4, NaN, 24, -9999).buffer) });
  const gridOf = async (...flags) => JSON.parse((await succeed(['info', file, '--json', ...flags])).stdout).grids[0];
  expect((await succeed(['info', file])).stdout).toMatch(/values +4 to 24, sum 28\n.*\n +missing +2 voxels/);
  expect(await gridOf()).toMatchObject({ min: -9999, missing: 2, valid: { min: 4, max: 24, sum: 28 } });
  expect(await gridOf('--fill-value', '-9999')).toMatchObject({ min: 4, sum: 28, missing: 2 });
});

test('info prints figures, and names that are full of markup stay text', async () => {
  const name = '<b>\u001b[2J\n$(x)';
  const vdb = writeVdb({ name, slots: [{ index: 0, values: [2, 2], maskByte: 255 }] });
  const file = POSIX ? '\u001b]0;a\u0007 <i>.vdb' : 'a.vdb';
  const { succeed, run } = folderWith({ [file]: vdb });
  const [grid] = JSON.parse((await succeed(['info', file, '--json'])).stdout).grids;
  expect(grid).toMatchObject({
    name,
    size: [8, 8, 8],
    spacing: [1, 1, 1],
    max: 2,
    sum: 1024,
    centroid: [3.5, 3.5, 3.5],
  });
  const [{ stdout }, { stderr }] = [
    await succeed(['info', file]),
    await run(['render', file, '-o', 'a.png', '--grid', 'x']),
  ];
  for (const text of [stdout, stderr]) {
    expect(text).toContain('<b>\ufffd[2J\ufffd$(x)');
    expect(text).not.toMatch(/[^\P{Cc}\n]/u);
  }
});

describe('parts', async () => {
  const parts = folderWith({ ...STILL, 'other.json': sceneOf('ball.nrrd', { g: 0.31 }) });
  for (const k of [1, 2, 3]) await parts.succeed(`render scene.json --part ${k}/3 --output ${k}.exr`);

  test('merge to the whole picture, in any order', async () => {
    await parts.succeed('merge 3.exr 1.exr 2.exr --output merged.exr');
    expect(largestDifference(decodeExr(parts.read('merged.exr')).image, whole)).toBeLessThan(1e-6);
    expect(largestDifference(decodeExr(parts.read('1.exr')).image, whole)).toBeGreaterThan(0.01);
  });

  test('that are missing, repeated, foreign or no parts are named', async () => {
    await parts.succeed('render other.json --part 2/3 --output other.exr');
    for (const [given, pattern] of [
      ['1.exr 3.exr', /part 2 is missing/],
      ['1.exr 2.exr 3.exr 2.exr', /part 2 of 3 is repeated/],
      ['1.exr other.exr 3.exr', /"other.exr" is from another scene/],
      ['1.exr merged.exr', /"merged.exr" is not a part/],
    ])
      expectRefusal(await parts.run(`merge ${given} --output refused.pfm`), pattern);
    expect(existsSync(parts.path('refused.pfm'))).toBe(false);
  });
});

describe.runIf(POSIX)('an interrupted render', () => {
  const LONG = 'render scene.json --output a.pfm --checkpoint 0.001 --stats stats.json --samples';

  test('goes on after SIGKILL, to the same bits, and only with the same scene and volume', async () => {
    const { start, run, succeed, write, read, json, path } = folderWith(STILL);
    const { child, until, ended } = start(`${LONG} 4096`);
    await until('a.pfm.checkpoint');
    child.kill('SIGKILL');
    await ended;
    expect(existsSync(path('a.pfm'))).toBe(false);

    expectRefusal(
      await run(`${LONG} 4096 --mode single-scattering`),
      /"a.pfm.checkpoint" is from another scene or volume/,
    );
    write('ball.nrrd', ball({ density: 1.001 }));
    expectRefusal(await run(`${LONG} 4096`), /is from another scene or volume/);
    write('ball.nrrd', ball());
    const saved = read('a.pfm.checkpoint');
    write('a.pfm.checkpoint', saved.subarray(0, -1));
    expectRefusal(await run(`${LONG} 4096`), /is damaged/);
    write('a.pfm.checkpoint', saved);

    await succeed(`${LONG} 4096`);
    expect(json('stats.json').resumedSamples).toBeGreaterThan(0);
    await succeed('render scene.json --output unbroken.pfm --samples 4096');
    expect(read('a.pfm').equals(read('unbroken.pfm'))).toBe(true);
    expect(readdirSync(path('.')).sort()).toEqual([
      '.tyndall',
      'a.pfm',
      'ball.nrrd',
      'scene.json',
      'stats.json',
      'unbroken.pfm',
    ]);
  });

  test.for(['multiple-scattering', 'composite'])('in %s goes on where a noise level had stopped it', async (mode) => {
    const { start, succeed, read, json, picture } = folderWith(STILL);
    const { child, until, ended } = start(`${LONG} 16000000 --mode ${mode} --noise 0.00001`);
    const saved = () => JSON.parse(read('a.pfm.checkpoint').toString('latin1').split('\n')[0]).samples;
    await until('a.pfm.checkpoint');
    while (saved() < 32) await sleep(2);
    child.kill('SIGKILL');
    await ended;
    const flags = `${2 * saved()} --mode ${mode}`;
    await succeed(`${LONG} ${flags}`);
    expect(json('stats.json').resumedSamples).toBeGreaterThanOrEqual(32);
    await succeed(`render scene.json --output unbroken.pfm --samples ${flags}`);
    expect(largestDifference(picture('a.pfm'), picture('unbroken.pfm'))).toBe(0);
  });

  test.for(['pfm', 'png', 'exr'])('writes a marked .%s on Ctrl-C, and never over a finished one', async (ending) => {
    const { start, succeed, read, write, path, picture } = folderWith(STILL);
    const [output, partial] = [`a.${ending}`, `a.partial.${ending}`];
    const interrupt = async () => {
      const { child, until, ended } = start(`render scene.json -o ${output} --checkpoint 0.001 --samples 16000000`);
      await until(`${output}.checkpoint`);
      child.kill('SIGINT');
      expect(await ended).toMatchObject({ status: 130, said: expect.stringContaining(`so far to "${partial}"`) });
      rmSync(path(`${output}.checkpoint`));
    };
    const commentOf = (name) =>
      ending === 'png' ? decode(read(name)).text.Comment : decodeExr(read(name)).attributes.comments;
    if (ending === 'pfm') {
      // With nothing to lose, the output is a copy of it, also in place of an earlier such copy.
      for (const name of [output, partial]) write(name, 'earlier');
      await interrupt();
      expect(read(output).equals(read(partial))).toBe(true);
      expect(brightness(picture(output)) / brightness(whole)).toBeCloseTo(1, 0);
    } else write(partial, 'earlier');
    await succeed(`render scene.json -o ${output}`);
    expect(existsSync(path(partial))).toBe(false);
    const finished = read(output);
    await interrupt();
    expect(read(output).equals(finished)).toBe(true);
    if (ending !== 'pfm')
      expect([output, partial].map(commentOf)).toEqual([undefined, expect.stringMatching(/^Partial .* at \d+ sample/)]);
  });

  test('in tiles keeps the finished picture, and brings finished tiles up to a higher count', async () => {
    const { start, succeed, read, json, picture } = folderWith(STILL);
    const words = 'render scene.json --size 4128x1 --stats stats.json --checkpoint 0.001 --output';
    await succeed(`${words} a.pfm --samples 2 --keep-samples`);
    const finished = read('a.pfm');
    const { child, until, ended } = start(`${words} a.pfm --samples 16000000`);
    await until('a.pfm.checkpoint');
    child.kill('SIGINT');
    expect((await ended).status).toBe(130);
    expect(read('a.pfm').equals(finished)).toBe(true);
    const saved = JSON.parse(read('a.pfm.checkpoint').toString('latin1').split('\n')[0]);
    expect(saved.finished.tiles.map(({ samples }) => samples)).toEqual([2, 2, 2]);
    // On a fast device some pixels are well ahead of the mean.
    const samples = 2 * saved.samples + 16;
    await succeed(`${words} a.pfm --samples ${samples}`);
    expect(json('stats.json')).toMatchObject({ samples, resumedSamples: saved.samples });
    await succeed(`${words} unbroken.pfm --samples ${samples}`);
    expect(largestDifference(picture('a.pfm'), picture('unbroken.pfm'))).toBeLessThan(1e-6);
  });
});

test('more samples are added to a finished render, of the same picture and random numbers only', async () => {
  const { succeed, read, json } = folderWith(STILL);
  const resumed = async (flags) => {
    await succeed(`render scene.json -o a.pfm --stats stats.json ${flags}`);
    return json('stats.json').resumedSamples;
  };
  expect(await resumed('--samples 4 --keep-samples')).toBe(0);
  expect(await resumed('--samples 10')).toBe(4);
  expect(read('a.pfm').equals(still.read('whole.pfm'))).toBe(true);
  for (const flags of ['--seed 1', '--set volumes[0].medium.phase.g=0'])
    expect(await resumed(`--samples 12 ${flags}`)).toBe(0);
  expect(await resumed('--samples 12')).toBe(10);
  expect(await resumed('--samples 14 --restart')).toBe(0);
});

describe('a failure', () => {
  const hook = `--import ${pathToFileURL(join(import.meta.dirname, 'faults.mjs'))}`;
  const failing = (fault) => ({ env: { TEST_FAULT: fault, NODE_OPTIONS: hook } });

  test('of the device is survived once', async () => {
    const { stderr } = await still.succeed('render scene.json -o again.pfm', failing('lost once'));
    expect(stderr).toMatch(/device was lost.*trying again/);
    expect(largestDifference(still.picture('again.pfm'), whole)).toBe(0);
  });

  test.for([
    ['lost always', failing('lost always'), /the GPU device was lost/],
    ['out of memory', failing('out of memory'), /the GPU has too little memory for/],
    ['shader', failing('shader'), /the shader .*/],
    // The limit on a file's size cuts a write short, as a full disk does. SwiftShader's code must fit in it.
    ...(POSIX
      ? [['full disk', { before: ['sh', '-c', 'ulimit -f 4096; exec "$@"', '-'] }, /cannot write "a.pfm"/]]
      : []),
  ])('(%s) ends in one line, and leaves the old file and no other', async ([, options, pattern]) => {
    const { run, read, path } = folderWith({ ...STILL, 'a.pfm': 'old' });
    const flags = options.before ? ' --samples 1 --size 2048x96' : '';
    expectRefusal(await run(`render scene.json -o a.pfm${flags}`, options), pattern);
    expect(read('a.pfm').toString()).toBe('old');
    expect(readdirSync(path('.')).sort()).toEqual(['a.pfm', 'ball.nrrd', 'scene.json']);
  });
});

describe('a sequence', async () => {
  const ODD = POSIX ? `it's a "shot" $HOME` : 'a shot';
  const FILES = {
    [`${ODD}/b_001.nrrd`]: ball({ density: 0 }),
    [`${ODD}/b_002.nrrd`]: ball({ density: 0.1 }),
    [`${ODD}/b_003.nrrd`]: ball(),
    [`${ODD}/scene.json`]: sceneOf('b_%03d.nrrd'),
  };
  const local = folderWith(FILES);
  const words = (verb, ...rest) => [verb, `${ODD}/scene.json`, '--output', `${ODD}/out/f_##.pfm`, ...rest];
  const frame = (number) => `${ODD}/out/f_0${number}.pfm`;
  await local.succeed(words('render'));

  test('renders each frame as a still of it, and an empty one as empty', () => {
    expect(brightness(local.picture(frame(1)))).toBe(0);
    expect(brightness(local.picture(frame(2)))).toBeGreaterThan(0);
    expect(largestDifference(local.picture(frame(3)), whole)).toBe(0);
  });

  test('names missing frames before it starts', async () => {
    const { run, path } = folderWith(FILES);
    expectRefusal(await run(words('render', '--frames', '2-5,9')), /frames 4-5, 9 are missing.*b_004.nrrd/);
    expect(existsSync(path(frame(2)))).toBe(false);
  });

  test('follows the time axis of a 4D scan, and no further', async () => {
    const { run, succeed, picture } = folderWith({ 'a.nrrd': ball({ times: [0, 1] }), 'a.json': sceneOf('a.nrrd') });
    expectRefusal(
      await run('render a.json -o f_%d.pfm --frames 1-3'),
      /frame 3 is missing: "a.nrrd" has frames 1 to 2/,
    );
    await succeed('render a.json -o f_%d.pfm');
    expect([brightness(picture('f_1.pfm')), largestDifference(picture('f_2.pfm'), whole)]).toEqual([0, 0]);
  });

  test('skips finished frames, but not one that was damaged or whose volume has changed', async () => {
    const rendered = async () => {
      await local.succeed(words('render', '--stats', 'stats.json'));
      return local.json('stats.json').frames?.map((each) => each.frame) ?? [];
    };
    expect(await rendered()).toEqual([]);
    local.write(frame(1), 'cut');
    local.write(`${ODD}/b_002.nrrd`, ball({ density: 0.2 }));
    local.write(`${ODD}/b_003.nrrd`, ball());
    expect(await rendered()).toEqual([1, 2]);
  });

  test('renders a finished frame again for another seed or less noise, and not for more', async () => {
    const { succeed, json } = folderWith(FILES);
    const skipped = [];
    for (const flags of ['--noise=0.1', '--noise=0.2', '--noise=0.1', '--noise=0.05', '--seed=0', '--seed=1']) {
      await succeed(words('render', '--frames', '3', '--stats', 'stats.json', flags));
      skipped.push(json('stats.json').skipped);
    }
    expect(skipped).toEqual([0, 1, 1, 0, 0, 0]);
  });

  test.runIf(POSIX)('goes to Slurm in arrays within its limit, and a second call submits what is missing', async () => {
    const { run, succeed, write, read, picture, path } = folderWith(FILES);
    // Stand-ins that run each task at once, but for the one that TEST_KILL names.
    const sbatch = `n=$(($(ls "$TEST_JOBS" | wc -l) + 1)); job="$TEST_JOBS/$n"; { cat; echo "# $*"; } > "$job"
      for i in $(seq 0 "$(sed -n 's/^#SBATCH --array=0-//p' "$job" | grep . || echo 0)"); do
        [ "$TEST_KILL" = "$n.$i" ] || SLURM_ARRAY_TASK_ID=$i bash "$job" >> log 2>&1
      done; echo $n`;
    for (const [name, text] of Object.entries({ sbatch, squeue: '', sinfo: '', scontrol: 'echo "MaxArraySize = 3"' }))
      write(`bin/${name}`, `#!/bin/sh\n${text}\n`, { mode: 0o755 });
    write('jobs/.keep', '');
    const env = { PATH: path('bin') + delimiter + process.env.PATH, TEST_JOBS: path('jobs'), TEST_KILL: '2.0' };
    const submit = words('submit', ...'--frames 1,3 --parts 2 --partition gpu --gpus 1 --time 5:00'.split(' '));

    const { stdout } = await succeed([...submit, '--dry-run'], { env });
    expect(stdout.match(/--array=.*/g)).toEqual(['--array=0-2', '--array=0-0']);
    for (const option of ['partition=gpu', 'gpus=1', 'time=5:00']) expect(stdout).toContain(`#SBATCH --${option}\n`);
    expect(readdirSync(path('jobs'))).toEqual(['.keep']);

    expectRefusal(await run(submit, { env }), /frame 3 is not finished/);
    expect(read('jobs/3').toString()).toContain('--dependency=afterany:1:2');
    const firstWritten = statSync(path(frame(1))).mtimeMs;
    await succeed(submit, { env });
    expect(read('jobs/4').toString()).toMatch(/frames=\(3\)[^]*parts=\(2\)/);
    expect(statSync(path(frame(1))).mtimeMs).toBe(firstWritten);
    expect(largestDifference(picture(frame(3)), whole)).toBeLessThan(1e-6);
    expect((await succeed(submit, { env })).said).toMatch(/2 of 2 pictures finished; 0 tasks/);
  });
});

describe('layers', () => {
  const lights = [
    { type: 'sun', direction: [1, 1, 1], group: 'key' },
    { type: 'sky', radiance: 0.2 },
  ];
  const scene = sceneOf('ball.nrrd', { lights });
  const { run, succeed, read, write, path } = folderWith({ 'ball.nrrd': ball(), 'scene.json': scene });

  test('parts merge into the layers, windows and tags of the whole render', async () => {
    const command = 'render scene.json --layers all --crop 4,2,15,13 --color-space acescg --frames 3';
    await succeed(`${command} -o whole.exr`);
    await Promise.all([1, 2].map((k) => succeed(`${command} --part ${k}/2 -o ${k}.exr`)));
    await succeed('merge 2.exr 1.exr -o merged.exr');
    const [whole, merged] = [readExr(read('whole.exr')), readExr(read('merged.exr'))];
    expect(Object.keys(whole.layers)).toEqual([
      'background',
      'direct',
      'emission',
      'indirect',
      'light_default',
      'light_key',
    ]);
    expect(whole.tags).toMatchObject({ dataWindow: [4, 2, 18, 14], frame: [3], colorInteropID: 'lin_ap1_scene' });
    expect([merged.tags, merged.channels]).toEqual([whole.tags, { ...whole.channels, Z: 4 }]);
    expect(largestDifference(merged, whole)).toBeLessThan(1e-6);
    for (const [name, pixels] of Object.entries(whole.layers))
      expect(largestDifference({ pixels }, { pixels: merged.layers[name] }), name).toBeLessThan(1e-6);
    expect(largestDifference({ pixels: whole.Z }, { pixels: merged.Z })).toBeLessThan(1e-4);
    expect(Math.min(...whole.Z)).toBeCloseTo(27, -0.5);
  });

  test('a checkpoint keeps the layers of finished tiles', async () => {
    const values = (count, first) => new Float32Array(count).map((_, i) => first + i);
    const image = {
      width: 2,
      height: 1,
      pixels: values(8, 0),
      layers: { direct: values(6, 10), depthSums: values(6, 20) },
    };
    const finished = { tiles: [{ samples: 6, endedBy: 'samples' }, { samples: 3, endedBy: 'time' }, null], image };
    const state = { film: { samples: 1, bytes: new Uint8Array(48) }, tile: 1, priorSamples: 3, finished };
    const checkpoint = new Checkpoint(path('a.exr'), await identityOf(scene, path('')), 10, 1);
    await checkpoint.write(async () => state, 1);
    // What was read is written again when the render goes on.
    await checkpoint.write(async () => (await checkpoint.read()).state, 1);
    expect((await checkpoint.read()).state).toEqual(state);

    // Up to 0.2.0, the header counted the finished tiles.
    const [, line, body] = read('a.exr.checkpoint')
      .toString('latin1')
      .match(/^(.*)(\n[^]*)/);
    const { tile, priorSamples, estimator, ...header } = JSON.parse(line);
    const old = { ...header, format: 'tyndall checkpoint 2', finished: { tiles: 2, samples: 6, width: 2, height: 1 } };
    write('a.exr.checkpoint', Buffer.from(JSON.stringify(old) + body, 'latin1'));
    const tiles = [{ samples: 6 }, { samples: 6 }];
    expect((await checkpoint.read()).state).toMatchObject({ tile: 2, priorSamples: 0, finished: { tiles, image } });
  });

  test.each([
    ['--layers all -o a.png', 'with --layers, --output must end in .exr'],
    ['--layers direct,dept -o a.exr', '"indirect", "depth", "lights"'],
    ['--crop 20,0,5,5 -o a.png', 'the crop region ends at 25, 5, but the picture has 24 × 16 pixels'],
  ])('%s is refused', async (flags, message) => {
    expect(await run(`render scene.json ${flags}`)).toMatchObject({
      status: 1,
      said: expect.stringContaining(message),
    });
  });
});
