// The values of a grid that its owner replaces often. They go straight to the GPU, and the CPU learns only their range.
import { InputError } from '../../base/errors.ts';
import { eachAxis, product, type Vec3 } from '../../base/vector.ts';
import type { Gpu } from '../../gpu/gpu.ts';
import type { Kernel } from '../../gpu/kernel.ts';
import { emptyRanges } from '../../volume/cell-ranges.ts';

const WORKGROUP_SIDE = 4;
/** A larger grid has cells twice as large as one that stays, so that there are fewer to bound in each frame. */
const SMALL_SIDE = 64;

export const workgroupsOver = (size: Vec3): Vec3 => eachAxis((axis) => size[axis] / WORKGROUP_SIDE);

export function liveCellsOf(voxels: Vec3): { side: number; size: Vec3 } {
  const side = emptyRanges(voxels).side * (Math.max(...voxels) > SMALL_SIDE ? 2 : 1);
  return { side, size: eachAxis((axis) => Math.ceil(voxels[axis] / side)) };
}

export interface LiveKernels {
  readonly copy: Kernel;
  readonly measure: Kernel;
}

export async function compileLive(gpu: Gpu): Promise<LiveKernels> {
  const [copy, measure] = await Promise.all([gpu.kernel('live/copy_texture'), gpu.kernel('live/cell_ranges')]);
  return { copy, measure };
}

/** `ordered` of wgsl/live/cell_ranges.wgsl, undone. */
const floatsOf = (ordered: Uint32Array): Float32Array =>
  new Float32Array(ordered.map((bits) => (bits >= 2 ** 31 ? bits - 2 ** 31 : ~bits)).buffer);

/** One copy of a grid's values, and their range in each cell. */
export class LiveValues {
  readonly values: GPUBuffer;
  readonly cellRanges: GPUBuffer;
  private readonly extremes: GPUBuffer;
  private readonly cells: { voxels: Vec3; side: number; size: Vec3 };
  private isMeasured = false;

  constructor(
    private readonly gpu: Gpu,
    private readonly kernels: LiveKernels,
    voxels: Vec3,
  ) {
    const most = Math.floor(gpu.device.limits.maxStorageBufferBindingSize / 4);
    if (product(voxels) > most)
      throw new InputError(`a live grid may have ${most} voxels on this device, but this has ${product(voxels)}`);
    this.cells = { voxels, ...liveCellsOf(voxels) };
    this.values = gpu.storage('live values', 4 * product(voxels));
    this.cellRanges = gpu.storage('live cell ranges', 8 * product(this.cells.size));
    this.extremes = gpu.storage('live extremes', 8);
  }

  /** The caller may change the source as soon as this returns. */
  write(source: Float32Array | { readonly texture: GPUTexture; readonly component: number }): void {
    const { gpu, kernels, values, cells } = this;
    this.isMeasured = false;
    if (source instanceof Float32Array) return gpu.writeBuffer(values, source);
    const copy = { size: cells.voxels, component: source.component };
    gpu.batch(() => {
      kernels.copy.run({ copy, source: source.texture, values }, workgroupsOver(cells.voxels));
      this.measure();
    });
  }

  /** Fills `cellRanges`, unless that is done. */
  measure(): void {
    const { gpu, kernels, values, cellRanges, extremes, cells } = this;
    if (this.isMeasured) return;
    this.isMeasured = true;
    gpu.commands(() => {
      gpu.writeBuffer(extremes, new Uint32Array(2));
      kernels.measure.run({ cells, values, cellRanges, extremes }, workgroupsOver(cells.size));
    });
  }

  /** The least and the greatest value, as last measured. It waits for the GPU. */
  async readRange(): Promise<[number, number]> {
    const [negatedLeast, greatest] = floatsOf(new Uint32Array(await this.gpu.read(this.extremes)));
    return [0 - negatedLeast, greatest];
  }

  dispose(): void {
    for (const buffer of [this.values, this.cellRanges, this.extremes]) buffer.destroy();
  }
}
