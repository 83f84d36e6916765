import { InputError, quote } from '../base/errors.ts';
import { sceneOfVolume } from '../library/scene-files.ts';
import type { Grid, Volume } from '../volume/grid.ts';
import { gridStatistics } from '../volume/statistics.ts';
import { readVolumeAt } from '../node/disk-host.ts';
import { withFlags, type Flags } from './flags.ts';
import { isSceneFile } from '../node/open-scene.ts';
import { counted, plain, Terminal } from './terminal.ts';

function figuresOf(grid: Grid) {
  const { min, max, sum, centroid } = gridStatistics(grid);
  return { min, max, sum, centroid };
}

function describeGrid(grid: Grid) {
  const { size, spacing, missing } = gridStatistics(grid);
  const { name, kind, layout, unit } = grid;
  return { name, size, spacing, ...figuresOf(grid), missing, kind, layout, unit };
}

/** Scripts compare these figures with other readers', which return padding and undeclared fill values as numbers. */
function describeAsRead(grid: Grid) {
  if (grid.layout === 'sparse' || !grid.fill || grid.fill.kind === 'declared') return describeGrid(grid);
  return { ...describeGrid(grid), ...figuresOf({ ...grid, fill: undefined }), valid: figuresOf(grid) };
}

const suffix = (unit?: string): string => (unit ? ` ${unit}` : '');
const rounded = (value: number): number => Number(value.toPrecision(6));

function asText(path: string, { format, grids, vectors = [], timePoints, series, lengthUnit }: Volume): string[] {
  const frames = timePoints > 1 ? `, ${timePoints} time points` : '';
  return [
    `${path}: ${format}, ${counted(grids.length, 'grid')}${frames}`,
    ...(series?.names.map((name, i) => `  series ${i}: ${name}${i === series.chosen ? ' (shown)' : ''}`) ?? []),
    ...grids
      .map(describeGrid)
      .flatMap(({ name, size, spacing, min, max, sum, centroid, missing, kind, layout, unit }) => [
        '',
        `${name} (${layout} ${kind})`,
        `  size      ${size.join(' × ')}`,
        `  spacing   ${spacing.map(rounded).join(' × ')}${suffix(lengthUnit)}`,
        `  values    ${rounded(min)} to ${rounded(max)}${suffix(unit)}, sum ${rounded(sum)}`,
        `  centroid  ${centroid.map(rounded).join(', ')}`,
        ...(missing > 0 ? [`  missing   ${counted(missing, 'voxel')}`] : []),
      ]),
    ...vectors.flatMap(({ name, kind, velocityScale }) => [
      '',
      `${name} (${kind})`,
      ...(velocityScale ? [`  scale     ${rounded(velocityScale)} makes world units a second`] : []),
    ]),
  ];
}

export async function info(path: string, flags: Flags): Promise<void> {
  if (await isSceneFile(path)) throw new InputError(`${quote(path)} is a scene; give info one of its volumes`);
  const [{ source }] = withFlags(sceneOfVolume(path), flags).volumes;
  const { volume } = await readVolumeAt(path, source.type === 'file' ? source : {});
  const { format, timePoints, series, lengthUnit, notes } = volume;
  const vectors = volume.vectors?.map(({ name, kind, velocityScale }) => ({ name, kind, velocityScale }));
  new Terminal().note(notes);
  const lines = flags.json
    ? [
        JSON.stringify({
          format,
          grids: volume.grids.map(describeAsRead),
          vectors,
          timePoints,
          series,
          lengthUnit,
          notes,
        }),
      ]
    : asText(path, volume).map(plain);
  process.stdout.write(`${lines.join('\n')}\n`);
}
