// One texture of fixed size for the tiles of all streamed grids. A tile keeps its slot until another needs it.
import { eachAxis, product, type Vec3 } from '../../../base/vector.ts';
import { periodicYield } from '../../../base/yield.ts';
import type { Gpu } from '../../../gpu/gpu.ts';
import type { PyramidTile } from '../../../volume/pyramid-tiles.ts';
import { TEXEL_TYPES, type Encoding, type Texels, type TexelType } from '../encoding.ts';
import { boxFor, placeIn } from '../lattice.ts';

export interface AtlasShape {
  readonly type: TexelType;
  /** In texels. */
  readonly slotSize: Vec3;
  readonly capacity: number;
}

export interface EncodedTile {
  readonly tile: PyramidTile;
  readonly encoding: Encoding;
}

export interface SlottedTile extends EncodedTile {
  readonly slot: number;
}

function latticeFor({ capacity, slotSize }: AtlasShape, mostSide: number): Vec3 {
  const [tight, side] = [boxFor(capacity), Math.ceil(Math.cbrt(capacity))];
  return tight.every((count, i) => count * slotSize[i] <= mostSide)
    ? tight
    : [side, side, Math.ceil(capacity / side ** 2)];
}

export class TileAtlas {
  readonly texture: GPUTexture;
  readonly bytes: number;
  private readonly lattice: Vec3;
  /** Weak, so that a tile which is no longer shown takes no memory beside its slot. */
  private readonly contents: { tile: WeakRef<PyramidTile>; encoding: Encoding }[] = [];
  private readonly slots = new WeakMap<PyramidTile, number>();
  private readonly lastUsed: Uint32Array;
  private assignments = 0;
  private readonly texels: Texels;

  constructor(
    private readonly gpu: Gpu,
    readonly shape: AtlasShape,
  ) {
    const { format, array } = TEXEL_TYPES[shape.type];
    this.lattice = latticeFor(shape, gpu.device.limits.maxTextureDimension3D);
    const size = eachAxis((i) => this.lattice[i] * shape.slotSize[i]);
    this.texture = gpu.texture('tile atlas', `r${format}`, size);
    this.bytes = product(size) * array.BYTES_PER_ELEMENT;
    this.lastUsed = new Uint32Array(shape.capacity);
    this.texels = new array(product(shape.slotSize));
  }

  /** The first texel of a slot. */
  originOf(slot: number): Vec3 {
    const place = placeIn(this.lattice, slot);
    return eachAxis((i) => place[i] * this.shape.slotSize[i]);
  }

  /** A tile that is there keeps its slot, and the others get those that have been unused the longest. */
  assign(tiles: readonly EncodedTile[]): SlottedTile[] {
    const [now, { lastUsed }] = [++this.assignments, this];
    const kept = tiles.map((each) => {
      const slot = this.slots.get(each.tile);
      if (slot === undefined || !this.holds({ ...each, slot })) return undefined;
      lastUsed[slot] = now;
      return slot;
    });
    const free = [...lastUsed.keys()].filter((slot) => lastUsed[slot] < now);
    free.sort((a, b) => lastUsed[b] - lastUsed[a] || b - a);
    return tiles.map((each, i) => {
      const slot = kept[i] ?? free.pop();
      if (slot === undefined) throw new Error('the refinement has more tiles than its capacity');
      lastUsed[slot] = now;
      return { ...each, slot };
    });
  }

  /** Uploads those that their slots do not hold. */
  async upload(tiles: readonly SlottedTile[]): Promise<void> {
    const yieldIfDue = periodicYield();
    for (const each of tiles) {
      this.write(each);
      const pause = yieldIfDue();
      // Waiting also frees the copies that the queue holds.
      if (pause) await Promise.all([pause, this.gpu.idle()]);
    }
  }

  write(slotted: SlottedTile): void {
    if (this.holds(slotted)) return;
    const { tile, encoding, slot } = slotted;
    const texels = this.texels.subarray(0, tile.values.length);
    encoding.encode(tile.values, texels);
    this.gpu.writeTexture(this.texture, this.originOf(slot), tile.size, texels);
    this.gpu.counters.voxelBytesUploaded += texels.byteLength;
    this.contents[slot] = { tile: new WeakRef(tile), encoding };
    this.slots.set(tile, slot);
  }

  private holds({ tile, encoding, slot }: SlottedTile): boolean {
    const held = this.contents.at(slot);
    return held?.encoding === encoding && held.tile.deref() === tile;
  }
}
