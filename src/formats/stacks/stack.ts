// Pictures as a volume. Row 0 is y = 0.
import { InputError } from '../../base/errors.ts';
import type { VoxelArray } from '../../volume/grid.ts';
import { chosenAxes, sizeAlong, type Axes, type Axis } from '../axes.ts';
import type { ReadOptions } from '../format.ts';
import { checkLimit } from '../limits.ts';
import { naming } from '../naming.ts';
import { channelNames, readArray, type ArrayContents, type GridFacts, type Selection } from '../stored-array.ts';
import { gather, offsetOf, withStrides } from '../strided.ts';
import { areGrey, isWanted } from '../vectors.ts';
import { channelNotes, checkedBytes, mergeChannels, newValuesLike, productOf, type StoredType } from '../voxels.ts';

export interface Picture {
  /** Of the file that holds it. */
  readonly name: string;
  readonly width: number;
  readonly height: number;
  /** A TIFF page may be a volume. */
  readonly depth?: number;
  readonly type: StoredType;
  /** Numbers in a pixel. They are a colour, or grey and alpha, or else channels. */
  readonly samples: number;
  readonly isColour: boolean;
  /** Whether the file keeps each sample in a plane of its own. */
  readonly planar?: boolean;
  /** A pixel's samples lie together. */
  decode(): Promise<VoxelArray>;
}

export type Dimension = 'samples' | 'width' | 'height' | 'depth';

/** `axes` count through the pictures. */
export interface Stack extends Axes {
  /** The roles within a picture, where they are not the usual ones. */
  readonly within?: Partial<Record<Dimension, Omit<Axis, 'size'>>>;
  readonly names: readonly string[];
  open(index: number): Picture | Promise<Picture>;
}

/** Those longer than 1, in the order of the file, fastest first. */
export function dimensionsOf(picture: Picture): Dimension[] {
  const space = ['width', 'height', 'depth'] as const;
  return (picture.planar ? [...space, 'samples' as const] : ['samples' as const, ...space]).filter(
    (dimension) => (picture[dimension] ?? 1) > 1,
  );
}

function usualRole(dimension: Dimension, { isColour }: Picture): Omit<Axis, 'size'> {
  if (dimension === 'samples') return isColour ? { role: 'component', meaning: 'colour' } : { role: 'channel' };
  return { role: ({ width: 'x', height: 'y', depth: 'z' } as const)[dimension] };
}

const asColour = ({ samples }: Picture) => ({ count: samples, meaning: 'colour' }) as const;

/** Without alpha. A stack may mix grey pictures with coloured ones. */
function asRgb(pixels: VoxelArray, { samples }: Picture): VoxelArray {
  const components = { size: 3, stride: samples < 3 ? 0 : 1 };
  return gather(pixels, [components, { size: pixels.length / samples, stride: samples }]);
}

function shapeOf({ width, height, depth = 1, type, samples }: Picture, inGrey: boolean): string {
  const sides = [width, height, ...(depth > 1 ? [depth] : [])].join(' × ');
  return `${sides} of ${samples > 1 && !inGrey ? `${samples} × ` : ''}${type}`;
}

/** Which of the axes' steps are selected: where they start, and the axes that are taken whole. */
function selected<T extends { stride: number }>(axes: readonly T[], selection: Selection): [start: number, whole: T[]] {
  const start = axes.reduce((sum, { stride }, i) => sum + stride * (selection[i] ?? 0), 0);
  return [start, axes.filter((_, i) => selection[i] === undefined)];
}

export async function readStack(stack: Stack, facts: GridFacts, options: ReadOptions): Promise<ArrayContents> {
  const open = (index: number): Promise<Picture> => naming(stack.names[index], async () => stack.open(index));
  const first = await open(0);
  const dimensions = dimensionsOf(first);
  const inner = dimensions.map((name): Axis => ({
    ...(stack.within?.[name] ?? usualRole(name, first)),
    size: first[name] ?? 1,
  }));
  const outer = stack.axes.filter(({ size }) => size !== 1);
  const taken = chosenAxes({ axes: [...inner, ...outer], ambiguity: stack.ambiguity }, options);

  // Colours turn grey picture by picture, so that the whole stack is held in colour only if that is asked for.
  const samplesAt = dimensions.indexOf('samples');
  const inGrey = samplesAt < 0 || taken.axes[samplesAt].meaning === 'colour';
  const hasColour = inGrey && first.samples >= 3;
  const name = stack.axes.find(({ role, size }) => role === 'channel' && size === 1)?.labels?.[0];
  checkLimit('grids', sizeAlong(taken.axes, 'channel'));
  const inColour = hasColour && channelNames(taken.axes, name).some((each) => isWanted(each, options));
  const samples = inColour ? 3 : inGrey ? 1 : first.samples;
  const axes = taken.axes.map((axis, i) => (i === samplesAt ? { ...axis, size: samples } : axis));
  const strides = {
    samples: 1,
    width: samples,
    height: samples * first.width,
    depth: samples * first.width * first.height,
  };
  const withinPicture = dimensions.map((name, i) => ({ size: axes[i].size, stride: strides[name] }));
  const separateChannels = !axes.slice(0, inner.length).some(({ role }) => role === 'channel');
  const passes = separateChannels ? sizeAlong(axes, 'channel') : 1;
  let [done, isGrey] = [0, hasColour && !inColour];

  async function read(selection: Selection): Promise<VoxelArray> {
    const [firstValue, valueAxes] = selected(withinPicture, selection);
    const [firstPicture, pictureAxes] = selected(withStrides(outer), selection.slice(inner.length));
    const pictures: Picture[] = [];
    for (let i = 0; i < productOf(pictureAxes.map(({ size }) => size)); i++) {
      const picture = await open(firstPicture + offsetOf(pictureAxes, i));
      const [own, wanted] = [shapeOf(picture, inGrey && picture.isColour), shapeOf(first, inGrey)];
      await naming(picture.name, async () => {
        checkedBytes({ ...picture, size: [picture.width, picture.height, picture.depth ?? 1] });
        if (own !== wanted && shapeOf(picture, false) !== shapeOf(first, false))
          throw new InputError(`this slice is ${own}, but the first is ${wanted}`);
      });
      pictures.push(picture);
    }
    let values: VoxelArray = new Uint8Array();
    for (const [i, picture] of pictures.entries()) {
      options.signal?.throwIfAborted();
      const pixels = await naming(picture.name, () => picture.decode());
      isGrey &&= areGrey(pixels, picture.samples);
      const kept = inColour ? asRgb(pixels, picture) : inGrey ? mergeChannels(pixels, asColour(picture)) : pixels;
      const part = gather(kept, valueAxes, firstValue);
      if (pictures.length === 1) return part;
      // Memory is taken only once a picture has proved to be as large as declared.
      if (i === 0) values = newValuesLike(part, part.length * pictures.length);
      values.set(part, i * part.length);
      options.onProgress?.(done++ / (passes * pictures.length));
    }
    return values;
  }

  const array = { ...taken, axes, type: first.type, separateChannels, read };
  const contents = await readArray(array, { ...facts, name }, { ...options, axes: undefined });
  if (!hasColour || inColour) return contents;
  const vectors = contents.grids.map((grid) => ({
    name: grid.name,
    kind: 'colour' as const,
    ...(isGrey && { isGrey }),
  }));
  return { ...contents, vectors, notes: [...contents.notes, ...channelNotes(asColour(first))] };
}
