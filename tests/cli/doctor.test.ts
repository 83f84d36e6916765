import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { version } from '../../package.json';
import { folderWith } from './command.ts';

const hook = (name) => `--import ${pathToFileURL(join(import.meta.dirname, name))}`;
const on = (faults) => ({ env: { TEST_SYSTEM: JSON.stringify(faults), NODE_OPTIONS: hook('system-faults.mjs') } });
const failing = (fault) => ({ env: { TEST_FAULT: fault, NODE_OPTIONS: hook('faults.mjs') } });
const DOCTOR = 'doctor --time 0.1 --quiet';

test('a sound device passes, and nothing is sent or written', async () => {
  const { run, path } = folderWith();
  const { status, stdout, stderr } = await run(DOCTOR, on({ offline: true }));
  expect([status, stderr, readdirSync(path('.'))]).toEqual([0, '', []]);
  expect(stdout).toContain(`Tyndall ${version} self-check\nAll 11 checks passed\n`);
  expect(stdout.match(/^pass /gm)).toHaveLength(11);
  for (const line of [/^Node +v\d/m, /^Adapter +\w/m, /^maxBufferSize +\d+ of \d+$/m, /wait +[\d.]+ ms$/m])
    expect(stdout).toMatch(line);
  expect(stdout).toMatch(/speed +[1-9][\d,.]* (million )?paths\/s$/m);
});

test('a wrong result fails, as does a step that throws, and the rest still run', async () => {
  const { status, stdout } = await folderWith().run(DOCTOR, failing('bad driver'));
  expect(stdout).toMatch(/^FAIL {2}Ray marching +the mean RGB is 0.3\d+ .*within 2% of 0.500 0.300 0.150$/m);
  expect(stdout).toMatch(/^FAIL {2}Rasterised slices +no rasteriser$/m);
  expect(stdout).toMatch(/^pass {2}Path tracing speed/m);
  expect(stdout).toContain(`\n${stdout.match(/^FAIL /gm).length} of 11 checks failed\n`);
  expect(status).toBe(1);
});

test('a lost device fails one step only', async () => {
  const { status, stdout } = await folderWith().run(DOCTOR, failing('lost once'));
  expect(stdout.match(/^FAIL .*/gm)).toEqual([expect.stringContaining('the GPU device was lost')]);
  expect(status).toBe(1);
});

test('without a device, the report says why', async () => {
  const { status, stdout } = await folderWith().run(DOCTOR, on({ devices: 99 }));
  expect(stdout).toMatch(/No check could run\n\nFAIL {2}Opening a device .*gave no device[^]*\nNode /);
  expect(status).toBe(1);
});
