// Latitude-longitude maps: top row +y, centre column −z, +x three quarters across. Radiance is constant over a texel.
import type { LinearImage } from '../base/image.ts';
import { radians } from '../base/numbers.ts';
import { dot, eachAxis, normalize, type Vec3 } from '../base/vector.ts';
import { aliasTable } from './alias-table.ts';

/** Of a texel. `row` may be fractional. */
const solidAngle = (row: number, width: number, height: number, rows = 1) =>
  (4 * Math.PI * Math.sin((Math.PI * (row + rows / 2)) / height) * Math.sin((Math.PI * rows) / (2 * height))) / width;

/** The pieces into which the borders of two rulers of one length cut each other, in units of the first. */
function overlaps(from: number, to: number) {
  const pieces = [];
  for (let source = 0, target = 0, start = 0; source < from;) {
    const end = Math.min(source + 1, ((target + 1) * from) / to);
    pieces.push({ source, target, start, size: end - start });
    if (end === source + 1) source++;
    if (end === ((target + 1) * from) / to) target++;
    start = end;
  }
  return pieces;
}

/** A map of another size that gives the same light. */
export function resizeMap(map: LinearImage, width: number, height: number): LinearImage {
  if (width === map.width && height === map.height) return map;
  const pixels = new Float32Array(4 * width * height);
  const columns = overlaps(map.width, width);
  for (const row of overlaps(map.height, height)) {
    const share = solidAngle(row.start, map.width, map.height, row.size) / solidAngle(row.target, width, height);
    for (const { source, target, size } of columns) {
      const [from, to] = [4 * (row.source * map.width + source), 4 * (row.target * width + target)];
      for (let i = 0; i < 3; i++) pixels[to + i] += share * size * map.pixels[from + i];
    }
  }
  return { width, height, pixels };
}

/** The irradiance on a plane with this normal; with none, the integral of radiance over the sphere. */
export function integrateMap(map: LinearImage, normal?: Vec3): Vec3 {
  // The cosine is taken at the texels' centres, so they must be small.
  const split = (count: number) => count * Math.ceil(128 / count);
  const { width, height, pixels } = resizeMap(map, split(map.width), split(map.height));
  const sum = [0, 0, 0];
  const across = Float64Array.from({ length: width }, (_, column) => {
    const longitude = 2 * Math.PI * ((column + 0.5) / width - 0.5);
    return normal ? normal[0] * Math.sin(longitude) - normal[2] * Math.cos(longitude) : 0;
  });
  for (let row = 0; row < height; row++) {
    const y = (Math.cos((Math.PI * row) / height) + Math.cos((Math.PI * (row + 1)) / height)) / 2;
    const [level, upward, area] = [Math.sqrt(1 - y * y), normal ? normal[1] * y : 1, solidAngle(row, width, height)];
    for (let column = 0, at = 4 * row * width; column < width; column++, at += 4) {
      const weight = area * Math.max(upward + level * across[column], 0);
      for (let i = 0; i < 3; i++) sum[i] += weight * Math.max(pixels[at + i], 0);
    }
  }
  return eachAxis((i) => sum[i]);
}

/** The light from within 5° of a map's brightest place: its direction, 1 − cos of that angle, and its integral. */
export function hotSpot(map: LinearImage): { direction: Vec3; versine: number; irradiance: Vec3 } {
  const reach = radians(5);
  const brightness = ({ pixels }: LinearImage, texel: number) =>
    Math.max(pixels[4 * texel] + pixels[4 * texel + 1] + pixels[4 * texel + 2], 0);
  const toward = ({ width, height }: LinearImage, texel: number): Vec3 => {
    const polar = (Math.PI * (Math.floor(texel / width) + 0.5)) / height;
    const longitude = 2 * Math.PI * (((texel % width) + 0.5) / width - 0.5);
    return [Math.sin(polar) * Math.sin(longitude), Math.cos(polar), -Math.sin(polar) * Math.cos(longitude)];
  };
  // A lone hot texel holds little light, so the place is looked for on a coarser map.
  const coarse = resizeMap(map, Math.min(map.width, 256), Math.min(map.height, 128));
  let brightest = 0;
  for (let texel = 0; texel < coarse.width * coarse.height; texel++)
    if (brightness(coarse, texel) > brightness(coarse, brightest)) brightest = texel;
  const centre = toward(coarse, brightest);

  const { width, height } = map;
  const sum = eachAxis((i) => 1e-30 * centre[i]);
  const irradiance = eachAxis(() => 0);
  for (let row = 0; row < height; row++) {
    if (Math.abs((Math.PI * (row + 0.5)) / height - Math.acos(centre[1])) > reach) continue;
    for (let texel = row * width; texel < (row + 1) * width; texel++) {
      const direction = toward(map, texel);
      if (dot(direction, centre) < Math.cos(reach)) continue;
      const size = Math.min(solidAngle(row, width, height), Math.PI * reach * reach);
      for (let i = 0; i < 3; i++) {
        sum[i] += brightness(map, texel) * size * direction[i];
        irradiance[i] += Math.max(map.pixels[4 * texel + i], 0) * size;
      }
    }
  }
  return { direction: normalize(sum), versine: 1 - Math.cos(reach), irradiance };
}

/** A map made ready for wgsl/lights/map.wgsl. */
export interface SampledMap {
  /** Radiance, with the pdf per steradian in place of alpha. */
  readonly texels: Float32Array;
  /** For each row the table that picks a column; then the table that picks a row. */
  readonly columnPicks: Uint32Array;
  readonly rowPicks: Uint32Array;
}

/** The alias is in the top 12 bits, and the probability to keep the slot in the other 20. */
function packPicks(weights: Float64Array, into: Uint32Array): void {
  const { keep, alias } = aliasTable(weights);
  for (let i = 0; i < keep.length; i++) into[i] = (alias[i] << 20) | Math.min(Math.ceil(keep[i] * 2 ** 20), 0xfffff);
}

/** Leaves room to multiply by an intensity without overflow. */
const GREATEST_RADIANCE = 1e20;

export function sampledMap(map: LinearImage): SampledMap {
  const { width, height, pixels } = map;
  const texels = new Float32Array(pixels.length);
  const columnPicks = new Uint32Array(width * height);
  const mean = integrateMap(map).reduce((sum, channel) => sum + channel) / (4 * Math.PI);
  const [weights, rowWeights] = [new Float64Array(width), new Float64Array(height)];
  for (let row = 0; row < height; row++) {
    for (let column = 0, at = 4 * row * width; column < width; column++, at += 4) {
      for (let i = at; i < at + 3; i++) texels[i] = Math.min(Math.max(pixels[i], 0), GREATEST_RADIANCE);
      const brightness = texels[at] + texels[at + 1] + texels[at + 2];
      // Scattered rays find the dim, broad parts anyway, so most samples go to what stands out (Karlík et al. 2019).
      rowWeights[row] += texels[at + 3] = weights[column] = Math.max(brightness - mean, 0.2 * brightness);
    }
    rowWeights[row] *= solidAngle(row, width, height);
    packPicks(weights, columnPicks.subarray(row * width));
  }
  const total = rowWeights.reduce((sum, weight) => sum + weight) || 1;
  for (let at = 3; at < texels.length; at += 4) texels[at] /= total;
  const rowPicks = new Uint32Array(height);
  packPicks(rowWeights, rowPicks);
  return { texels, columnPicks, rowPicks };
}
