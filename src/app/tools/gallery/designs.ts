// Makes up transfer functions: afresh from a histogram, or as variations of one.
import type { Vec3 } from '../../../base/vector.ts';
import { COLOUR_MAPS, colourMapRows, type ColourMapName } from '../../../optics/colour-maps.ts';
import { fromHex } from '../../../optics/srgb.ts';
import {
  colourAt,
  opacityAt,
  remapTransfer,
  type ColourRow,
  type OpacityRow,
  type Transfer,
} from '../../../optics/transfer-function.ts';
import { windowOf } from '../../../optics/transfer-window.ts';
import type { Grid } from '../../../volume/grid.ts';
import { histogram } from '../../../volume/histogram.ts';
import { clusterMeans } from '../../../volume/segmentation/k-means.ts';
import { valueIn, widened } from '../numbers.ts';
import { roundedTransfer } from '../transfer/editing.ts';

export type Random = () => number;

/** Park and Miller's generator: the same gallery for the same clicks. */
export function seededRandom(seed: number): Random {
  let state = 1 + ((seed * 2654435761) % 2147483646);
  return () => (state = (state * 48271) % 2147483647) / 2147483647;
}

/** A stretch of values that is worth showing: a material, or the boundary between two. */
export interface Band {
  readonly value: number;
  readonly reach: number;
}

/** What designs are made from. */
export interface DesignInputs {
  /** Ascending, never none. */
  readonly bands: readonly Band[];
  /** The commonest value, which has to stay clear. */
  readonly background: number;
  readonly unitDistance: number;
}

export function designInputsOf(grid: Grid, unitDistance: number): DesignInputs {
  const counted = histogram(grid);
  const { min, max } = widened(counted);
  const commonest = valueIn(
    counted,
    (counted.counts.indexOf(Math.max(...counted.counts)) + 0.5) / counted.counts.length,
  );
  const background = grid.layout === 'sparse' ? grid.background : commonest;
  const bands = [2, 3, 4, 6].flatMap((count) =>
    clusterMeans(grid, count).flatMap((mean, i, means) => {
      if (i === 0) return [];
      const gap = mean - means[i - 1];
      return [means[i - 1], mean - gap / 2, mean].map((value) => ({ value, reach: gap / 4 }));
    }),
  );
  const clear = bands
    .filter(({ value, reach }) => Math.abs(value - background) > 1.5 * reach)
    .sort((a, b) => a.value - b.value);
  return {
    bands: clear.length > 0 ? clear : [{ value: (min + max) / 2, reach: (max - min) / 4 }],
    background,
    unitDistance,
  };
}

/** From the outermost layer to the innermost. */
const PALETTES = [
  '#e8a584 #c9402f #fff3dc',
  '#5aa7e6 #f2a04a #fff0c8',
  '#3fc1b0 #e86a5a #ffe9d0',
  '#9a7be0 #ee7fb0 #ffe27a',
  '#7fc46a #e3c94f #f07a3c',
  '#dfe8f5 #6fa8e8 #e5533d',
  '#f0c674 #58b8a0 #8fd0ff',
  '#e5605a #f0b07a #a8e0d8',
].map((line) => line.split(' ').map(fromHex));

const oneOf = <T>(random: Random, items: readonly T[]): T => items[Math.floor(random() * items.length)];

/** Even on a logarithmic scale. */
const between = (random: Random, low: number, high: number): number => low * (high / low) ** random();

const byValue = (a: readonly number[], b: readonly number[]) => a[0] - b[0];

/** Adds a peak of opacity, in its own colour, and leaves the other values as they are. */
function withLayer(transfer: Transfer, { value, reach }: Band, alpha: number, colour: Vec3): Transfer {
  const feet = [value - reach, value + reach];
  const outside = ([at]: readonly number[]) => Math.abs(at - value) > 1.1 * reach;
  const opacity = [...transfer.opacity.filter(outside), ...feet.map((at): OpacityRow => [at, opacityAt(transfer, at)])];
  const color = [
    ...transfer.color.filter(outside),
    ...feet.map((at): ColourRow => [at, ...(opacityAt(transfer, at) > 0 ? colourAt(transfer, at) : colour)]),
  ];
  opacity.push([value, alpha]);
  color.push([value, ...colour]);
  return { ...transfer, opacity: opacity.sort(byValue), color: color.sort(byValue) };
}

/** Bands that lie between the background and a value, and so wrap what has that value. */
const wrapping = ({ bands, background }: DesignInputs, limit: number): Band[] =>
  bands.filter(
    ({ value, reach }) => value - reach > Math.min(background, limit) && value + reach < Math.max(background, limit),
  );

/** Up to three faint layers, through which the inside shows. */
function glassDesign({ bands, unitDistance }: DesignInputs, random: Random): Transfer {
  const palette = oneOf(random, PALETTES);
  const clear: Transfer = { color: [], opacity: [[bands[0].value - bands[0].reach, 0]], unitDistance };
  const chosen = palette.map(() => oneOf(random, bands)).sort((a, b) => a.value - b.value);
  const faintest = between(random, 0.008, 0.05);
  return chosen.reduce((design, band, i) => withLayer(design, band, faintest * 2 ** i, palette[i]), clear);
}

/** A solid core, inside up to two translucent layers. */
function coreDesign(inputs: DesignInputs, random: Random): Transfer {
  const { value, reach } = oneOf(random, inputs.bands);
  const [outer, middle, inner] = oneOf(random, PALETTES);
  const inward = value > inputs.background ? reach : -reach;
  const [edge, deep] = oneOf(random, [
    [middle, inner],
    [outer, middle],
    [inner, inner],
  ]);
  const rows: [number, Vec3, number][] = [
    [value - inward, edge, 0],
    [value + 0.3 * inward, edge, random() < 0.3 ? between(random, 0.01, 0.05) : between(random, 0.3, 0.8)],
    [value + 3 * inward, deep, between(random, 0.2, 0.9)],
  ];
  let design: Transfer = {
    color: rows.map(([at, colour]): ColourRow => [at, ...colour]).sort(byValue),
    opacity: rows.map(([at, , alpha]): OpacityRow => [at, alpha]).sort(byValue),
    unitDistance: inputs.unitDistance,
  };
  let limit = value - inward;
  for (const colour of [edge === outer ? inner : outer, middle]) {
    const band = oneOf(random, wrapping(inputs, limit)) as Band | undefined;
    if (!band || random() < 0.3) break;
    design = withLayer(design, band, between(random, 0.02, 0.15), colour);
    limit = band.value - Math.sign(inward) * band.reach;
  }
  return design;
}

export const freshDesign = (inputs: DesignInputs, random: Random): Transfer =>
  roundedTransfer((random() < 0.35 ? glassDesign : coreDesign)(inputs, random), 7);

type Mutation = (parent: Transfer, random: Random, inputs: DesignInputs) => Transfer;

const shift: Mutation = (parent, random) => {
  const [low, high] = windowOf(parent);
  const start = low + (high - low) * (0.45 * random() - 0.12);
  return remapTransfer(parent, [low, high], [start, start + (high - low) * between(random, 0.7, 1.4)]);
};

const fade: Mutation = (parent, random) => {
  const gain = between(random, 0.03, 4);
  const faded = (alpha: number) => 1 - (1 - Math.min(alpha, 0.99)) ** gain;
  return { ...parent, opacity: parent.opacity.map(([value, alpha]) => [value, faded(alpha)]) };
};

const recolour: Mutation = (parent, random) => {
  const [low, high] = windowOf(parent);
  const map = oneOf(random, Object.keys(COLOUR_MAPS) as ColourMapName[]);
  // The dark end of a map is put below the window, where it would not be seen.
  if (random() < 0.3) return { ...parent, color: colourMapRows(map, [low - (high - low) / 2, high]) };
  return { ...parent, color: oneOf(random, PALETTES).map((colour, i) => [low + ((high - low) * i) / 2.5, ...colour]) };
};

const addLayer: Mutation = (parent, random, inputs) =>
  withLayer(parent, oneOf(random, inputs.bands), between(random, 0.03, 0.4), oneOf(random, PALETTES.flat()));

/** Clears the values on the background's side of some band. */
const peel: Mutation = (parent, random, { bands, background }) => {
  const { value } = oneOf(random, bands);
  const inner = parent.opacity.filter(([at]) => (at - value) * (value - background) > 0);
  return inner.some(([, alpha]) => alpha > 0)
    ? { ...parent, opacity: [...inner, [value, 0] as OpacityRow].sort(byValue) }
    : parent;
};

/** A child that differs from its parent in one or two ways. */
export function variationOf(parent: Transfer, inputs: DesignInputs, random: Random): Transfer {
  const mutate = (design: Transfer) => oneOf(random, [shift, fade, recolour, addLayer, peel])(design, random, inputs);
  return roundedTransfer(random() < 0.5 ? mutate(parent) : mutate(mutate(parent)), 7);
}
