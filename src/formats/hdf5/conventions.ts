// Programs that place their arrays by attributes, and not by coordinates.
import { listIn, numberIn, objectIn, textIn } from '../zarr/json.ts';
import { numbersOf, textOf, type Dimension, type HasAttributes } from '../variables/variable.ts';

const NAMES = ['x', 'y', 'z'];

type Parents = (levelsUp: number) => HasAttributes;

function parsed(json: string | undefined): unknown {
  try {
    return JSON.parse(json ?? 'null');
  } catch {
    return undefined;
  }
}

/** ilastik and VIGRA: a letter for each axis, slowest first, and its step where that is known. */
function byAxisTags(dimensions: readonly Dimension[], own: HasAttributes): Dimension[] | undefined {
  const tags = listIn(objectIn(parsed(textOf(own, 'axistags'))).axes).map(objectIn);
  const keys = tags.map(({ key }) => textIn(key) ?? '?').reverse();
  if (keys.length !== dimensions.length || !keys.every((key) => /^[xyzct]$/.test(key))) return undefined;
  const steps = numbersOf(own, 'element_size_um');
  const space = keys.flatMap((key, i) => (NAMES.includes(key) ? i : []));
  return dimensions.map((dimension, i) => {
    const inMicrometres = steps?.length === 3 && space.includes(i) ? steps[2 - space.indexOf(i)] : undefined;
    const step = inMicrometres ?? numberIn(tags.at(-1 - i)?.resolution);
    const even = step ? { first: 0, step, ...(inMicrometres && { unit: 'µm' }) } : undefined;
    return { ...dimension, name: keys[i], even };
  });
}

/** Fiji and ilastik: the size of a voxel, slowest axis first. */
function byElementSize(dimensions: readonly Dimension[], own: HasAttributes): Dimension[] | undefined {
  const steps = numbersOf(own, 'element_size_um');
  if (steps?.length !== 3) return undefined;
  const skipped = Number(dimensions.length > 3 && dimensions[0].size <= 4);
  return dimensions.map((dimension, i) =>
    NAMES[i - skipped]
      ? { ...dimension, name: NAMES[i - skipped], even: { first: 0, step: steps[2 + skipped - i], unit: 'µm' } }
      : dimension,
  );
}

/** VTKHDF's images: /VTKHDF has the geometry, and holds PointData and CellData. */
function asVtkImage(dimensions: readonly Dimension[], path: string, parents: Parents): Dimension[] | undefined {
  const [, per] = /^VTKHDF\/(Point|Cell)Data\/[^/]+$/.exec(path) ?? [];
  const [origin, spacing, extent] = ['Origin', 'Spacing', 'WholeExtent'].map(
    (key) => per && numbersOf(parents(2), key),
  );
  if (!origin || !spacing || !extent) return undefined;
  const inCells = Number(per === 'Cell');
  const fitsFrom = (first: number) =>
    NAMES.every((_, i) => dimensions[first + i]?.size === extent[2 * i + 1] - extent[2 * i] + 1 - inCells);
  const skipped = Number(!fitsFrom(0));
  return dimensions.map(({ size }, place) => {
    const i = place - skipped;
    if (!NAMES[i]) return { size, name: i < 0 ? 'component' : 'time' };
    const first = origin[i] + spacing[i] * (extent[2 * i] + inCells / 2);
    return { size, name: NAMES[i], even: { first, step: spacing[i] } };
  });
}

/** openPMD's meshes: a scalar record has the geometry itself, and a vector's components take it from their group. */
function asOpenPmdMesh(dimensions: readonly Dimension[], parents: Parents): Dimension[] | undefined {
  const record = [0, 1].map(parents).find((each) => numbersOf(each, 'gridSpacing')?.length === dimensions.length);
  const [spacing, offset, toMetres] = ['gridSpacing', 'gridGlobalOffset', 'gridUnitSI'].map((key) =>
    numbersOf(record, key),
  );
  const [labels, within] = [record?.attribute('axisLabels'), numbersOf(parents(0), 'position')];
  if (!spacing) return undefined;
  return dimensions.map(({ size }, place) => {
    const i = dimensions.length - 1 - place;
    const scale = toMetres?.[i] ?? toMetres?.[0] ?? 1;
    const first = scale * ((offset?.[i] ?? 0) + spacing[i] * (within?.[i] ?? 0));
    return { size, name: labels?.[i]?.toString(), even: { first, step: scale * spacing[i], unit: toMetres && 'm' } };
  });
}

/** `parents(0)` is the dataset itself. */
export const placedByAttributes = (dimensions: readonly Dimension[], path: string, parents: Parents) =>
  byAxisTags(dimensions, parents(0)) ??
  byElementSize(dimensions, parents(0)) ??
  asVtkImage(dimensions, path, parents) ??
  asOpenPmdMesh(dimensions, parents) ??
  dimensions;
