// The texture of wgsl/media/instances.wgsl, which lists the instances that may cover each bin of a coarse grid.
import { compose, invert, toRows, transformBox } from '../../base/affine.ts';
import { Memo } from '../../base/memo.ts';
import { add, boxAround, boxSize, eachAxis, product, subtract, type Box, type Vec3 } from '../../base/vector.ts';
import type { Gpu } from '../../gpu/gpu.ts';
import type { ShaderInputs } from '../../gpu/shader.ts';
import { placesIn } from '../grids/lattice.ts';
import type { Instance } from '../instances.ts';
import type { PhysicalMedium } from './media.ts';

const ROW_TEXELS = 2048;
const BINS_PER_INSTANCE = 256;
const MOST_BINS = 2 ** 16;
/** Of the lists together. Instances that overlap much get fewer bins. */
const MOST_ENTRIES = 2 ** 18;
const NONE = { scale: [0, 0, 0], offset: [0, 0, 0], size: [1, 1, 1], first: -1 };

function binsFor(boxes: readonly Box[], wanted: number) {
  const all = boxAround(boxes.flatMap(({ min, max }) => [min, max]));
  const extent = boxSize(all);
  let size: Vec3 = [1, 1, 1];
  while (2 * product(size) <= wanted) {
    const sides = eachAxis((axis) => extent[axis] / size[axis]);
    size = eachAxis((axis) => size[axis] * (axis === sides.indexOf(Math.max(...sides)) ? 2 : 1));
  }
  const scale = eachAxis((axis) => size[axis] / extent[axis]);
  const binOf = (point: Vec3) =>
    eachAxis((axis) => Math.min(Math.floor((point[axis] - all.min[axis]) * scale[axis]), size[axis] - 1));
  const spans = boxes.map(({ min, max }) => [binOf(min), add(subtract(binOf(max), binOf(min)), [1, 1, 1])]);
  if (spans.reduce((sum, [, span]) => sum + product(span), 0) > MOST_ENTRIES) return binsFor(boxes, wanted / 2);
  const lists = Array.from({ length: product(size) }, (): number[] => []);
  spans.forEach(([first, span], instance) => {
    for (const step of placesIn(span)) {
      const [x, y, z] = add(first, step);
      lists[x + size[0] * (y + size[1] * z)].push(instance);
    }
  });
  return { scale, offset: eachAxis((axis) => -all.min[axis] * scale[axis]), size, lists };
}

/** Appends one medium's texels: three for each instance's matrix, one for each bin, and then the bins' lists. */
function appendBins(texels: number[], { grid }: PhysicalMedium, instances: readonly Instance[]) {
  const faces = { min: eachAxis(() => -0.5), max: eachAxis((axis) => grid.size[axis] - 0.5) };
  const toWorld = instances.map(({ placement }) => compose(placement, grid.storedToWorld));
  const boxes = toWorld.map((map) => transformBox(map, faces));
  const { lists, ...bins } = binsFor(boxes, Math.min(BINS_PER_INSTANCE * instances.length, MOST_BINS));
  const firstMatrix = texels.length / 4;
  for (const map of toWorld) texels.push(...toRows(invert(map)));
  const first = texels.length / 4;
  let end = first + lists.length;
  for (const { length } of lists) texels.push(end, (end += length), 0, 0);
  for (const instance of lists.flat()) texels.push(firstMatrix + 3 * instance, instances[instance].density, 0, 0);
  return { ...bins, first, longest: lists.reduce((most, { length }) => Math.max(most, length), 0) };
}

export interface InstanceInputs extends ShaderInputs {
  /** The most that one look-up goes through. */
  readonly longestLists?: number;
}

export class InstanceBins {
  private readonly memo = new Memo<InstanceInputs>();
  private texture?: GPUTexture;

  constructor(private readonly gpu: Gpu) {}

  update(media: readonly PhysicalMedium[]): InstanceInputs {
    if (!media.some(({ instances }) => instances)) return {};
    const key = JSON.stringify(media.map(({ grid, instances }) => [grid.storedToWorld, grid.size, instances]));
    return this.memo.get([key], () => {
      const texels: number[] = [];
      const instanceBins = media.map((medium) =>
        medium.instances ? appendBins(texels, medium, medium.instances) : { ...NONE, longest: 1 },
      );
      const rows = Math.ceil(texels.length / 4 / ROW_TEXELS);
      const padded = new Float32Array(4 * ROW_TEXELS * rows);
      padded.set(texels);
      this.dispose();
      this.texture = this.gpu.texture('instances', 'rgba32float', [ROW_TEXELS, rows], padded);
      return {
        conditions: { INSTANCES: true },
        bindings: { instanceBins, instanceTexels: this.texture },
        longestLists: instanceBins.reduce((sum, { longest }) => sum + longest, 0),
      };
    });
  }

  dispose(): void {
    this.texture?.destroy();
  }
}
