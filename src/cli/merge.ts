// tyndall merge: the mean of a picture's parts, each weighted by its samples.
import { rm } from 'node:fs/promises';
import { resolve } from 'node:path';
import { InputError, quote } from '../base/errors.ts';
import type { LayeredImage, LinearImage } from '../base/image.ts';
import { withFigure } from '../figure/finish.ts';
import { decodeExr } from '../formats/images/exr-decode.ts';
import { shotSchema } from '../formats/images/exr-render.ts';
import { naming } from '../formats/naming.ts';
import { toDisplay } from '../render/film/display.ts';
import { openNodeGpu } from '../node/adapter.ts';
import { checkWritable, writePicture } from './atomic.ts';
import { openFile, statOf } from '../node/disk.ts';
import type { Flags } from './flags.ts';
import { listWithVerb } from './frame-list.ts';
import { checkExist } from './input-files.ts';
import { PART_ATTRIBUTE, partLabelSchema, type PartLabel } from './parts.ts';
import { encodePicture, formatOf, type Picture } from './picture-file.ts';
import { findReceipt, removeReceipt, sampledRequest, writeReceipt } from './receipt.ts';
import { parseRecord } from './records.ts';
import { areCurrent } from './stamps.ts';
import { counted, Terminal } from './terminal.ts';

async function readPart(path: string): Promise<{ image: LayeredImage; label: PartLabel }> {
  const bytes = await (await openFile(path)).read();
  const { image, attributes } = await naming(path, async () => decodeExr(bytes, { withLayers: true }));
  const label = parseRecord(partLabelSchema, attributes[PART_ATTRIBUTE]);
  if (!label || label.index > label.count)
    throw new InputError(`${quote(path)} is not a part: render it with --part K/N`);
  if (!label.complete) throw new InputError(`${quote(path)} was stopped before its end; render it again`);
  return { image, label };
}

const digestsOf = ({ contents, legacyContents }: PartLabel): string[] => [contents, ...legacyContents];

const arraysOf = ({ pixels, layers = {} }: LayeredImage): Float32Array[] => [pixels, ...Object.values(layers)];
const shapeOf = ({ width, height, layers = {} }: LayeredImage): string => [width, height, Object.keys(layers)].join();

/** Holds one part at a time. */
async function combine(paths: readonly string[]) {
  const { image, label: first } = await readPart(paths[0]);
  const sums = arraysOf(image).map((values) => Float64Array.from(values, (value) => value * first.samples));
  const seen = new Map([[first.index, paths[0]]]);
  const digests = new Set(digestsOf(first));
  let { samples, shot } = first;
  for (const path of paths.slice(1)) {
    const { image: part, label } = await readPart(path);
    const earlier = seen.get(label.index);
    if (!digestsOf(label).some((each) => digests.has(each)) || shapeOf(part) !== shapeOf(image))
      throw new InputError(`${quote(path)} is from another scene, volume or frame than ${quote(paths[0])}`);
    if (label.count !== first.count)
      throw new InputError(
        `${quote(path)} is one of ${label.count} parts, but ${quote(paths[0])} is one of ${first.count}`,
      );
    if (earlier)
      throw new InputError(`part ${label.index} of ${label.count} is repeated: ${quote(earlier)} and ${quote(path)}`);
    seen.set(label.index, path);
    for (const each of digestsOf(label)) digests.add(each);
    samples += label.samples;
    shot ??= label.shot;
    arraysOf(part).forEach((values, k) => values.forEach((value, i) => (sums[k][i] += value * label.samples)));
  }
  const missing = Array.from({ length: first.count }, (_, i) => i + 1).filter((index) => !seen.has(index));
  if (missing.length > 0) throw new InputError(`of ${first.count} parts, ${listWithVerb('part', missing)} missing`);
  arraysOf(image).forEach((values, k) => sums[k].forEach((sum, i) => (values[i] = sum / samples)));
  return { image, samples, shot: shot ?? shotSchema.parse({}), label: first };
}

async function developed(image: LinearImage, { development, figure }: PartLabel): Promise<Picture> {
  const { gpu, close } = await openNodeGpu();
  return { format: '.png', image: await withFigure(await toDisplay(gpu, image, development).finally(close), figure) };
}

/** Whether an earlier merge has made this very version of the picture, and has taken its parts. */
async function isMerged(output: string, paths: readonly string[], request: string): Promise<boolean> {
  if ((await Promise.all(paths.map(statOf))).every(Boolean)) return false;
  const receipt = await findReceipt(output);
  return receipt?.version === 2 && sampledRequest(receipt) === request && areCurrent(receipt.stamps);
}

/** Where tasks have failed, the parts of an earlier submission may still be there. */
async function checkCurrent(paths: readonly string[], request: string): Promise<void> {
  for (const path of paths) {
    const receipt = await findReceipt(path);
    if (receipt?.version === 2 && sampledRequest(receipt) !== request)
      throw new InputError(`${quote(path)} is from another version of the scene; submit again`);
  }
}

export async function merge(paths: readonly string[], flags: Flags): Promise<void> {
  const output = String(flags.output);
  const format = formatOf(output);
  if (paths.some((path) => resolve(path) === resolve(output)))
    throw new InputError(`--output ${quote(output)} is one of the parts`);
  const terminal = new Terminal(Boolean(flags.quiet));
  const request = flags.request === undefined ? undefined : String(flags.request);
  if (request && (await isMerged(output, paths, request))) return terminal.say(`${quote(output)} is merged already`);
  await checkExist(paths);
  if (request) await checkCurrent(paths, request);
  const { image, samples, shot, label } = await combine(paths);
  await checkWritable(output);
  const bytes = encodePicture(format === '.png' ? await developed(image, label) : { format, image, shot, samples });
  // With its parts gone, only a receipt can tell that the picture is finished.
  const receipt = flags.removeParts ? await findReceipt(paths[0]) : undefined;
  const recorded = !receipt || (await writeReceipt(output, { ...receipt, part: '' }, bytes, terminal));
  await writePicture(output, bytes);
  if (flags.removeParts && recorded)
    for (const path of paths) await Promise.all([rm(path, { force: true }), removeReceipt(path)]);
  terminal.say(`wrote ${quote(output)}: ${counted(samples, 'sample')} from ${counted(paths.length, 'part')}`);
}
