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
  const side = Math.ceil(Math.cbrt(count));
  const boxes = [...placesIn([16, 16, 1])].map(([fewerRows, fewerLayers]): Vec3 => {
    const [height, depth] = [fewerRows, fewerLayers].map((fewer) => Math.max(Math.ceil(0.6 * side), side - fewer));
    return [Math.ceil(count / (height * depth)), height, depth];
  });
  return boxes.reduce((best, box) => (product(box) < product(best) ? box : best));
}
