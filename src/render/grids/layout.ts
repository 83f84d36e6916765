import type { Vec3 } from '../../base/vector.ts';
import type { ShaderInputs } from '../../gpu/shader.ts';
import type { CellRanges } from '../../volume/cell-ranges.ts';
import type { Encoding } from './encoding.ts';

export const MAX_TEXTURE_SIDE = 2048;

export interface GridExtent {
  /** The grid's own index of the first voxel that is stored. */
  readonly origin: Vec3;
  readonly size: Vec3;
  /** Of the values as the grid stores them. */
  readonly ranges: CellRanges;
  /** The layer of the page directory at which this grid's pages start. */
  readonly firstLayer: number;
}

/** One way to arrange a scene's grids in textures. */
export interface Layout {
  readonly extents: readonly GridExtent[];
  readonly atlasSize: Vec3;
  /** Creates whatever leads from a voxel's index to its texel. */
  createTables(): { conditions: ShaderInputs['conditions']; tables: Record<string, GPUTexture> };
  /** The atlas's texels, a few layers at a time, so that no second copy of a large grid is ever held. */
  slabs(encodings: readonly Encoding[]): Iterable<Uint16Array>;
}
