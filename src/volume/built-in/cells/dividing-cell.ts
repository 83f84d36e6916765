// A cell that has rounded up to divide: a spindle, and the chromosomes on its equator. Lengths are in micrometres.
import { add, cross, dot, length, normalize, scale, subtract, type Vec3 } from '../../../base/vector.ts';
import { ease, norm } from '../ramps.ts';
import type { Random } from '../random.ts';
import type { Footprint, Stains } from './spread-cell.ts';

const HALF_SPINDLE = 6.2;
const PLATE_RADIUS = 4.6;
/** Its height, as a share of its width. */
const FLATTENING = 0.68;

export function stainDividingCell(stains: Stains, { x, y, radii: [radius], turn }: Footprint, random: Random): void {
  const centre: Vec3 = [x, y, FLATTENING * radius + 0.3];
  const axis: Vec3 = [Math.cos(turn), Math.sin(turn), 0];
  const placed = ([u, v, w]: Vec3): Vec3 => add(centre, [u, v, FLATTENING * w]);
  const onPlate = (): Vec3 => scale(normalize(cross(axis, random.direction())), PLATE_RADIUS * random.next() ** 0.4);

  for (let i = 0; i < 40; i++) {
    const centromere = onPlate();
    const arm = () => add(centromere, add(scale(random.direction(), 1.3), scale(centromere, 0.15)));
    stains.nuclei.filament([arm(), centromere, arm()].map(placed), 0.8, 0.3);
  }
  for (const side of [-1, 1]) {
    const pole = scale(axis, side * HALF_SPINDLE);
    for (let i = 0; i < 45; i++) {
      const end = onPlate();
      const along = (t: number) => add(scale(pole, 1 - 0.9 * t), scale(end, Math.sin((Math.PI / 2) * t)));
      stains.microtubules.filament([0.05, 0.2, 0.4, 0.6, 0.8, 1].map(along).map(placed), 0.55);
    }
    for (let i = 0; i < 30; i++) {
      const ray = normalize(add(random.direction(), scale(axis, 0.3 * side)));
      const toCortex = Math.sqrt(dot(pole, ray) ** 2 + radius ** 2 - HALF_SPINDLE ** 2) - dot(pole, ray);
      stains.microtubules.filament([pole, add(pole, scale(ray, Math.min(6, 0.95 * toCortex)))].map(placed), 0.6);
    }
  }
  for (let i = 0; i < 130; i++) {
    const start = scale(random.direction(), radius * random.between(0.75, 0.92));
    if (length(subtract(start, scale(axis, dot(start, axis)))) < PLATE_RADIUS + 1) continue;
    const end = add(start, scale(normalize(cross(start, random.direction())), random.between(0.8, 2)));
    stains.mitochondria.filament([start, end].map(placed), random.between(1, 1.6), 0.14);
  }
  stains.actin.body(
    centre,
    [radius + 1, radius + 1, radius + 1],
    (u, v, w) => 0.5 * ease(0.6, 0, Math.abs(norm(u - x, v - y, (w - centre[2]) / FLATTENING) - radius)),
  );
}
