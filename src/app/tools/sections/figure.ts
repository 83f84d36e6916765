// A section as an image of any size.
import type { DisplayImage } from '../../../base/image.ts';
import { length } from '../../../base/vector.ts';
import type { Figure } from '../../../figure/figure.ts';
import type { Refinement } from '../../../volume/pyramid-tiles.ts';
import { pointOnSection, type SectionPlane } from '../../../volume/segmentation/section.ts';
import type { Task } from '../../../volume/segmentation/task.ts';
import { poleLetter } from '../axes.ts';
import { MEASUREMENT_COLOUR, type Mark } from '../measure/marks.ts';
import type { SelectedVolume } from '../selected-volume.ts';
import { SectionCutter } from './cuts.ts';
import type { SectionLayer } from './layers.ts';
import type { Orientation } from './layout.ts';
import { sectionPixels } from './pixels.ts';

const PIXELS_AT_ONCE = 2 ** 17;
/** A label's outline is a pixel thick for each so many of the image's shorter side. */
const SIDE_PER_OUTLINE_PIXEL = 400;

/** In strips, since the samples take four times the memory of the pixels. What has no value is black, as on the page. */
export function* sectionImage(
  layers: readonly SectionLayer[],
  plane: SectionPlane,
  refinement?: Refinement,
): Task<DisplayImage> {
  const { width, height } = plane;
  const pixels = new Uint8ClampedArray(4 * width * height);
  const outline = Math.max(1, Math.round(Math.min(width, height) / SIDE_PER_OUTLINE_PIXEL));
  const rows = Math.max(8 * outline, Math.ceil(PIXELS_AT_ONCE / width / Math.max(1, layers.length)));
  for (let top = 0; top < height; top += rows) {
    const count = Math.min(rows, height - top);
    // With rows to spare, so that no outline is drawn where two strips meet.
    const strip = { ...plane, height: count + 2 * outline, centre: pointOnSection(plane, width / 2, top + count / 2) };
    const part = sectionPixels(new SectionCutter().cut(layers, strip, refinement), strip, outline);
    for (let alpha = 3; alpha < part.length; alpha += 4) part[alpha] = 255;
    pixels.set(part.subarray(4 * width * outline, 4 * width * (outline + count)), 4 * width * top);
    yield (top + count) / height;
  }
  return { width, height, pixels };
}

export interface Annotations {
  readonly hasScaleBar: boolean;
  readonly hasLetters: boolean;
  readonly marks: readonly Mark[];
}

export function sectionFigure(
  { volume, lengthUnit }: SelectedVolume,
  { right, up }: Orientation,
  plane: SectionPlane,
  { hasScaleBar, hasLetters, marks }: Annotations,
): Figure {
  const { width, height } = plane;
  const letters = [
    { text: poleLetter(volume.anatomical, ...up), x: width / 2, y: 0 },
    { text: poleLetter(volume.anatomical, up[0], -up[1]), x: width / 2, y: height },
    { text: poleLetter(volume.anatomical, right[0], -right[1]), x: 0, y: height / 2 },
    { text: poleLetter(volume.anatomical, ...right), x: width, y: height / 2 },
  ];
  const gap = Math.sqrt(width * height) / 80;
  const captions = marks.flatMap(({ caption }) => {
    if (!caption) return [];
    const [x, y] = caption.at;
    const isInside = x >= 0 && x <= width && y >= 0 && y <= height;
    return isInside ? { text: caption.text, x: x + gap, y: y - gap, anchor: [0, 1] as const } : [];
  });
  return {
    scale: hasScaleBar ? { perPixel: length(plane.right), unit: lengthUnit } : undefined,
    labels: [...(hasLetters ? letters : []), ...captions],
    lines: marks.flatMap(({ lines }) => lines.map((points) => ({ points, colour: MEASUREMENT_COLOUR }))),
  };
}
