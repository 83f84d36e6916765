// How the cost of loading grows with a file's size, and what it costs to refuse the same file cut off.
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readdirSync, renameSync, rmSync, statSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { pythonWith } from '../python.ts';
import { measureByTurns, round } from './measure.ts';

const CASES = [
  { title: 'HDF5, gzip', file: 'chunks.h5', side: 320, module: 'h5py' },
  { title: 'NetCDF 3', file: 'classic.nc', side: 320, module: 'netCDF4' },
  { title: 'NetCDF 4, uneven levels', file: 'levels.nc', side: 320, module: 'netCDF4' },
  { title: 'Zarr, Blosc', file: 'chunks.zarr', side: 320, module: 'zarr' },
  { title: 'MGZ', file: 'scan.mgz', side: 320, module: 'nibabel' },
  { title: 'FITS', file: 'cube.fits', side: 320, module: 'astropy' },
  { title: 'Gaussian cube', file: 'density.cube', side: 200, module: 'numpy' },
  { title: 'OpenDX', file: 'density.dx', side: 200, module: 'numpy' },
  { title: 'NumPy, bzip2', file: 'array.npy.bz2', side: 256, module: 'numpy' },
  { title: 'VTK, rectilinear', file: 'grid.vtr', side: 256, module: 'vtk' },
  { title: 'VTK, curvilinear', file: 'grid.vts', side: 160, module: 'vtk' },
  { title: 'VTK, parallel image', file: 'whole.pvti', side: 256, module: 'vtk' },
];

/** Each is in a folder of its own, since some are many files. */
function cachedFolder(cache: string, python: string, file: string, side: number): string {
  const [folder, partial] = [join(cache, `${side}-${file}-files`), join(cache, 'partial')];
  if (existsSync(folder)) return folder;
  rmSync(partial, { recursive: true, force: true });
  mkdirSync(partial);
  execFileSync(python, ['-B', join(import.meta.dirname, 'write.py'), join(partial, file), String(side)]);
  renameSync(partial, folder);
  return folder;
}

/** A copy whose largest file lacks its last tenth. */
function cutCopy(folder: string, copy: string): string {
  rmSync(copy, { recursive: true, force: true });
  cpSync(folder, copy, { recursive: true });
  const [{ path, size }] = readdirSync(copy, { recursive: true, encoding: 'utf8' })
    .map((name) => ({ path: join(copy, name), found: statSync(join(copy, name)) }))
    .flatMap(({ path, found }) => (found.isFile() ? { path, size: found.size } : []))
    .sort((a, b) => b.size - a.size);
  truncateSync(path, Math.floor(0.9 * size));
  return copy;
}

export function measureGrowth(loader: string, cache: string, scratch: string, wanted: string): void {
  const rows: Record<string, object> = {};
  for (const { title, file, side, module } of CASES.filter(({ file }) => file.includes(wanted))) {
    const python = pythonWith(module);
    if (!python) {
      console.log(`Skipped "${title}": Python has no ${module}.`);
      continue;
    }
    const folders = [side, Math.round(side / Math.cbrt(10))].map((n) => cachedFolder(cache, python, file, n));
    folders.push(cutCopy(folders[0], join(scratch, 'cut')));
    const [large, tenth, cut] = measureByTurns(folders.map((folder) => [process.execPath, loader, join(folder, file)]));
    if (large.refusal || !cut.refusal) throw new Error(`${title}: ${large.refusal ?? 'a cut-off file was accepted'}`);
    rows[title] = {
      'million values': round(side ** 3 / 1e6),
      'CPU s': round(large.cpuSeconds),
      'added MB': round(large.addedBytes / 1e6),
      'CPU for 10× (≤ 10)': round(large.cpuSeconds / tenth.cpuSeconds),
      'memory for 10× (≤ 10)': round(large.addedBytes / tenth.addedBytes),
      'cut off: CPU s': round(cut.cpuSeconds),
      'cut off: MB': round(cut.addedBytes / 1e6),
    };
  }
  console.log('Growth with size; memory is the peak above that of the process before it loads.');
  console.table(rows);
}
