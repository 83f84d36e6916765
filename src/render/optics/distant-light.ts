// The light of suns, maps and daylight by direction, from which wgsl/surfaces/object_catcher.wgsl finds the irradiance
// on any normal.
import { transformVector, type Affine } from '../../base/affine.ts';
import type { LinearImage } from '../../base/image.ts';
import { memoised } from '../../base/memo.ts';
import { add, type Vec3 } from '../../base/vector.ts';
import type { ShaderInputs } from '../../gpu/shader.ts';
import type { LoadedScene } from '../../load/assets.ts';
import { forEachSkyPatch, type Daylight } from '../../optics/daylight.ts';
import { resizeMap } from '../../optics/environment.ts';
import { emittersOf, type Emitter } from './emitters.ts';

/** The cells are those of a cube's faces, with this many along a side. */
const ACROSS = 6;
const DISC_POINTS = 256;
const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));
/** A map is gathered at a width between these, which places a sun in it to a tenth of a degree. */
const MAP_WIDTHS = { least: 256, most: 2048 };

/** The integrals over a cell of one channel's radiance times the direction, and of the radiance alone. */
type Moments = readonly [x: number, y: number, z: number, flux: number];

const CELL_FLOATS = 3 * 4;

class DirectionCells {
  private readonly sums = new Float64Array(6 * ACROSS ** 2 * CELL_FLOATS);

  add(direction: Vec3, radiance: Vec3, solidAngle: number): void {
    for (let channel = 0, at = this.startOf(direction); channel < 3; channel++, at += 4) {
      const flux = solidAngle * Math.max(radiance[channel], 0);
      for (let axis = 0; axis < 3; axis++) this.sums[at + axis] += flux * direction[axis];
      this.sums[at + 3] += flux;
    }
  }

  /** `axes` turn the other's directions into these. */
  addAll(other: DirectionCells, axes: Affine['axes'], factor: Vec3): void {
    for (const cell of other.lit()) {
      const turned = cell.map(([x, y, z]) => transformVector({ origin: [0, 0, 0], axes }, [x, y, z]));
      const at = this.startOf(turned.reduce(add));
      cell.forEach(([, , , flux], channel) =>
        [...turned[channel], flux].forEach((x, i) => (this.sums[at + 4 * channel + i] += factor[channel] * x)),
      );
    }
  }

  /** The cells that have light, each by channel. */
  lit(): Moments[][] {
    const { sums } = this;
    const momentsAt = (at: number): Moments => [sums[at], sums[at + 1], sums[at + 2], sums[at + 3]];
    const cellAt = (cell: number) => [0, 4, 8].map((offset) => momentsAt(CELL_FLOATS * cell + offset));
    const cells = Array.from({ length: sums.length / CELL_FLOATS }, (_, cell) => cellAt(cell));
    return cells.filter((cell) => cell.some(([, , , flux]) => flux > 0));
  }

  private startOf(direction: Vec3): number {
    let axis = Math.abs(direction[1]) > Math.abs(direction[0]) ? 1 : 0;
    if (Math.abs(direction[2]) > Math.abs(direction[axis])) axis = 2;
    const place = (other: number) =>
      Math.min(Math.floor((ACROSS / 2) * (1 + direction[other % 3] / Math.abs(direction[axis]))), ACROSS - 1);
    return (
      CELL_FLOATS * (((2 * axis + Number(direction[axis] < 0)) * ACROSS + place(axis + 1)) * ACROSS + place(axis + 2))
    );
  }
}

/** Of a sun along z whose irradiance is 1. */
function cellsOfDisc(versine: number): DirectionCells {
  const cells = new DirectionCells();
  for (let i = 0; i < DISC_POINTS; i++) {
    const z = 1 - (versine * (i + 0.5)) / DISC_POINTS;
    const [radius, angle] = [Math.sqrt(1 - z * z), GOLDEN_ANGLE * i];
    cells.add([radius * Math.cos(angle), radius * Math.sin(angle), z], [1, 1, 1], 1 / DISC_POINTS / (1 - versine / 2));
  }
  return cells;
}

const cellsOfMap = memoised((map: LinearImage) => {
  const wanted = Math.min(Math.max(map.width, MAP_WIDTHS.least), MAP_WIDTHS.most);
  const { width, height, pixels } = resizeMap(map, wanted, Math.ceil(wanted / 2));
  const cells = new DirectionCells();
  for (let row = 0, at = 0; row < height; row++) {
    const [top, bottom] = [row, row + 1].map((edge) => Math.cos((Math.PI * edge) / height));
    const [y, solidAngle] = [(top + bottom) / 2, (2 * Math.PI * (top - bottom)) / width];
    const level = Math.sqrt(1 - y * y);
    for (let column = 0; column < width; column++, at += 4) {
      const longitude = 2 * Math.PI * ((column + 0.5) / width - 0.5);
      const direction: Vec3 = [level * Math.sin(longitude), y, -level * Math.cos(longitude)];
      cells.add(direction, [pixels[at], pixels[at + 1], pixels[at + 2]], solidAngle);
    }
  }
  return cells;
});

const cellsOfSky = memoised(({ sky }: Daylight) => {
  const cells = new DirectionCells();
  forEachSkyPatch(sky, (direction, radiance, solidAngle) => cells.add(direction, radiance, solidAngle));
  return cells;
});

function gather(all: DirectionCells, { kind, image, daylight, row }: Emitter): void {
  const { colour, right, up, direction, size } = row;
  if (kind === 'sun') all.addAll(cellsOfDisc(size[0]), [right, up, direction], colour);
  if (image) all.addAll(cellsOfMap(image), [right, up, direction], colour);
  if (daylight) all.addAll(cellsOfSky(daylight), [direction, right, up], colour);
}

/** Directions that differ add up to less than their flux, by their variance. An even spread reaches √3 deviations. */
const withSpread = ([x, y, z, flux]: Moments): number[] => [
  x,
  y,
  z,
  Math.sqrt(3 * flux * Math.max(flux - Math.hypot(x, y, z), 0)),
];

export function distantLightInputs({ scene, assets }: LoadedScene): ShaderInputs {
  const all = new DirectionCells();
  for (const light of scene.lights)
    for (const emitter of emittersOf(light, assets.images, scene.atmosphere !== undefined)) gather(all, emitter);
  const cells = all.lit().map((cell) => cell.flatMap(withSpread));
  return { bindings: { distantLight: { count: cells.length, cells } } };
}
