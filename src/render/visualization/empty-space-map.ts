import type { Vec3 } from '../../base/vector.ts';
import type { Gpu } from '../../gpu/gpu.ts';
import { stepsToOccupied } from '../../volume/empty-space.ts';

const ROW = 2048;

export interface Occupancy {
  readonly size: Vec3;
  /** Zero for each cell that holds nothing. */
  readonly bounds: Float32Array;
}

/** Of several on the same cells. */
export function unionOf([first, ...others]: readonly Occupancy[]): Occupancy {
  if (others.length === 0) return first;
  const bounds = first.bounds.slice();
  for (const other of others) for (let cell = 0; cell < bounds.length; cell++) bounds[cell] += other.bounds[cell];
  return { size: first.size, bounds };
}

interface Mapped extends Occupancy {
  readonly steps: Uint8Array;
}

/** Most edits of a transfer function leave the same cells empty. */
const stillHolds = (old: Mapped, { size, bounds }: Occupancy): boolean =>
  old.bounds === bounds ||
  (String(old.size) === String(size) && bounds.every((bound, cell) => bound > 0 === (old.steps[cell] === 0)));

/** `emptyDistances` of wgsl/integrators/ray_march/volume_ray.wgsl. */
export class EmptySpaceMap {
  private volumes: readonly Mapped[] = [];
  private texture?: GPUTexture;

  constructor(private readonly gpu: Gpu) {}

  /** With `isLive` a shader can write each volume's part: it is whole rows of words. */
  update(occupancies: readonly Occupancy[], isLive = false): { emptyDistances: GPUTexture; firstCells: number[] } {
    const old = this.volumes;
    this.volumes = occupancies.map((cells, i) => ({
      ...cells,
      steps: old[i] && stillHolds(old[i], cells) ? old[i].steps : stepsToOccupied(cells.bounds, cells.size),
    }));
    let count = 0;
    const room = ({ length }: Uint8Array) => (isLive ? ROW * Math.ceil(length / ROW) : length);
    const firstCells = this.volumes.map(({ steps }) => (count += room(steps)) - room(steps));
    const format = isLive ? 'r32uint' : 'r8uint';
    // What a shader has written for a live grid holds only for the same bounds.
    const isStale = ({ steps, bounds }: Mapped, i: number) =>
      steps !== old[i]?.steps || (isLive && bounds !== old[i].bounds);
    if (this.texture?.format !== format || this.volumes.some(isStale)) {
      const rows = Math.ceil(count / ROW);
      const texels = new (isLive ? Uint32Array : Uint8Array)(ROW * rows);
      this.volumes.forEach(({ steps }, i) => texels.set(steps, firstCells[i]));
      this.texture?.destroy();
      this.texture = this.gpu.texture('empty space', format, [ROW, rows], texels);
    }
    return { emptyDistances: this.texture, firstCells };
  }

  dispose(): void {
    this.texture?.destroy();
    this.texture = undefined;
  }
}
