// A volume's colour or vector grid on the GPU: `VectorGrid` of wgsl/media/channels.wgsl.
import { eachAxis, type Vec3 } from '../base/vector.ts';
import type { VolumeAsset } from '../load/assets.ts';
import { VECTOR_CHANNELS } from '../load/channels.ts';
import { rgb } from '../scene/fields.ts';
import type { Grid } from '../volume/grid.ts';
import type { PlacedGrid } from './grids/grid-store.ts';
import type { PlacedVolume } from './integrator.ts';

export interface PlacedVector {
  /** Three in consecutive slots, or one that stands for grey. */
  readonly components: readonly PlacedGrid[];
  /** Its value where it has no voxels. */
  readonly outside: Vec3;
}

export const backgroundOf = (grid?: Grid): number => (grid?.layout === 'sparse' && grid.background) || 0;

export function vectorOf(
  name: keyof typeof VECTOR_CHANNELS,
  { asset, placed }: { readonly asset: VolumeAsset; readonly placed: PlacedVolume },
): PlacedVector | undefined {
  const grids = VECTOR_CHANNELS[name].map((channel) => asset.channels[channel]);
  const components = VECTOR_CHANNELS[name].flatMap((channel) => placed.channels[channel] ?? []);
  if (components.length === 0) return undefined;
  const isGrey = grids.every((grid) => grid === grids[0]);
  return { components: components.slice(0, isGrey ? 1 : 3), outside: eachAxis((c) => backgroundOf(grids[c])) };
}

export const vectorUniform = (vector: PlacedVector | undefined, whenAbsent = 0) => ({
  firstSlot: vector?.components.at(0)?.slot ?? 0,
  count: vector?.components.length ?? 0,
  outside: vector?.outside ?? rgb(whenAbsent),
});
