// The command on a sequence of 200 frames at 64 samples: the time outside rendering, and the memory. An argument such
// as smoke_####.vdb replaces the built-in smoke, which is written out as files first.
import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { length } from '../src/base/vector.ts';
import { generateVolume } from '../src/volume/built-in/index.ts';
import { toDense } from '../src/volume/voxels.ts';
import { median } from './error.ts';

const COMMAND = join(import.meta.dirname, '../dist/cli/main.js');
const FRAMES = 200;
/** Making a frame takes longer than rendering it, so the files repeat after this many. */
const DISTINCT = 20;
const SIZE = '128x72';

interface Stats {
  readonly adapter: string;
  readonly renderSeconds: number;
  readonly frames: readonly { readonly memoryBytes: number }[];
}

async function writeSmoke(folder: string): Promise<string> {
  const path = (frame: number) => join(folder, `smoke_${frame}.nrrd`);
  for (let frame = 1; frame <= FRAMES; frame++) {
    if (frame > DISTINCT) {
      copyFileSync(path(frame - DISTINCT), path(frame));
      continue;
    }
    const [grid] = (await generateVolume({ name: 'smoke', seed: 1, resolution: 96, time: frame / 24 })).grids;
    const { size, values, indexToWorld } = grid.layout === 'dense' ? grid : toDense(grid);
    const fields = [`sizes: ${size.join(' ')}`, `spacings: ${indexToWorld.axes.map(length).join(' ')}`];
    const header = ['NRRD0004', 'type: float', 'dimension: 3', 'encoding: raw', 'endian: little', ...fields, '\n'];
    writeFileSync(path(frame), Buffer.concat([Buffer.from(header.join('\n')), Buffer.from(values.buffer)]));
  }
  const volume = { source: { type: 'file', path: 'smoke_%d.nrrd' }, medium: { scattering: 20, absorption: 5 } };
  writeFileSync(join(folder, 'smoke.json'), JSON.stringify({ volumes: [volume] }));
  return join(folder, 'smoke.json');
}

export async function run([pattern]: string[]): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'tyndall-bench-'));
  try {
    const [input, statsPath] = [pattern ?? (await writeSmoke(folder)), join(folder, 'stats.json')];
    const flags = ['--samples=64', `--size=${SIZE}`, '--quiet', `--stats=${statsPath}`];
    const start = performance.now();
    execFileSync(process.execPath, [COMMAND, 'render', input, '--output', join(folder, 'out_####.png'), ...flags]);
    const seconds = (performance.now() - start) / 1000;
    const { adapter, renderSeconds, frames } = JSON.parse(readFileSync(statsPath, 'utf8')) as Stats;
    const megabytes = [0, 1, 2, 3].map((quarter) => {
      const [first, end] = [quarter, quarter + 1].map((each) => (each * frames.length) / 4);
      return Math.round(median(frames.slice(first, end).map(({ memoryBytes }) => memoryBytes)) / 1e6);
    });
    console.log(`A sequence of ${frames.length} frames of ${SIZE} at 64 samples, on ${adapter}`);
    console.table({
      'The whole process, s': seconds.toFixed(1),
      'Rendering, s': renderSeconds.toFixed(1),
      'Outside rendering (goal: under 10%)': `${(100 * (1 - renderSeconds / seconds)).toFixed(1)}%`,
      'Median memory in each quarter, MB': megabytes.join(', '),
    });
  } finally {
    rmSync(folder, { recursive: true });
  }
}
