// The colours of RGB, YBR and palette images, which are taken as sRGB.
import { srgbToLinear } from '../../optics/srgb.ts';
import type { ReadOptions } from '../format.ts';
import type { Frame } from './frame.ts';
import { readSlices } from './slices.ts';

export const hasColours = ({ source, table }: Frame): boolean => source.samples === 3 || table?.palette !== undefined;

function componentOf(frame: Frame, component: number): Frame {
  const { source, table } = frame;
  if (table?.palette) return { ...frame, table: { ...table, entries: table.palette.planes[component] } };
  return { ...frame, source: { ...source, component }, slope: 1, intercept: 0 };
}

/** One of the linear red, green and blue of the slices. */
export async function readComponent(frames: readonly Frame[], component: number, options: ReadOptions) {
  const [{ source, table }] = frames;
  const white = table?.palette?.white ?? 2 ** source.bitsStored - 1;
  const { values } = await readSlices(
    frames.map((frame) => componentOf(frame, component)),
    { ...options, onProgress: undefined },
  );
  return { values: new Float32Array(values).map((level) => srgbToLinear(level / white)), slope: 1, intercept: 0 };
}
