import { groupBy } from '../../base/group-by.ts';
import { GpuError } from '../../gpu/errors.ts';
import type { Gpu } from '../../gpu/gpu.ts';
import {
  AtlasLayout,
  atlasNameOf,
  copyGrid,
  createAtlas,
  uploadBlock,
  uploadBricks,
  type Atlas,
  type AtlasName,
} from './atlas.ts';
import { createBrickTables, type BrickTables } from './brick-tables.ts';
import type { StoredGrid, Voxels } from './stored-grid.ts';

/** The textures of one set of grids. It shares with the last set's what has not changed. */
export class VoxelTextures {
  readonly atlases = new Map<AtlasName, Atlas>();
  tables: BrickTables = {};

  /** Uploads the grids for which there are `voxels`, and takes the others from `last`, which stays whole. */
  static async create(
    gpu: Gpu,
    grids: readonly { stored: StoredGrid; voxels?: Voxels }[],
    maxBytes: number,
    last?: VoxelTextures,
  ): Promise<VoxelTextures> {
    const layouts = new Map<AtlasName, AtlasLayout>();
    for (const [name, group] of groupBy(
      grids.map(({ stored }) => stored),
      atlasNameOf,
    )) {
      const held = last?.atlases.get(name)?.layout;
      layouts.set(name, held?.holdsOnly(group) ? held : new AtlasLayout(group));
    }
    const all = [...layouts.values()];
    const isTooLong = all.some(({ size }) => Math.max(...size) > gpu.device.limits.maxTextureDimension3D);
    if (isTooLong || all.reduce((sum, { bytes }) => sum + bytes, 0) > maxBytes)
      throw new GpuError('out-of-memory', 'the GPU has too little memory for the voxels');

    const made = new VoxelTextures();
    try {
      await gpu.checked('the voxels', () => made.allocate(gpu, layouts, last));
      const block = made.atlases.get('denseBlock');
      const values = grids.flatMap(({ voxels }) => (voxels && 'values' in voxels ? [voxels.values] : []));
      if (block && values.length > 0) await uploadBlock(gpu, block, values);
      for (const { stored, voxels } of grids.filter(({ stored }) => stored.bricks)) {
        const [atlas, held] = [made, last].map((textures) => textures?.atlases.get(atlasNameOf(stored)));
        if (atlas && voxels && 'gatherRow' in voxels) await uploadBricks(gpu, atlas, stored, voxels.gatherRow);
        else if (atlas && held && atlas !== held) copyGrid(gpu, held, atlas, stored);
      }
      await gpu.idle();
      return made;
    } catch (fault) {
      made.dispose(last);
      throw fault;
    }
  }

  get bytes(): number {
    const atlases = [...this.atlases.values()].map(({ layout }) => layout.bytes);
    const tables = this.tableTextures().map((table) => 4 * table.width * table.height * table.depthOrArrayLayers);
    return [...atlases, ...tables].reduce((sum, bytes) => sum + bytes, 0);
  }

  /** Frees what `kept` does not share. */
  dispose(kept?: VoxelTextures): void {
    const shared = new Set(kept?.textures());
    for (const texture of this.textures()) if (!shared.has(texture)) texture.destroy();
  }

  private allocate(gpu: Gpu, layouts: ReadonlyMap<AtlasName, AtlasLayout>, last?: VoxelTextures): void {
    for (const [name, layout] of layouts) {
      const held = last?.atlases.get(name);
      this.atlases.set(name, held?.layout === layout ? held : createAtlas(gpu, layout));
    }
    const names = [...layouts.keys(), ...(last?.atlases.keys() ?? [])];
    const keepsBricks = names.every(
      (name) => name === 'denseBlock' || this.atlases.get(name) === last?.atlases.get(name),
    );
    this.tables = last && keepsBricks ? last.tables : createBrickTables(gpu, [...layouts.values()]);
  }

  private tableTextures(): GPUTexture[] {
    return [this.tables.brickTable, this.tables.pageDirectory].filter((table) => table !== undefined);
  }

  private textures(): GPUTexture[] {
    return [...[...this.atlases.values()].map(({ texture }) => texture), ...this.tableTextures()];
  }
}
