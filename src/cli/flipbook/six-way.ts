// The two lightmaps of Unity's six-way lighting (Visual Effect Graph manual, "Lightmap channel mapping"). The positive
// one is lit from the right, the top and the back, and has the opacity; the negative one is lit from the left, the
// bottom and the front, and has the emission.
import type { DisplayImage, LinearImage } from '../../base/image.ts';
import { scale } from '../../base/vector.ts';
import { linearToSrgb } from '../../optics/srgb.ts';
import { rgb } from '../../scene/fields.ts';
import type { Scene } from '../../scene/scene.ts';
import { cameraAxes } from '../../scene/view.ts';

/** A white matt surface that faces such a sun has a radiance of 1. */
const IRRADIANCE = Math.PI;

/** Below about this opacity a texel takes its frame's mean colour, so that filtering draws no dark rim. */
const FAINT = 1 / 255;

const emits = ({ volumes }: Scene): boolean =>
  volumes.some(({ medium }) => (medium.fire?.intensity ?? 0) > 0 || Math.max(...rgb(medium.emission)) > 0);

function withoutEmission(scene: Scene): Scene {
  const volumes = scene.volumes.map(({ medium, ...entry }) => ({
    ...entry,
    medium: { ...medium, emission: 0, ...(medium.fire && { fire: { ...medium.fire, intensity: 0 } }) },
  }));
  const surfaces = scene.surfaces.map((surface) => ('emission' in surface ? { ...surface, emission: 0 } : surface));
  return { ...scene, volumes, surfaces };
}

/** The six lit scenes in the order of their channels, and then the emission alone, if there is any. */
export function sixWayScenes(given: Scene): Scene[] {
  const scene: Scene = { ...given, atmosphere: undefined, lights: [] };
  const { right, up, forward } = cameraAxes(scene.camera);
  const unlit = withoutEmission(scene);
  const directions = [1, -1].flatMap((sign) => [right, up, forward].map((axis) => scale(axis, sign)));
  const lit = directions.map((direction): Scene => ({
    ...unlit,
    lights: [{ type: 'sun', direction, irradiance: IRRADIANCE }],
  }));
  return emits(scene) ? [...lit, scene] : lit;
}

const luminanceAt = ({ pixels }: LinearImage, at: number): number =>
  0.2126 * pixels[at] + 0.7152 * pixels[at + 1] + 0.0722 * pixels[at + 2];

/** From the pictures of `sixWayScenes`. The light is not multiplied by the opacity. */
export function lightmapsOf(pictures: readonly LinearImage[], gain: number): [LinearImage, LinearImage] {
  const [{ width, height }, lit, emission] = [pictures[0], pictures.slice(0, 6), pictures.at(6)];
  const [positive, negative] = [0, 1].map(() => new Float32Array(4 * width * height));
  let opacitySum = 0;
  for (let at = 0; at < positive.length; at += 4) {
    for (const { pixels } of lit) positive[at + 3] += pixels[at + 3] / lit.length;
    opacitySum += positive[at + 3];
    if (emission) negative[at + 3] = luminanceAt(emission, at);
  }
  for (const [index, picture] of lit.entries()) {
    const map = index < 3 ? positive : negative;
    let sum = 0;
    for (let at = 0; at < map.length; at += 4) sum += luminanceAt(picture, at);
    const mean = opacitySum > 0 ? sum / opacitySum : 0;
    for (let at = 0; at < map.length; at += 4) {
      const [opacity, light] = [positive[at + 3], luminanceAt(picture, at)];
      map[at + (index % 3)] = gain * (opacity >= FAINT ? light / opacity : mean + (light - mean * opacity) / FAINT);
    }
  }
  return [
    { width, height, pixels: positive },
    { width, height, pixels: negative },
  ];
}

/** Scales the emission of a whole negative lightmap to at most 1, and returns the luminance that 1 stands for. */
export function normaliseEmission({ pixels }: LinearImage): number {
  let most = 0;
  for (let at = 3; at < pixels.length; at += 4) most = Math.max(most, pixels[at]);
  for (let at = 3; at < pixels.length && most > 0; at += 4) pixels[at] /= most;
  return most;
}

/** The light in sRGB with no tone map, which an engine undoes exactly. Alpha is linear. */
export function encodedLightmap({ width, height, pixels }: LinearImage): DisplayImage {
  const bytes = new Uint8ClampedArray(pixels.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = 255 * (at % 4 === 3 ? pixels[at] : linearToSrgb(pixels[at]));
  return { width, height, pixels: bytes };
}
