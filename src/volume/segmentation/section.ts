import { invert, transformPoint, transformVector, type Affine } from '../../base/affine.ts';
import { add, scale, type Vec3 } from '../../base/vector.ts';
import type { VoxelReader } from '../voxels.ts';

/** A picture's place in the world, at any angle to the voxels. */
export interface SectionPlane {
  readonly width: number;
  readonly height: number;
  /** The world point in the middle of the picture. */
  readonly centre: Vec3;
  /** The world steps from a pixel to its neighbours. */
  readonly right: Vec3;
  readonly down: Vec3;
}

/** The world point at a place in the picture, in pixels from its top left corner. */
export const pointOnSection = ({ width, height, centre, right, down }: SectionPlane, x: number, y: number): Vec3 =>
  add(centre, add(scale(right, x - width / 2), scale(down, y - height / 2)));

/** What `read` gives at the centre of each pixel, top row first. */
export function sampleSection(read: VoxelReader, indexToWorld: Affine, plane: SectionPlane): Float64Array {
  const { width, height } = plane;
  const toIndex = invert(indexToWorld);
  const [stepX, stepY, stepZ] = transformVector(toIndex, plane.right);
  const samples = new Float64Array(width * height);
  for (let y = 0; y < height; y++) {
    const [fromX, fromY, fromZ] = transformPoint(toIndex, pointOnSection(plane, 0.5, y + 0.5));
    for (let x = 0; x < width; x++)
      samples[y * width + x] = read(fromX + x * stepX, fromY + x * stepY, fromZ + x * stepZ);
  }
  return samples;
}
