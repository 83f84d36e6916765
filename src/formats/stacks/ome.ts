// OME-TIFF: XML that lists images, and for each plane of these the file and the page that hold it.
import { InputError } from '../../base/errors.ts';
import { eachAxis } from '../../base/vector.ts';
import type { ChannelDisplay } from '../../volume/grid.ts';
import type { Axis } from '../axes.ts';
import { colourOfBytes, wavelength } from '../channel-display.ts';
import { checkLimit } from '../limits.ts';
import { withStrides } from '../strided.ts';
import { lengthRatio } from '../units.ts';
import { productOf } from '../voxels.ts';
import { parseAttributes } from '../vtk/xml-tree.ts';
import type { TiffPage } from './tiff-directory.ts';
import { positive, type TiffImage } from './tiff-layout.ts';

type Attributes = ReadonlyMap<string, string>;

interface OmeImage {
  readonly name?: string;
  pixels: Attributes;
  readonly channels: Attributes[];
  /** `file` is absent where the planes are in the file that holds the XML. */
  readonly blocks: { readonly attributes: Attributes; file?: string }[];
}

export interface OmeDocument {
  readonly images: readonly OmeImage[];
  /** The file that holds the XML, if this one has only pixels. */
  readonly metadataFile?: string;
}

const TAG =
  /<(?:\w+:)?(OME|Image|Pixels|Channel|TiffData|UUID|BinaryOnly)(?=[\s/>])((?:"[^"<]*"|'[^'<]*'|[^<>"'])*)>([^<]*)/g;
const ROLES = { z: 'z', c: 'channel', t: 'time' } as const;

export const isOme = (text: string): boolean => /<(\w+:)?OME\b/.test(text);

export function parseOme(text: string): OmeDocument {
  const images: OmeImage[] = [];
  let [uuid, metadataFile]: (string | undefined)[] = [];
  for (const [, element, inside, content] of text.matchAll(TAG)) {
    const [attributes, image] = [parseAttributes(inside), images.at(-1)];
    const block = image?.blocks.at(-1);
    if (element === 'OME') uuid = attributes.get('uuid');
    else if (element === 'BinaryOnly') metadataFile = attributes.get('metadatafile');
    else if (element === 'Image')
      checkLimit('files', images.push({ name: attributes.get('name'), pixels: new Map(), channels: [], blocks: [] }));
    else if (element === 'Pixels' && image) image.pixels = attributes;
    else if (element === 'Channel') image?.channels.push(attributes);
    else if (element === 'TiffData') image?.blocks.push({ attributes });
    // A file that was renamed still knows itself by its UUID.
    else if (element === 'UUID' && block && content.trim() !== uuid) block.file = attributes.get('filename');
  }
  return { images, metadataFile };
}

export const filesNamedIn = ({ images }: OmeDocument): string[] => [
  ...new Set(images.flatMap(({ blocks }) => blocks.flatMap(({ file }) => file ?? []))),
];

/** The pages of a file that the XML names, or of the one that holds it; none if it was not given. */
export type PagesOf = (file?: string) => readonly TiffPage[];

const TRANSMITTED = /^(Transmitted|Brightfield|Phase|DIC|HoffmanModulation|ObliqueIllumination)$/i;

function displayOf(channel: Attributes): ChannelDisplay {
  const nanometres = (name: string) =>
    wavelength(Number(channel.get(name)) * lengthRatio(channel.get(`${name}unit`) ?? 'nm', 'nm'));
  // A signed 32-bit number, with red in its highest byte and alpha in its lowest.
  const rgba = Number(channel.get('color') || NaN);
  const [emission, excitation] = ['emissionwavelength', 'excitationwavelength'].map(nanometres);
  const method = channel.get('contrastmethod') ?? channel.get('illuminationtype');
  return {
    colour: Number.isInteger(rgba) ? colourOfBytes([24, 16, 8].map((shift) => (rgba >>> shift) & 255)) : undefined,
    emission,
    excitation,
    transmitted: TRANSMITTED.test(method ?? '') || undefined,
  };
}

function axesOf({ pixels, channels }: OmeImage, { tags }: TiffPage): (Axis & { letter: string })[] {
  const named = [...(pixels.get('dimensionorder') ?? '').toLowerCase().slice(2)];
  const order = (named.toSorted().join('') === 'ctz' ? named : [...'zct']) as (keyof typeof ROLES)[];
  return order.map((letter) => {
    const size = Math.floor(positive(pixels.get(`size${letter}`)));
    if (letter !== 'c') return { letter, role: ROLES[letter], size };
    // SizeC counts the samples of a pixel too, though not every writer knows.
    const planes = size / positive(tags.samplesPerPixel?.[0]);
    const labels = channels.map((channel) => channel.get('name'));
    const displays = channels.map(displayOf);
    return { letter, role: 'channel', size: Number.isInteger(planes) ? planes : size, labels, displays };
  });
}

/** The page of each plane that is at hand, by the plane's number. With no TiffData, pages follow on from `next`. */
function planesOf(image: OmeImage, axes: ReturnType<typeof axesOf>, pagesOf: PagesOf, next: number) {
  const total = productOf(axes.map(({ size }) => size));
  const planes = new Map<number, TiffPage>();
  const following = {
    attributes: new Map([
      ['ifd', `${next}`],
      ['planecount', `${total}`],
    ]),
    file: undefined,
  };
  let listed = 0;
  for (const { attributes, file } of image.blocks.length > 0 ? image.blocks : [following]) {
    const whole = (name: string, fallback = 0): number => Math.floor(positive(attributes.get(name), fallback));
    const first = withStrides(axes).reduce((sum, { letter, stride }) => sum + stride * whole(`first${letter}`), 0);
    const count = attributes.has('planecount')
      ? whole('planecount')
      : whole('numplanes', attributes.has('ifd') ? 1 : total);
    const pages = pagesOf(file).slice(whole('ifd'), whole('ifd') + Math.max(0, Math.min(count, total - first)));
    checkLimit('files', (listed += pages.length));
    pages.forEach((page, i) => planes.set(first + i, page));
  }
  return planes;
}

/** The steps along each axis that have planes, less a last step of the slowest that is not whole. */
function presentPart(
  axes: readonly Axis[],
  planes: ReadonlyMap<number, TiffPage>,
): Pick<TiffImage, 'axes' | 'pages'> | undefined {
  const strided = withStrides(axes);
  const numbers = [...planes.keys()].sort((a, b) => a - b);
  const steps = strided.map(({ size, stride }) =>
    [...new Set(numbers.map((n) => Math.floor(n / stride) % size))].sort((a, b) => a - b),
  );
  const slowest = steps.findLastIndex(({ length }) => length > 1);
  const count = (): number => productOf(steps.map(({ length }) => length));
  if (count() > numbers.length) steps[slowest].pop();
  const kept = numbers.filter(
    (n) => slowest < 0 || Math.floor(n / strided[slowest].stride) % axes[slowest].size <= (steps[slowest].at(-1) ?? 0),
  );
  if (kept.length !== count()) return undefined;
  return {
    axes: axes.map(({ role, labels, displays }, i) => ({
      role,
      size: steps[i].length,
      labels: labels && steps[i].map((step) => labels[step]),
      displays: displays && steps[i].map((step) => displays[step]),
    })),
    pages: kept.flatMap((n) => planes.get(n) ?? []),
  };
}

function measuresOf({ pixels }: OmeImage): Pick<TiffImage, 'spacing' | 'lengthUnit'> {
  const given = [...'xyz'].map((axis) =>
    positive(Number(pixels.get(`physicalsize${axis}`)) * lengthRatio(pixels.get(`physicalsize${axis}unit`), 'µm'), 0),
  );
  return { spacing: eachAxis((i) => given[i] || given[0] || 1), lengthUnit: given[0] ? 'µm' : undefined };
}

export function omeImages({ images }: OmeDocument, pagesOf: PagesOf): TiffImage[] {
  const found: TiffImage[] = [];
  let [next, listed] = [0, 0];
  for (const image of images) {
    const sample = (image.blocks.length > 0 ? image.blocks : [{ attributes: undefined, file: undefined }])
      .map(({ attributes, file }) => pagesOf(file).at(attributes ? positive(attributes.get('ifd'), 0) : next))
      .find(Boolean);
    if (!sample) continue;
    const axes = axesOf(image, sample);
    const [declared, planes] = [productOf(axes.map(({ size }) => size)), planesOf(image, axes, pagesOf, next)];
    checkLimit('files', (listed += planes.size));
    next += planes.size;
    if (planes.size === 0) continue;
    const part = presentPart(axes, planes);
    if (!part)
      throw new InputError(`its image has ${declared} planes, and the ${planes.size} at hand make no whole volume`);
    const elsewhere = image.blocks.some(({ file }) => pagesOf(file).length === 0)
      ? ' Open its folder to see them all.'
      : '';
    const notes =
      part.pages.length < declared
        ? [`The image has ${declared} planes, of which ${part.pages.length} were found whole.${elsewhere}`]
        : [];
    const trueChannels = image.channels.some((channel) => channel.has('name'));
    found.push({ name: image.name, ...part, ...measuresOf(image), trueChannels, notes });
  }
  return found;
}
