// The role of each axis of an NRRD, from its kind and its place in space.
import { SPACE, type Axes, type Axis } from '../axes.ts';
import type { NrrdHeader } from './header.ts';

const OTHER_KIND = /^(time|list|stub|scalar)$/;
const COLOUR_KIND = /^(rgba?|3|4)-color$/;
/** Their numbers differ in nature, as a tensor's confidence does from its entries, and have no magnitude. */
const CHANNEL_KIND = /^(hsv|xyz)-color$|masked/;
const VECTOR_KIND = /vector|normal|gradient|matrix|^(point|complex|quaternion)$/;
/** ITK and 3D Slicer call the axis of a diffusion scan or a multi-volume a vector. */
const SEQUENCE_KEY = /^(DWMRI_|MultiVolume\.)/i;

/** Any other word, a misspelt one too, leaves the axis free to be space. */
const saysNothing = (kind = ''): boolean =>
  ![OTHER_KIND, COLOUR_KIND, CHANNEL_KIND, VECTOR_KIND].some((known) => known.test(kind));

/** The first three axes that run through space. */
function spatialAxes(header: NrrdHeader, sizes: readonly number[]): number[] {
  const directions = header.vectors('space directions', sizes.length);
  const kinds = header.words('kinds');
  const spacings = header.numbers('spacings', sizes.length);
  const all = sizes.map((_, axis) => axis);
  if (directions?.some(Boolean)) {
    const placed = all.filter((axis) => directions[axis]);
    return (placed.length > 3 ? placed.filter((axis) => directions[axis]?.slice(0, 3).some(Boolean)) : placed).slice(
      0,
      3,
    );
  }
  let axes = all.filter((axis) => saysNothing(kinds[axis]));
  if (axes.length < 3 && kinds.includes('time')) axes = all.filter((i) => axes.includes(i) || kinds[i] === 'time');
  const spaced = axes.filter((axis) => !Number.isNaN(spacings?.[axis]));
  if (axes.length > 3 && spaced.length >= 3) axes = spaced;
  // With nothing else to go by, a short first axis holds the components of a voxel.
  return axes.length > 3 && sizes[axes[0]] <= 4 && sizes[axes[3]] > 4 ? axes.slice(1, 4) : axes.slice(0, 3);
}

export function axesOf(header: NrrdHeader, sizes: readonly number[]): Axes {
  const spatial = spatialAxes(header, sizes);
  const kinds = sizes.map((_, i) => header.words('kinds')[i] ?? 'none');
  const isSequence = header.keys.some((key) => SEQUENCE_KEY.test(key));
  const isGuess = (i: number): boolean => !spatial.includes(i) && sizes[i] > 1 && saysNothing(kinds[i]) && !isSequence;
  const axes = sizes.map((size, i): Axis => {
    if (spatial.includes(i)) return { role: SPACE[spatial.indexOf(i)], size };
    if (COLOUR_KIND.test(kinds[i])) return { role: 'component', size, meaning: 'colour' };
    if (CHANNEL_KIND.test(kinds[i])) return { role: 'channel', size, isQuantities: true };
    const isVector = VECTOR_KIND.test(kinds[i]) ? !isSequence : isGuess(i) && i === 0 && size <= 4;
    return { role: isVector ? 'component' : 'time', size };
  });
  const guessed = sizes.findIndex((_, i) => isGuess(i));
  return { axes, ...(guessed >= 0 && { ambiguity: 'The header\'s "kinds" do not say what lies beside space' }) };
}
