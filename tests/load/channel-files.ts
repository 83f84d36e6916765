// The files of tests/fixtures/volumes/make_channels.py, in a folder.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { unzipSync } from 'fflate';
import { afterAll } from 'vitest';
import { sceneOfVolume } from '../../src/library/scene-files.ts';
import { SequenceLoader } from '../../src/load/sequence.ts';
import { DiskHost } from '../../src/node/disk-host.ts';
import { fixture } from '../formats/fixtures.ts';

export const FILES = unzipSync(fixture('volumes/channels.zip'));
export const folder = mkdtempSync(join(tmpdir(), 'tyndall-test-'));
afterAll(() => rmSync(folder, { recursive: true }));

export function write(name, bytes) {
  mkdirSync(dirname(join(folder, name)), { recursive: true });
  writeFileSync(join(folder, name), bytes);
}
for (const [name, bytes] of Object.entries(FILES)) write(name, bytes);

export const newLoader = () => new SequenceLoader(new DiskHost(folder));
export const openBare = (path) => newLoader().load(sceneOfVolume(path));
