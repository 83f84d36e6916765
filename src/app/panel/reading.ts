// Controls for what a file leaves open: the roles of its axes, and which way to take its header.
import type { FileSource } from '../../scene/source.ts';
import { AXIS_LETTERS } from '../../volume/axis-roles.ts';
import type { Volume } from '../../volume/grid.ts';
import type { Item } from './items.ts';

const ROLES = Object.entries(AXIS_LETTERS).map(
  ([role, letter]) => [letter, role.length > 1 ? role[0].toUpperCase() + role.slice(1) : role] as const,
);

/** An axis that takes x, y or z from another gives that one its own role. */
function withRole(letters: string, axis: number, letter: string): string {
  const displaced = 'xyz'.includes(letter) ? letters.indexOf(letter) : -1;
  return [...letters].map((old, i) => (i === axis ? letter : i === displaced ? letters[axis] : old)).join('');
}

export function readingItems({ axes, assumed }: Volume, reread: (change: Partial<FileSource>) => void): Item[] {
  const items = (axes?.sizes ?? []).map((size, i): Item => ({
    kind: 'choice',
    id: `axis ${i}`,
    label: `Axis of ${size}`,
    hint: 'What this axis of the file is',
    value: axes?.letters[i] ?? '',
    options: ROLES,
    set: (letter) => reread({ axes: withRole(axes?.letters ?? '', i, letter), timePoint: undefined }),
  }));
  if (assumed)
    items.push({
      kind: 'choice',
      id: 'assume',
      label: 'Assume',
      hint: "The file's header can be read in two ways",
      value: assumed[0],
      options: assumed.toSorted().map((reading) => [reading, reading] as const),
      set: (next) => reread({ assume: assumed.find((reading) => reading === next) }),
    });
  return items;
}
