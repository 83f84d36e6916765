// Work that earlier builds stored: tests/fixtures/stored/make.mjs recorded it, and every release must go on with it.
import { existsSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { strFromU8, unzipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { decodeExr } from '../../src/formats/images/exr-decode.ts';
import { CASES } from '../fixtures/stored/cases.mjs';
import { writeInputs } from '../fixtures/stored/inputs.ts';
import { folderWith } from './command.ts';
import { identityOf } from './identity.ts';
import { ball, brightness } from './scenes.ts';

const reference = folderWith();
writeInputs(reference.path('.'));
await reference.succeed('render still.json --samples 4096 --output whole.pfm');
const expected = brightness(reference.picture('whole.pfm'));

describe.each(['5cf089b', '90e3cb0'])('of commit %s', (commit) => {
  const archive = unzipSync(readFileSync(join(import.meta.dirname, `../fixtures/stored/${commit}.zip`)));
  function unpacked() {
    const folder = folderWith();
    writeInputs(folder.path('.'));
    const here = JSON.stringify(folder.path('.')).slice(1, -1);
    for (const [name, bytes] of Object.entries(archive))
      folder.write(name, name.endsWith('.json') ? strFromU8(bytes).replaceAll('$FOLDER', here) : bytes);
    return folder;
  }
  const savedSamples = (output) => JSON.parse(strFromU8(archive[`${output}.checkpoint`], true).split('\n')[0]).samples;

  test.for(Object.keys(CASES))('the digest of %s is known', async (name) => {
    const identity = await identityOf(CASES[name], reference.path('.'));
    const digests = JSON.parse(strFromU8(archive['out/digests.json']));
    expect(await identity.legacyContents([identity.loaded.scene.render.noise])).toContain(digests[name]);
  });

  test.for([
    ['out/plain.pfm', ''],
    ['out/plain.pfm', ' --integrator reference'],
    ['out/adaptive.pfm', ' --noise 0.002'],
    ['out/adaptive.pfm', ''],
  ])('the checkpoint of %s is resumed%s', async ([output, flags]) => {
    const { succeed, json, picture, path } = unpacked();
    const saved = savedSamples(output);
    await succeed(`render still.json --samples ${2 * saved + 1024} --output ${output} --stats stats.json${flags}`);
    expect(json('stats.json').resumedSamples).toBe(saved);
    expect(brightness(picture(output)) / expected).toBeCloseTo(1, 1);
    expect(existsSync(path(`${output}.checkpoint`))).toBe(false);
  });

  test('the checkpoint of a part is resumed, as that part alone', async () => {
    const { run } = unpacked();
    const words = 'render still.json --samples 1000000 --output out/part.exr --part';
    expect((await run(`${words} 1/2`)).said).toMatch(/is from another scene/);
    const { start } = unpacked();
    const { child, ended } = start(`${words} 2/2`);
    child.stderr.on('data', (text) => String(text).includes('going on') && child.kill('SIGKILL'));
    expect((await ended).stderr).toContain(`going on from ${savedSamples('out/part.exr')} sample`);
  });

  test('a checkpoint of other voxels is refused', async () => {
    const { run, write } = unpacked();
    write('ball.nrrd', ball({ density: 1.001 }));
    const { status, said } = await run('render still.json --samples 1000000 --output out/plain.pfm');
    expect([status, said]).toEqual([1, expect.stringContaining('is from another scene or volume')]);
  });

  test('parts merge with each other and with new ones, of the same picture only', async () => {
    const { run, succeed, read } = unpacked();
    const mean = (...names) =>
      names.reduce((sum, name) => sum + brightness(decodeExr(read(name)).image), 0) / names.length;
    await succeed('render still.json --part 2/3 --output new.exr');
    for (const parts of [
      'out/3.exr out/1.exr out/2.exr',
      'out/1.exr new.exr out/3.exr',
      'new.exr out/1.exr out/3.exr',
    ]) {
      await succeed(`merge ${parts} --output merged.exr`);
      expect(mean('merged.exr')).toBeCloseTo(mean(...parts.split(' ')), 6);
    }
    await succeed('render still.json --part 2/3 --samples 13 --output other.exr');
    expect((await run('merge out/1.exr other.exr out/3.exr --output a.exr')).said).toMatch(
      /"other.exr" is from another/,
    );
  });

  test('finished frames are kept, unless their voxels have changed', async () => {
    const { succeed, write, read, json } = unpacked();
    write('ball_2.nrrd', ball({ radius: 1 }));
    await succeed('render frames.json --output out/frame_#.png --stats stats.json');
    expect(json('stats.json').frames.map(({ frame }) => frame)).toEqual([2, 3]);
    expect(read('out/frame_1.png').equals(archive['out/frame_1.png'])).toBe(true);
    expect((await succeed('render frames.json --output out/frame_#.png')).said).toMatch(/skipping 3 finished/);
  });

  test.runIf(process.platform !== 'win32')('submit leaves out what is merged, finished or in the queue', async () => {
    const { succeed, write, path } = unpacked();
    const submit = async (queue) => {
      write('bin/squeue', `#!/bin/sh\necho ${queue}\n`, { mode: 0o755 });
      for (const name of ['scontrol', 'sinfo']) write(`bin/${name}`, '#!/bin/sh\n', { mode: 0o755 });
      const env = { PATH: path('bin') + delimiter + process.env.PATH };
      return succeed('submit frames.json --parts 2 --output out/farm_#.exr --dry-run', { env });
    };
    expect((await submit('41_0 41_1 41_2 42')).said).toMatch(
      /1 of 3 pictures finished; 0 tasks to submit, 3 in the queue/,
    );
    expect((await submit('41_1 42')).stdout).toMatch(/frames=\(2 3\)[^]*parts=\(2 2\)/);
  });
});
