import { expect, test } from 'vitest';
import { COLOUR_RAMP_TRACK, LEVEL_RAMP_TRACK } from '../../src/app/tools/transfer/ramp-tracks.ts';
import { MOST_RAMP_ROWS } from '../../src/scene/medium.ts';

test('a ramp keeps its order, one row at least, and no more than the scene allows', () => {
  let rows = LEVEL_RAMP_TRACK.add([[0, 0], [2, 8]], 1); // prettier-ignore
  expect(LEVEL_RAMP_TRACK.change(rows, 1, { value: 5 })[1]).toEqual([2, 4]);
  for (let i = 0; i < 20; i++) rows = LEVEL_RAMP_TRACK.add(rows, i / 10);
  expect(rows).toHaveLength(MOST_RAMP_ROWS);
  for (let i = 0; i < 20; i++) rows = LEVEL_RAMP_TRACK.remove(rows, 0);
  expect(rows).toEqual([[2, 8]]);
});

test('a colour that is brighter than white keeps its brightness when another is picked', () => {
  const rows = [[0, 4, 1, 0]];
  expect(COLOUR_RAMP_TRACK.points(rows)[0].colour).toEqual([1, 0.25, 0]);
  expect(COLOUR_RAMP_TRACK.change(rows, 0, { colour: [0, 0.5, 1] })).toEqual([[0, 0, 2, 4]]);
});
