// TIFFs of many pages, and folders of TIFFs that hold one slice each.
import { axisAligned } from '../../base/affine.ts';
import { groupBy } from '../../base/group-by.ts';
import { decodeText } from '../../base/text.ts';
import type { Volume } from '../../volume/grid.ts';
import { sizeAlong } from '../axes.ts';
import type { InputFile, ReadOptions, Series, SeriesFinder } from '../format.ts';
import { restOf } from '../inflate.ts';
import { checkLimit } from '../limits.ts';
import { naming } from '../naming.ts';
import { baseName, commonFolder, folderOf, normalizePath } from '../paths.ts';
import { volumeOf } from '../voxels.ts';
import { stacksAmong } from './file-names.ts';
import { imageJImage } from './imagej.ts';
import { lsmImage } from './lsm.ts';
import { metaMorphImage } from './metamorph.ts';
import { filesNamedIn, isOme, omeImages, parseOme } from './ome.ts';
import { shapedImages, shapeIn } from './shaped.ts';
import { readStack } from './stack.ts';
import { descriptionOf, isSlice, readPages, type TiffPage } from './tiff-directory.ts';
import { hasDepthInPage, plainImages, withDepth, type TiffImage } from './tiff-layout.ts';
import { pictureOf } from './tiff-pixels.ts';

/** Up to this many unnamed channels in each file of a folder are believed. */
const FEW_CHANNELS = 4;

/** The files that were given. One that another's OME-XML names is part of that one's images. */
class Folder {
  readonly claimed = new Set<InputFile>();
  readonly #byPath: Map<string, InputFile>;
  readonly #options: ReadOptions;
  readonly root: string;

  constructor(files: readonly InputFile[], options: ReadOptions) {
    this.#byPath = new Map(files.map((file) => [normalizePath(file.name), file]));
    this.#options = options;
    this.root = commonFolder(files.map(({ name }) => name));
  }

  pagesOf(file: InputFile, described = true): Promise<TiffPage[]> {
    return naming(file.name, async () => readPages(await restOf(file, 0), this.#options, described));
  }

  #beside(file: InputFile, name: string): InputFile | undefined {
    return this.#byPath.get(normalizePath(folderOf(file.name) + name));
  }

  /** The XML of a set may be in another of its TIFFs, or in a text file. */
  async #metadataOf(file: InputFile, name: string): Promise<{ holder: InputFile; text: string }> {
    const tiff = this.#beside(file, name);
    if (tiff) return { holder: tiff, text: descriptionOf((await this.pagesOf(tiff))[0]) };
    const path = folderOf(file.name).slice(this.root.length) + baseName(name);
    const companion = /\.(ome|xml)$/i.test(name) ? await this.#options.companion?.(path) : undefined;
    checkLimit('headerBytes', companion?.size ?? 0);
    return { holder: file, text: companion ? decodeText(await companion.read()) : '' };
  }

  async omeImages(file: InputFile, pages: readonly TiffPage[]): Promise<TiffImage[]> {
    let [holder, document] = [file, parseOme(descriptionOf(pages[0]))];
    if (document.metadataFile) {
      const found = await this.#metadataOf(file, document.metadataFile);
      [holder, document] = [found.holder, parseOme(found.text)];
    }
    const names = filesNamedIn(document);
    const isRenamed = names.length === 1 && document.images.every(({ blocks }) => blocks.every((block) => block.file));
    const opened = new Map<string | undefined, readonly TiffPage[]>();
    for (const name of [undefined, ...names]) {
      const member = name === undefined ? holder : (this.#beside(file, name) ?? (isRenamed ? file : undefined));
      if (!member || (member !== file && this.claimed.has(member))) continue;
      opened.set(name, member === file ? pages : await this.pagesOf(member, false));
      this.claimed.add(member);
    }
    return omeImages(document, (name) => opened.get(name) ?? []);
  }
}

async function imagesIn(file: InputFile, folder: Folder, isAlone: boolean): Promise<TiffImage[]> {
  const all = await folder.pagesOf(file);
  const [pages, text] = [all.filter(isSlice), descriptionOf(all[0])];
  if (all[0].tags.lsmInfo) return [await lsmImage(all)];
  if (all[0].tags.uic2) return [await metaMorphImage(pages)];
  const described = isOme(text) && !text.startsWith('ImageJ=') ? await folder.omeImages(file, all) : [];
  if (described.length > 0) return described;
  if (text.startsWith('ImageJ=')) return [imageJImage(text, pages)];
  return shapeIn(pages[0]) ? shapedImages(pages, isAlone) : plainImages(pages);
}

/** Whether an image is one slice, perhaps in several channels, and so may be stacked with those of other files. */
function isFlat(image: TiffImage): boolean {
  const { pages, axes, trueChannels } = image;
  return (
    !hasDepthInPage(image) &&
    sizeAlong(axes, 'channel') === pages.length &&
    (trueChannels || pages.length <= FEW_CHANNELS)
  );
}

async function readImage(image: TiffImage, options: ReadOptions): Promise<Volume> {
  const { pages, spacing, values, lengthUnit, notes = [] } = image;
  const stack = { ...image, names: pages.map(({ file }) => file.name), open: (i: number) => pictureOf(pages[i]) };
  const contents = await readStack(stack, { ...values, indexToWorld: axisAligned(spacing) }, options);
  const facts = { ...contents, notes: [...notes, ...contents.notes], ...(lengthUnit && { lengthUnit }) };
  return volumeOf('tiff', contents.grids, facts);
}

const seriesOf = (name: string, image: TiffImage): Series => ({
  name,
  slices: image.pages.length * (image.pages[0].tags.depth?.[0] ?? 1),
  read: (options) => readImage(withDepth(image), options),
});

export const findTiffSeries: SeriesFinder = async (files, options) => {
  const folder = new Folder(files, options);
  const series: Series[] = [];
  const slices: { name: string; image: TiffImage }[] = [];
  for (const file of files) {
    if (folder.claimed.has(file)) continue;
    const images = await naming(file.name, () => imagesIn(file, folder, files.length === 1));
    const name = file.name.slice(folder.root.length);
    if (images.length === 1 && isFlat(images[0])) slices.push({ name: file.name, image: images[0] });
    else if (images.length === 1) series.push(seriesOf(name, images[0]));
    else
      for (const [i, image] of images.entries())
        series.push(seriesOf(`${name}: ${image.name ?? `image ${i + 1}`}`, image));
  }
  const alike = groupBy(slices, ({ image }) => String(image.pages.length)).values();
  for (const { name, files: members, axes, ambiguity } of [...alike].flatMap(stacksAmong)) {
    const [{ image }] = members;
    const pages = members.flatMap((member) => member.image.pages);
    const inFile = image.axes.filter(({ role }) => role === 'channel');
    series.push(
      seriesOf(name, {
        ...image,
        pages,
        axes: [...inFile, ...axes],
        ambiguity,
        trueChannels: image.trueChannels || members.length > 1,
      }),
    );
  }
  return series;
};
