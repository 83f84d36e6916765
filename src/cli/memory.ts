// A picture is held whole until it is written, and a system that runs out of memory ends the process without a word.
import { totalmem } from 'node:os';
import { InputError } from '../base/errors.ts';
import { layersOf } from '../scene/layers.ts';
import { cropOf } from '../scene/render-settings.ts';
import type { Scene } from '../scene/scene.ts';
import { counted } from './terminal.ts';
import type { Picture } from './picture-file.ts';

const BYTES = { radiance: 16, layer: 12, display: 4, pngRow: 3, pfm: 12 };

/** With the file's bytes. An EXR's compressed blocks are held twice, and shrink to about half. */
function bytesPerPixel(format: Picture['format'], layers: number): number {
  if (format === '.exr') return 2 * (BYTES.radiance + BYTES.layer * layers);
  return BYTES.radiance + (format === '.png' ? BYTES.display + BYTES.pngRow : BYTES.pfm);
}

const gigabytes = (bytes: number): string => `${(bytes / 1e9).toFixed(1)} GB`;

/** Refuses, before any rendering, a picture that exceeds the machine's memory or the limit of a job or container. */
export function checkMemory(scene: Scene, format: Picture['format']): void {
  const { width, height } = cropOf(scene.render);
  const layers = format === '.exr' ? (layersOf(scene)?.wanted.length ?? 0) : 0;
  const needed = width * height * bytesPerPixel(format, layers);
  const limit = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  if (needed <= limit) return;
  const picture = `a picture of ${width} × ${height} pixels${layers > 0 ? ` with ${counted(layers, 'layer')}` : ''}`;
  throw new InputError(
    `${picture} needs about ${gigabytes(needed)} of memory, and there is ${gigabytes(limit)}; ` +
      `use a smaller --size${layers > 0 ? ' or fewer --layers' : ''}, or render it in regions with --crop`,
  );
}
