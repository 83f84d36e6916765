// Time and memory to load large files, beside nibabel and pyopenvdb, which also write them; then how they grow in
// the other formats. An argument keeps only the cases whose file names contain it.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build } from 'vite';
import { measureGrowth } from './load/growth.ts';
import { measureByTurns, round } from './load/measure.ts';
import { pythonWith } from './python.ts';

const CASES = [
  { title: 'NIfTI, 512³ int16', file: 'scan.nii', side: 512, peer: 'nibabel' },
  { title: 'NIfTI, 512³ int16, gzip', file: 'scan.nii.gz', side: 512, peer: 'nibabel' },
  { title: 'VDB, float, Blosc', file: 'float.vdb', side: 464, peer: 'pyopenvdb' },
  { title: 'VDB, half, Blosc', file: 'half.vdb', side: 464, peer: 'pyopenvdb' },
];

const CACHE = join(tmpdir(), 'tyndall-bench-load');
const PEER = join(import.meta.dirname, 'load', 'peer.py');

function cachedInput(python: string, file: string, side: number): string {
  const [path, partial] = [join(CACHE, `${side}-${file}`), join(CACHE, `partial-${file}`)];
  if (existsSync(path)) return path;
  execFileSync(python, [PEER, 'write', partial, String(side)]);
  renameSync(partial, path);
  return path;
}

async function buildLoader(outDir: string): Promise<string> {
  const output = { entryFileNames: 'load.mjs', chunkFileNames: '[name]-[hash].mjs' };
  await build({
    configFile: false,
    publicDir: false,
    logLevel: 'error',
    ssr: { noExternal: true },
    build: { ssr: join(import.meta.dirname, 'load', 'tyndall.ts'), outDir, rolldownOptions: { output } },
  });
  return join(outDir, output.entryFileNames);
}

export async function run(args: string[]): Promise<void> {
  mkdirSync(CACHE, { recursive: true });
  const folder = mkdtempSync(join(tmpdir(), 'tyndall-loader-'));
  const rows: Record<string, object> = {};
  try {
    const loader = await buildLoader(folder);
    for (const { title, file, side, peer } of CASES.filter(({ file }) => file.includes(args[0] ?? ''))) {
      const python = pythonWith(peer);
      if (!python) {
        console.log(`Skipped "${title}": Python has no ${peer}.`);
        continue;
      }
      const [large, tenth] = [side, Math.round(side / Math.cbrt(10))].map((n) => cachedInput(python, file, n));
      const [theirs, ours, oursOnTenth] = measureByTurns([
        [python, PEER, 'load', large],
        [process.execPath, loader, large],
        [process.execPath, loader, tenth],
      ]);
      if (ours.refusal) throw new Error(ours.refusal);
      rows[title] = {
        'million voxels': round(theirs.voxels / 1e6),
        'Tyndall s': round(ours.seconds),
        'peer s': round(theirs.seconds),
        'time ÷ peer (≤ 2)': round(ours.seconds / theirs.seconds),
        'peak ÷ decoded (< 2.5)': round(ours.peakBytes / ours.decodedBytes),
        'time for 10× (≈ 10)': round(ours.seconds / oursOnTenth.seconds),
      };
    }
    console.log('Loading beside nibabel and pyopenvdb; the peak is that of the whole process.');
    console.table(rows);
    measureGrowth(loader, CACHE, folder, args[0] ?? '');
  } finally {
    rmSync(folder, { recursive: true });
  }
}
