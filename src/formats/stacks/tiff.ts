// A TIFF of many pages, or a folder of TIFFs of one page each.
import { axisAligned } from '../../base/affine.ts';
import { InputError } from '../../base/errors.ts';
import type { DenseGrid, Volume } from '../../volume/grid.ts';
import type { ReadOptions, Series, SeriesFinder } from '../format.ts';
import { restOf } from '../inflate.ts';
import { checkLimit } from '../limits.ts';
import { naming } from '../naming.ts';
import { commonFolder } from '../paths.ts';
import { channelNotes, checkedBytes, chosenTimePoint, fieldGrid, productOf, volumeOf } from '../voxels.ts';
import { stackPictures, stacksAmong, type Picture } from './stack.ts';
import { describeStack, type StackDescription } from './tiff-description.ts';
import { readPages, type TiffPage } from './tiff-directory.ts';
import { pictureOf } from './tiff-pixels.ts';

const THUMBNAIL_OR_MASK = 0b101;

/** The pages that are slices, with those that ImageJ left unlisted. */
function slicePages(all: readonly TiffPage[], { images = 1 }: StackDescription): TiffPage[] {
  const pages = all.filter(({ tags }, i) => i === 0 || !((tags.subfileType?.[0] ?? 0) & THUMBNAIL_OR_MASK));
  const [{ tags }] = pages;
  if (pages.length > 1 || images <= 1 || (tags.compression?.[0] ?? 1) !== 1) return pages;
  checkLimit('files', images);
  const { width, height, type, channels } = pictureOf(pages[0]);
  const bytes = checkedBytes({ size: [width, height, 1], type, channels });
  return Array.from({ length: images }, (_, i) => {
    const stripOffsets = Float64Array.of((tags.stripOffsets?.[0] ?? 0) + i * bytes);
    return { ...pages[0], tags: { ...tags, stripOffsets, stripBytes: undefined, rowsPerStrip: undefined } };
  });
}

async function readStack(pages: readonly TiffPage[], about: StackDescription, options: ReadOptions): Promise<Volume> {
  const sizes = about.axes?.map(({ size }) => size) ?? [];
  const described = sizes.every(Number.isInteger) && productOf(sizes) === pages.length;
  const axes = (described && about.axes) || [{ name: 'Z', size: pages.length }];
  const sizeOf = (name: string): number => axes.find((axis) => axis.name === name)?.size ?? 1;
  const strideOf = (name: string): number =>
    productOf(
      axes
        .slice(
          0,
          axes.findIndex((axis) => axis.name === name),
        )
        .map(({ size }) => size),
    );
  const [channels, depth, timePoints] = [...'CZT'].map(sizeOf);
  if (channels * depth * timePoints !== pages.length) throw new InputError('its description does not fit its pages');
  checkLimit('grids', channels);
  const start = chosenTimePoint(timePoints, options) * strideOf('T');

  const grids: DenseGrid[] = [];
  const notes: string[] = [];
  for (let channel = 0; channel < channels; channel++) {
    const pictures: Picture[] = [];
    for (let z = 0; z < depth; z++) {
      const page = pages[start + channel * strideOf('C') + z * strideOf('Z')];
      pictures.push(await naming(page.file.name, async () => pictureOf(page)));
    }
    checkLimit(
      'bytes',
      channels * checkedBytes({ ...pictures[0], size: [pictures[0].width, pictures[0].height, depth] }),
    );
    const stack = await stackPictures(pictures, options);
    const name = about.channelNames?.[channel] ?? (channels > 1 ? `channel ${channel + 1}` : 'values');
    grids.push(fieldGrid({ ...stack, ...about.scaling, name, indexToWorld: axisAligned(about.spacing) }));
    notes.push(...channelNotes(pictures[0].channels));
  }
  return volumeOf('tiff', grids, { notes, timePoints });
}

export const findTiffSeries: SeriesFinder = async (files, options) => {
  const root = commonFolder(files.map(({ name }) => name));
  const opened: { name: string; pages: TiffPage[]; about: StackDescription }[] = [];
  for (const file of files)
    await naming(file.name, async () => {
      const all = await readPages(await restOf(file, 0), options);
      const about = describeStack(all[0]);
      opened.push({ name: file.name, pages: slicePages(all, about), about });
    });
  const seriesOf = (name: string, pages: TiffPage[], about: StackDescription): Series => ({
    name,
    slices: pages.length,
    read: (chosen) => readStack(pages, about, chosen),
  });
  return [
    ...opened
      .filter(({ pages }) => pages.length > 1)
      .map((one) => seriesOf(one.name.slice(root.length), one.pages, one.about)),
    ...stacksAmong(opened.filter(({ pages }) => pages.length === 1)).map(([name, slices]) =>
      seriesOf(
        name,
        slices.map(({ pages }) => pages[0]),
        { ...slices[0].about, axes: undefined },
      ),
    ),
  ];
};
