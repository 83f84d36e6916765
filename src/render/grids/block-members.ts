// Which of a scene's grids lie in its one block.
import { groupBy } from '../../base/group-by.ts';
import { product } from '../../base/vector.ts';
import type { GridRequest } from './stored-grid.ts';

/** Of a texel. A block of more grids has several slabs, one after the other along z. */
export const MOST_COMPONENTS = 4;

/**
 * The scene's only grid, or what has most of its dense voxels: one grid, or classified ones on one lattice, such as a
 * stack's channels. `mostSide` is a texture's.
 */
export function blockMembers(requests: readonly GridRequest[], mostSide: number): readonly GridRequest[] {
  if (requests.length === 1) return requests;
  const dense = requests.flatMap((request) => (request.grid.layout === 'dense' ? { request, ...request.grid } : []));
  const total = dense.reduce((sum, { size }) => sum + product(size), 0);
  const lattices = groupBy(dense, (each) =>
    each.request.isClassified ? JSON.stringify([each.size, each.indexToWorld]) : each,
  );
  for (const members of lattices.values()) {
    const { size } = members[0];
    const room = Math.max(...size) <= mostSide ? MOST_COMPONENTS * Math.floor(mostSide / size[2]) : 1;
    const fitting = members.slice(0, room);
    if (fitting.length * product(size) > total / 2) return fitting.map(({ request }) => request);
  }
  return [];
}
