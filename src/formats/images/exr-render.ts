// A finished render as an EXR for compositing: in its colour space, with its depth, and with tags.
import * as z from 'zod';
import { version } from '../../../package.json';
import { splitDepth, type LayeredImage } from '../../base/image.ts';
import { dot, type Vec3 } from '../../base/vector.ts';
import { frameRange } from '../../scene/frames.ts';
import { cropOf, exrSchema, type ExrSettings } from '../../scene/render-settings.ts';
import type { Scene } from '../../scene/scene.ts';
import { cameraAxes, halfViewHeight } from '../../scene/view.ts';
import { encodeExr, type ExrAttributes } from './exr-encode.ts';

interface ColorSpace {
  /** x and y of red, green, blue and white. */
  readonly chromaticities: readonly number[];
  readonly interopId: string;
  /** Rows. The white point is adapted by Bradford's method. */
  readonly fromRec709?: readonly [Vec3, Vec3, Vec3];
}

const COLOR_SPACES: Record<ExrSettings['colorSpace'], ColorSpace> = {
  rec709: { chromaticities: [0.64, 0.33, 0.3, 0.6, 0.15, 0.06, 0.3127, 0.329], interopId: 'lin_rec709_scene' },
  acescg: {
    chromaticities: [0.713, 0.293, 0.165, 0.83, 0.128, 0.044, 0.32168, 0.33767],
    interopId: 'lin_ap1_scene',
    fromRec709: [
      [0.6130974, 0.3395231, 0.0473795],
      [0.0701937, 0.9163539, 0.0134524],
      [0.0206156, 0.1095698, 0.8698146],
    ],
  },
};

const matrix = z.array(z.number()).length(16);

/** What the file needs to know of the scene. A part stores it, for `merge`. */
export const shotSchema = z.object({
  ...exrSchema.shape,
  placement: z.object({ x: z.int(), y: z.int(), width: z.int(), height: z.int() }).optional(),
  camera: z.object({ worldToCamera: matrix, worldToNDC: matrix }).optional(),
  time: z.object({ frame: z.int(), fps: z.number() }).optional(),
});

export type Shot = z.output<typeof shotSchema>;

/** The weights of a point's x, y and z, and of 1. */
type LinearForm = readonly number[];

const combine = (a: LinearForm, ofA: number, b: LinearForm, ofB: number) => a.map((x, i) => x * ofA + b[i] * ofB);
/** OpenEXR's matrices multiply a point from its right. There is no −0, which a part's label would lose. */
const asColumns = (...forms: LinearForm[]) => [0, 1, 2, 3].flatMap((row) => forms.map((form) => form[row] || 0));

/** Camera space has x right, y up and z ahead. NDC go from 0 at the picture's top left to 1 at its bottom right. */
function cameraMatrices({ camera, render: { width, height } }: Scene): Shot['camera'] {
  const { right, up, forward } = cameraAxes(camera);
  const [x, y, depth] = [right, up, forward].map((axis) => [...axis, -dot(axis, camera.position)]);
  const one = [0, 0, 0, 1];
  const [w, ndcZ] = camera.type === 'perspective' ? [depth, combine(depth, 1, one, -1)] : [one, depth];
  const [viewHeight, aspect] = [2 * halfViewHeight(camera), width / height];
  const [shiftRight, shiftUp] = camera.shift ?? [0, 0];
  const ndcX = combine(x, 1 / (viewHeight * aspect), w, 0.5 - shiftRight / aspect);
  const ndcY = combine(y, -1 / viewHeight, w, 0.5 + shiftUp);
  return { worldToCamera: asColumns(x, y, depth, one), worldToNDC: asColumns(ndcX, ndcY, ndcZ, w) };
}

/** The frame that a still of this scene shows. */
export const timeOf = ({ animation }: Scene): Shot['time'] =>
  animation && { frame: animation.frame ?? frameRange(animation).start, fps: animation.fps };

/** `scene` is that of one frame. */
export function shotOf(scene: Scene, time?: Shot['time']): Shot {
  const { render, display } = scene;
  const placement = { ...cropOf(render), width: render.width, height: render.height };
  return { ...(display.exr ?? exrSchema.parse({})), placement, camera: cameraMatrices(scene), time };
}

/** A rate such as 23.976 stands for 24000 / 1001. */
function asFraction(fps: number): [number, number] {
  if (Number.isInteger(fps)) return [fps, 1];
  const nominal = Math.round(1.001 * fps);
  return Math.abs(1.001 * fps - nominal) < 0.005 ? [1000 * nominal, 1001] : [Math.round(1000 * fps), 1000];
}

function tagsOf({ colorSpace, camera, time }: Shot, samples: number): ExrAttributes {
  const { chromaticities, interopId } = COLOR_SPACES[colorSpace];
  return {
    software: `Tyndall ${version}`,
    samples: ['int', samples],
    chromaticities: ['chromaticities', ...chromaticities],
    colorInteropID: interopId,
    ...(camera && { worldToCamera: ['m44f', ...camera.worldToCamera], worldToNDC: ['m44f', ...camera.worldToNDC] }),
    ...(time && { frame: ['int', time.frame], framesPerSecond: ['rational', ...asFraction(time.fps)] }),
  };
}

function converted(values: Float32Array, stride: number, { fromRec709 }: ColorSpace): Float32Array {
  if (!fromRec709) return values;
  const result = values.slice();
  for (let at = 0; at < values.length; at += stride) {
    const colour: Vec3 = [values[at], values[at + 1], values[at + 2]];
    for (let channel = 0; channel < 3; channel++) result[at + channel] = dot(fromRec709[channel], colour);
  }
  return result;
}

export function encodeRender(
  image: LayeredImage,
  shot: Shot,
  samples: number,
  more?: ExrAttributes,
): Uint8Array<ArrayBuffer> {
  const space = COLOR_SPACES[shot.colorSpace];
  const { colours, depth } = splitDepth(image.layers);
  const layers = Object.fromEntries(Object.entries(colours).map(([name, rgb]) => [name, converted(rgb, 3, space)]));
  const pixels = converted(image.pixels, 4, space);
  return encodeExr({ ...image, pixels, layers }, { ...tagsOf(shot, samples), ...more }, { ...shot, depth });
}

/** As it was rendered, whatever the shot asks for, so that nothing is lost before the parts are averaged. */
export function encodePart(image: LayeredImage, shot: Shot, samples: number, label: ExrAttributes): Uint8Array {
  const tags = tagsOf({ ...shot, colorSpace: 'rec709' }, samples);
  return encodeExr(image, { ...tags, ...label }, { placement: shot.placement });
}
