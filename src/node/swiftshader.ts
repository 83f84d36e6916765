// SwiftShader, a Vulkan driver that runs on the CPU, for a Linux machine that has nothing but Node and npm.
import { existsSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { rename } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { constants } from 'node:os';
import { dirname, join } from 'node:path';
import { brotliDecompressSync } from 'node:zlib';
import { inCache } from './cache.ts';
import { retryWhileLocked } from './retry.ts';

const MANIFEST = 'vk_swiftshader_icd.json';
const LOADER = 'libvulkan.so.1';
const WANTED = [MANIFEST, LOADER, 'libvk_swiftshader.so'];
const BROWSER_FOLDERS = ['/usr/lib/chromium', '/usr/lib64/chromium-browser', '/opt/google/chrome'];
const TAR_BLOCK = 512;
const RTLD_NODELETE = 0x1000;

function packedArchive(): string | undefined {
  if (process.arch !== 'x64') return undefined;
  try {
    return join(dirname(createRequire(import.meta.url).resolve('@sparticuz/chromium')), '../../bin/swiftshader.tar.br');
  } catch {
    return undefined;
  }
}

function unpack(archive: string, folder: string): void {
  const tar = brotliDecompressSync(readFileSync(archive));
  for (let at = 0; at < tar.length && tar[at] !== 0;) {
    const [name] = tar.toString('latin1', at, at + 100).split('\0');
    const size = parseInt(tar.toString('latin1', at + 124, at + 136), 8);
    at += TAR_BLOCK;
    if (WANTED.includes(name)) writeFileSync(join(folder, name), tar.subarray(at, at + size), { flush: true });
    at += Math.ceil(size / TAR_BLOCK) * TAR_BLOCK;
  }
}

const isComplete = (folder: string): boolean => WANTED.every((name) => existsSync(join(folder, name)));

/** Unpacks beside its place and renames, because many tasks of one job may start at once. */
async function cachedIn(parent: string, archive: string): Promise<string> {
  const folder = join(parent, `swiftshader-${statSync(archive).size}`);
  if (isComplete(folder)) return folder;
  rmSync(folder, { recursive: true, force: true });
  const draft = mkdtempSync(`${folder}.`);
  try {
    unpack(archive, draft);
    await retryWhileLocked(() => rename(draft, folder));
  } catch (fault) {
    rmSync(draft, { recursive: true, force: true });
    if (!isComplete(folder)) throw fault;
  }
  return folder;
}

async function unpackedFolder(): Promise<string | undefined> {
  const archive = packedArchive();
  return archive && inCache((parent) => cachedIn(parent, archive));
}

/**
 * Dawn opens the Vulkan loader by name, and the search path is fixed when a process starts. But a library that is in
 * memory already is found by its name, and this one stays there although Node refuses it as an addon.
 */
function preload(library: string): void {
  try {
    process.dlopen({ exports: {} }, library, constants.dlopen.RTLD_LAZY | RTLD_NODELETE);
  } catch {
    // Expected.
  }
}

/** Makes SwiftShader ready to load, and returns the path of its manifest. */
export async function prepareSwiftShader(): Promise<string | undefined> {
  if (process.platform !== 'linux') return undefined;
  const folder = (await unpackedFolder()) ?? BROWSER_FOLDERS.find((each) => existsSync(join(each, MANIFEST)));
  if (!folder) return undefined;
  preload(join(folder, LOADER));
  return join(folder, MANIFEST);
}
