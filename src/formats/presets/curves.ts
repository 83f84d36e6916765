// VTK's curves, which bend between their nodes, as rows between which straight lines will do.
import { eachAxis } from '../../base/vector.ts';
import { linearToSrgb, srgbToLinear } from '../../optics/srgb.ts';
import type { ColourBlend, Mix } from './colour-spaces.ts';

/** The midpoint and sharpness shape the segment that starts here. */
export interface CurveNode {
  readonly x: number;
  readonly y: readonly number[];
  readonly midpoint: number;
  readonly sharpness: number;
}

/** A value, then what it maps to. */
type Row = readonly number[];

/** About one level of an eight-bit display. */
const COLOUR_TOLERANCE = 0.004;
const OPACITY_TOLERANCE = 0.001;
const SAMPLES = 256;
/** The fraction of a segment that a jump takes, so that no two rows have one value. */
const JUMP = 1e-5;

const clamp = (y: number): number => Math.min(Math.max(y, 0), 1);

function mixAt(fraction: number, { midpoint, sharpness }: CurveNode): Mix {
  const s = fraction < midpoint ? (0.5 * fraction) / midpoint : 0.5 + (0.5 * (fraction - midpoint)) / (1 - midpoint);
  let weight = s;
  if (sharpness > 0.99) weight = Number(s >= 0.5);
  else if (sharpness >= 0.01) {
    // A Hermite curve whose ends flatten, over a parameter that is squeezed toward the midpoint.
    const squeezed = 0.5 * (2 * Math.min(s, 1 - s)) ** (1 + 10 * sharpness);
    const t = s < 0.5 ? squeezed : 1 - squeezed;
    weight = t * t * (3 - 2 * t) + (1 - sharpness) * t * (1 - t) * (1 - 2 * t);
  }
  return (from, to) => from + weight * (to - from);
}

/** Douglas and Peucker's simplification: the rows after the first that are needed to stay within the tolerance. */
function simplify(rows: readonly Row[], error: (exact: number, straight: number) => number): Row[] {
  const [first, last] = [rows[0], rows[rows.length - 1]];
  let [worst, at] = [1, 0];
  for (let i = 1; i < rows.length - 1; i++) {
    const fraction = (rows[i][0] - first[0]) / (last[0] - first[0]);
    for (let k = 1; k < first.length; k++) {
      const miss = error(rows[i][k], first[k] + fraction * (last[k] - first[k]));
      if (miss > worst) [worst, at] = [miss, i];
    }
  }
  return at ? [...simplify(rows.slice(0, at + 1), error), ...simplify(rows.slice(at), error)] : [last];
}

function flatten(
  given: readonly CurveNode[],
  valueAt: (from: CurveNode, to: CurveNode, mix: Mix) => Row,
  error: (exact: number, straight: number) => number,
): Row[] {
  const nodes = given.toSorted((a, b) => a.x - b.x);
  const rowOf = (node: CurveNode): Row => [node.x, ...valueAt(node, node, (y) => y)];
  // A table of many colours needs few samples between each pair, unless it bends there.
  const samplesFrom = ({ sharpness }: CurveNode): number =>
    Math.max(2, Math.min(SAMPLES, Math.floor(((sharpness > 0 ? 16 : 2) * SAMPLES) / nodes.length)));
  const segments = nodes.slice(1).flatMap((to, i) => {
    const from = { ...nodes[i], midpoint: Math.min(Math.max(nodes[i].midpoint, 2 * JUMP), 1 - JUMP) };
    if (from.x === to.x) return [rowOf(to)];
    const samples = samplesFrom(from);
    const even = Array.from({ length: samples - 1 }, (_, n) => (n + 1) / samples);
    const jumps = [JUMP, from.midpoint, ...(from.sharpness > 0.99 ? [from.midpoint - JUMP] : [])];
    const inner = [...new Set([...jumps, ...even])]
      .sort((a, b) => a - b)
      .map((fraction) => [from.x + fraction * (to.x - from.x), ...valueAt(from, to, mixAt(fraction, from))]);
    return simplify([rowOf(from), ...inner, rowOf(to)], error);
  });
  return [rowOf(nodes[0]), ...segments];
}

export function opacityRows(nodes: readonly CurveNode[]): [number, number][] {
  const rows = flatten(
    nodes,
    (from, to, mix) => [clamp(mix(from.y[0], to.y[0]))],
    (exact, straight) => Math.abs(exact - straight) / OPACITY_TOLERANCE,
  );
  return rows.map(([x, alpha]) => [x, alpha]);
}

/** The nodes are in sRGB and the rows in linear light, so even a straight segment needs rows along it. */
export function colourRows(nodes: readonly CurveNode[], blend: ColourBlend): [number, number, number, number][] {
  const colourOf = ({ y }: CurveNode): [number, number, number] => eachAxis((i) => clamp(y[i]));
  const rows = flatten(
    nodes,
    (from, to, mix) =>
      (from === to ? colourOf(from) : blend(colourOf(from), colourOf(to), mix)).map((c) => srgbToLinear(clamp(c))),
    (exact, straight) => Math.abs(linearToSrgb(exact) - linearToSrgb(straight)) / COLOUR_TOLERANCE,
  );
  return rows.map(([x, r, g, b]) => [x, r, g, b]);
}
