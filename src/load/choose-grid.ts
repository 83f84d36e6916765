import { InputError, quote } from '../base/errors.ts';
import { contentBox } from '../volume/bounds.ts';
import type { Grid, Volume } from '../volume/grid.ts';

export const FLAME_NAME = /flame|fire|burn/i;
export const TEMPERATURE_NAME = /temp|heat/i;
/** What a solver keeps in its cache to go on from, as Blender's does: obstacles, inflows, guides and flags. */
export const SOLVER_GRID =
  /obstacle|collision|inflow|outflow|previous|guid(e|ing)|^phi_?(in|out|obs|tmp)|^(flags|shadow)$/i;

/** Names of grids that are worth seeing, best first. */
const PREFERRED = [
  /^density$/i,
  /dens|smoke|soot|cloud|fog/i,
  FLAME_NAME,
  TEMPERATURE_NAME,
  /surface|sdf|^phi$/i,
  /^phi_?part/i,
];

function bestGrid(grids: readonly Grid[]): Grid {
  const rank = (grid: Grid) => {
    if (SOLVER_GRID.test(grid.name)) return 4 * PREFERRED.length;
    const preference = PREFERRED.findIndex((pattern) => pattern.test(grid.name));
    if (preference < 0) return PREFERRED.length + (contentBox(grid) ? PREFERRED.length : 2 * PREFERRED.length);
    // An empty density beats a helper grid, but not a flame that has something in it.
    return preference + (contentBox(grid) ? 0 : PREFERRED.length);
  };
  return grids.reduce((best, grid) => (rank(grid) < rank(best) ? grid : best));
}

/** The grid with this name or number, or the best one. `owner` names the file in a message. */
export function chooseGrid(
  { grids, notes, preferredGrid }: Volume,
  choice: string | number | undefined,
  owner: string,
): Grid {
  if (grids.length === 0) throw new InputError([`${owner} holds no scalar grid to render`, ...notes].join('; '));
  if (choice === undefined) {
    const hasDensity = grids.some(({ name }) => name === 'density');
    return preferredGrid === undefined || hasDensity ? bestGrid(grids) : grids[preferredGrid];
  }
  const grid = typeof choice === 'number' ? grids.at(choice) : grids.find(({ name }) => name === choice);
  if (grid) return grid;
  const wanted = typeof choice === 'number' ? `number ${choice}` : quote(choice);
  throw new InputError(
    `${owner} has no grid ${wanted}; its grids are ${grids.map(({ name }) => quote(name)).join(', ')}`,
  );
}

/** What a source's `grid` must be to choose this one. */
export const choiceOf = ({ grids }: Volume, grid: Grid): string | number =>
  grids.find(({ name }) => name === grid.name) === grid ? grid.name : grids.indexOf(grid);

/** The channels of the image that a grid is one of, or else that grid alone. */
export const channelsWith = ({ grids }: Volume, grid: Grid): Grid[] =>
  grid.channel ? grids.filter(({ channel }) => channel?.of === grid.channel?.of) : [grid];
