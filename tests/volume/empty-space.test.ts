import fc from 'fast-check';
import { expect, test } from 'vitest';
import { stepsToOccupied } from '../../src/volume/empty-space.ts';

test('the steps to an occupied cell are the Chebyshev distance to the nearest one', () => {
  const side = fc.integer({ min: 1, max: 9 });
  const property = fc.property(fc.tuple(side, side, side), fc.array(fc.nat(), { maxLength: 6 }), (size, picks) => {
    const [width, height, depth] = size;
    const placeOf = (cell) => [cell % width, Math.floor(cell / width) % height, Math.floor(cell / width / height)];
    const distance = (a, b) => Math.max(...placeOf(a).map((x, axis) => Math.abs(x - placeOf(b)[axis])));
    const occupied = new Float32Array(width * height * depth);
    const cells = picks.map((pick) => pick % occupied.length);
    for (const cell of cells) occupied[cell] = 0.5;
    const nearest = Array.from(occupied, (_, cell) => Math.min(255, ...cells.map((other) => distance(cell, other))));
    expect([...stepsToOccupied(occupied, size)]).toEqual(nearest);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test('they stop at 255', () => {
  const occupied = new Uint8Array(300).fill(1, 0, 1);
  expect([...stepsToOccupied(occupied, [300, 1, 1]).subarray(253, 258)]).toEqual([253, 254, 255, 255, 255]);
});
