// The command, built as it is shipped, and a folder to run it in.
import { spawn } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { build } from 'vite';
import { afterAll } from 'vitest';
import { decodePfm } from '../../src/formats/images/pfm.ts';

export const ROOT = join(import.meta.dirname, '../..');

/** Under the project, where the bundle finds its dependencies. */
export async function built(mode) {
  mkdirSync(join(ROOT, 'dist'), { recursive: true });
  const outDir = mkdtempSync(join(ROOT, 'dist', 'test-'));
  afterAll(() => rmSync(outDir, { recursive: true }));
  await build({ root: ROOT, mode, logLevel: 'error', build: { outDir } });
  return outDir;
}

export const BUILD = await built('cli');
const scratch = mkdtempSync(join(tmpdir(), 'tyndall-test-'));
afterAll(() => rmSync(scratch, { recursive: true }));

/** `files` maps paths to bytes, text, or an object to write as JSON. */
export function folderWith(files = {}) {
  const folder = mkdtempSync(join(scratch, 'case-'));
  const path = (name) => join(folder, name);
  const write = (name, data, options?) => {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(
      path(name),
      typeof data === 'string' || ArrayBuffer.isView(data) ? data : JSON.stringify(data),
      options,
    );
  };
  for (const [name, data] of Object.entries(files)) write(name, data);

  /** `words` is a list, or text to split at spaces. `before` goes between the shell and Node. */
  const start = (words, { env = {}, before = [], script = join(BUILD, 'main.js') } = {}) => {
    const [program, ...rest] = [...before, process.execPath, script, ...(words.split?.(' ') ?? words)];
    const child = spawn(program, rest, { cwd: folder, env: { ...process.env, ...env } });
    const output = { stdout: '', stderr: '' };
    for (const name of ['stdout', 'stderr']) child[name].on('data', (text) => (output[name] += text));
    const ended = new Promise((resolve) =>
      child.on('close', (status) => resolve({ status, ...output, said: output.stderr.trim().split('\n').at(-1) })),
    );
    const until = async (name) => {
      while (!existsSync(path(name)) && child.exitCode === null) await sleep(2);
    };
    return { child, ended, until };
  };
  const run = (...given) => start(...given).ended;
  const succeed = async (...given) => {
    const result = await run(...given);
    if (result.status !== 0) throw new Error(`exit ${result.status}: ${result.stderr}`);
    return result;
  };
  const read = (name) => readFileSync(path(name));
  const json = (name) => JSON.parse(read(name).toString());
  return { path, write, start, run, succeed, read, json, picture: (name) => decodePfm(read(name)) };
}
