import { product, type Vec3 } from '../../base/vector.ts';

/** The place of item `index` in a box of `size`, x fastest. */
export const placeIn = (size: Vec3, index: number): Vec3 => [
  index % size[0],
  Math.floor(index / size[0]) % size[1],
  Math.floor(index / (size[0] * size[1])),
];

export function* placesIn(size: Vec3): Generator<Vec3> {
  for (let index = 0, count = product(size); index < count; index++) yield placeIn(size, index);
}

/** A nearly cubic box that holds `count` items with few to spare. */
export function boxFor(count: number): Vec3 {
  const depth = Math.ceil(Math.cbrt(count));
  const height = Math.ceil(Math.sqrt(count / depth));
  return [Math.ceil(count / (height * depth)), height, depth];
}
