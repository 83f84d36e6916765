// Gaussian cube files: a header, a list of atoms, and values as text, with the last of the header's axes fastest.
import { InputError } from '../base/errors.ts';
import { eachAxis, type Vec3 } from '../base/vector.ts';
import { spaceThenTime, type Axis } from './axes.ts';
import { fileFromBytes, type VolumeReader } from './format.ts';
import { checkLimit } from './limits.ts';
import { arrayInMemory, readArray } from './stored-array.ts';
import { lineEndOf, narrowed, parseNumbers, parseTextValues, readTextHeader } from './text-header.ts';
import { checkSizes, productOf, volumeOf } from './voxels.ts';

const TITLE_LINES = 2;

/** A count and a vector, and perhaps more. */
function countAndVector(lines: readonly string[], index: number): { count: number; vector: Vec3; more: number[] } {
  const [count, ...rest] = parseNumbers(`line ${index + 1}`, lines[index] ?? '');
  if (!Number.isInteger(count) || rest.length < 3)
    throw new InputError(`line ${index + 1} is not a count and three numbers, as in a Gaussian cube file`);
  return { count, vector: eachAxis((i) => rest[i]), more: rest.slice(3) };
}

function skipLines(bytes: Uint8Array, start: number, count: number): number {
  let at = start;
  for (let i = 0, ending = lineEndOf(bytes); i < count; i++) {
    at = bytes.indexOf(ending, at) + 1;
    if (at === 0) throw new InputError(`it is cut off in its list of ${count} atoms`);
  }
  return at;
}

/** After the atoms of a file of orbitals: how many there are, and the number of each. */
function readOrbitals(bytes: Uint8Array, start: number): { labels: string[]; end: number } {
  const { values, end } = parseTextValues(bytes, start, 1, 'int32');
  checkSizes([values[0]]);
  checkLimit('grids', values[0]);
  const numbers = parseTextValues(bytes, end, values[0], 'int32');
  return { labels: Array.from(numbers.values, (number) => `orbital ${number}`), end: numbers.end };
}

export const readCube: VolumeReader = async (file, options) => {
  const bytes = narrowed(await file.read());
  let read = 0;
  const { lines, end } = await readTextHeader(fileFromBytes(file.name, bytes), () => ++read === TITLE_LINES + 4);
  const atoms = countAndVector(lines, TITLE_LINES);
  const [x, y, z] = [3, 2, 1].map((line) => countAndVector(lines, TITLE_LINES + line));
  const afterAtoms = skipLines(bytes, end, Math.abs(atoms.count));
  const orbitals = atoms.count < 0 ? readOrbitals(bytes, afterAtoms) : undefined;
  const channel: Axis = {
    role: 'channel',
    isQuantities: true,
    size: orbitals?.labels.length ?? (atoms.more[0] || 1),
    labels: orbitals?.labels,
  };
  const axes = [channel, ...spaceThenTime([x, y, z].map(({ count }) => Math.abs(count)))];
  const count = productOf(axes.map(({ size }) => size));
  const array = arrayInMemory(
    axes,
    'float32',
    () => parseTextValues(bytes, orbitals?.end ?? afterAtoms, count, 'float32').values,
  );
  const indexToWorld = { origin: atoms.vector, axes: [x.vector, y.vector, z.vector] as const };
  const { grids, ...contents } = await readArray(array, { indexToWorld }, options);
  // A negative count on the first axis means ångströms.
  return volumeOf('cube', grids, { ...contents, lengthUnit: z.count < 0 ? 'Å' : 'bohr' });
};
