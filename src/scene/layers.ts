// Which layers a scene's picture has beside its colour and alpha.
import { InputError, quote } from '../base/errors.ts';
import { DEPTH_SUMS } from '../base/image.ts';
import { rgb, type Colour } from './fields.ts';
import { COMPONENTS, familyOf, mayPreview } from './render-settings.ts';
import type { Scene } from './scene.ts';

/** With the other layers, no more than the 32 bits that a path has for them. */
const MOST_GROUPS = 16;

/** The groups of all light that names none. A light may join them by name. */
const IMPLICIT_GROUPS = { lights: 'default', volumes: 'volumes', surfaces: 'surfaces' } as const;

export interface FilmLayers {
  /** The film's layers: the light groups, all four components if any is wanted, and the sums for the depth. */
  readonly names: readonly string[];
  /** Those that were asked for. */
  readonly wanted: readonly string[];
  readonly groupCount: number;
  /** Indices of groups: for each of the scene's lights, and for what else gives light. */
  readonly groupOf: { readonly lights: readonly number[] } & Record<'backdrop' | 'volumes' | 'surfaces', number>;
}

const isBright = (colour?: Colour): boolean => colour !== undefined && Math.max(...rgb(colour)) > 0;

function groupsOf({ lights, volumes, surfaces, render: { background } }: Scene): string[] {
  const groups = new Set<string>(lights.map(({ group }) => group ?? IMPLICIT_GROUPS.lights));
  if (typeof background !== 'string') groups.add(IMPLICIT_GROUPS.lights);
  if (volumes.some(({ medium }) => medium.fire || isBright(medium.emission))) groups.add(IMPLICIT_GROUPS.volumes);
  // A mesh with no emission of its own has its file's.
  if (surfaces.some((surface) => surface.type !== 'ground' && isBright(surface.emission ?? 1)))
    groups.add(IMPLICIT_GROUPS.surfaces);
  if (groups.size > MOST_GROUPS)
    throw new InputError(`the scene has ${groups.size} light groups, but layers can keep ${MOST_GROUPS} apart`);
  return [...groups].sort();
}

/** Undefined if the scene asks for none. */
export function layersOf(scene: Scene): FilmLayers | undefined {
  const { render, lights } = scene;
  const { layers = [], mode } = render;
  if (layers.length === 0) return undefined;
  if (familyOf(mode) !== 'physical') throw new InputError(`layers need a physical mode, but it is ${quote(mode)}`);
  if (render.quality === 'preview' && mayPreview(render))
    throw new InputError('layers need the final quality, but it is "preview"');
  const wants = (name: (typeof COMPONENTS)[number] | 'depth') => layers === 'all' || layers.includes(name);
  const wantsGroups = layers === 'all' ? lights.some(({ group }) => group) : layers.includes('lights');
  const groups = wantsGroups ? groupsOf(scene) : [];
  const around = (components: readonly string[]) => [
    ...groups.map((group) => `light_${group}`),
    ...components,
    ...(wants('depth') ? [DEPTH_SUMS] : []),
  ];
  const names = around(COMPONENTS.some(wants) ? COMPONENTS : []);
  // A group that is absent has no light.
  const indexOf = (group: string) => Math.max(groups.indexOf(group), 0);
  const groupOf = {
    lights: lights.map(({ group }) => indexOf(group ?? IMPLICIT_GROUPS.lights)),
    backdrop: indexOf(IMPLICIT_GROUPS.lights),
    volumes: indexOf(IMPLICIT_GROUPS.volumes),
    surfaces: indexOf(IMPLICIT_GROUPS.surfaces),
  };
  if (names.length === 0) return undefined;
  return { names, wanted: around(COMPONENTS.filter(wants)), groupCount: groups.length, groupOf };
}

export const withoutLayers = (scene: Scene): Scene => ({ ...scene, render: { ...scene.render, layers: undefined } });
