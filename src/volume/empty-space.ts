import type { Vec3 } from '../base/vector.ts';

/**
 * For each cell, x fastest, how many steps to a face, edge or corner neighbour lead to the nearest cell that is
 * occupied (not zero), up to 255. A ray may cross the cube of cells within one step less than that unchecked.
 */
export function stepsToOccupied(occupied: ArrayLike<number>, [width, height, depth]: Vec3): Uint8Array {
  // A border of far cells saves every bounds check.
  const [row, slice] = [width + 2, (width + 2) * (height + 2)];
  const padded = new Uint8Array(slice * (depth + 2)).fill(255);
  const places = new Int32Array(occupied.length);
  for (let z = 1, cell = 0; z <= depth; z++)
    for (let y = 1; y <= height; y++)
      for (let x = 1; x <= width; x++, cell++) {
        places[cell] = x + row * y + slice * z;
        if (occupied[cell]) padded[places[cell]] = 0;
      }
  const earlier = Int32Array.from(
    { length: 13 },
    (_, n) => (n % 3) - 1 + row * ((Math.floor(n / 3) % 3) - 1) + slice * (Math.floor(n / 9) - 1),
  );
  const relax = (place: number, sense: number) => {
    let steps = padded[place];
    for (let n = 0; n < 13 && steps > 1; n++) steps = Math.min(steps, padded[place + sense * earlier[n]] + 1);
    padded[place] = steps;
  };
  for (let cell = 0; cell < places.length; cell++) relax(places[cell], 1);
  for (let cell = places.length - 1; cell >= 0; cell--) relax(places[cell], -1);
  const steps = new Uint8Array(places.length);
  for (let cell = 0; cell < places.length; cell++) steps[cell] = padded[places[cell]];
  return steps;
}
