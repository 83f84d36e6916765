import { invert, transformPoint, transformVector, type Affine } from '../../base/affine.ts';
import { add, length, scale, type Box, type Vec3 } from '../../base/vector.ts';
import { contentBox } from '../bounds.ts';
import type { Grid } from '../grid.ts';
import { nearestReader } from './sampling.ts';

const STEP_IN_VOXELS = 0.25;
/** A ray that gathers less opacity than this shows nothing to point at. */
const FAINTEST = 0.01;

export interface Ray {
  readonly origin: Vec3;
  /** Of length 1. */
  readonly direction: Vec3;
}

/** The first and last distance along a ray. */
export type Span = readonly [number, number];

export function spanInBox({ origin, direction }: Ray, { min, max }: Box, within: Span = [0, Infinity]): Span {
  return origin.reduce<Span>(([near, far], start, axis) => {
    if (direction[axis] === 0) return start >= min[axis] && start <= max[axis] ? [near, far] : [Infinity, 0];
    const [a, b] = [min[axis], max[axis]].map((face) => (face - start) / direction[axis]);
    return [Math.max(near, Math.min(a, b)), Math.min(far, Math.max(a, b))];
  }, within);
}

export interface RayStep {
  /** In the world, and among the grid's indices. */
  readonly point: Vec3;
  readonly index: Vec3;
  readonly length: number;
}

/** Even steps of a fraction of a voxel through the part of a grid that `span` keeps, and that is not missing. */
export function stepsThrough(
  grid: Grid,
  indexToWorld: Affine,
  ray: Ray,
  span?: Span,
  stepInVoxels = STEP_IN_VOXELS,
): RayStep[] {
  const box = contentBox(grid);
  const toIndex = invert(indexToWorld);
  const local = { origin: transformPoint(toIndex, ray.origin), direction: transformVector(toIndex, ray.direction) };
  const [near, far] = box ? spanInBox(local, box, span) : [0, 0];
  if (!(near < far)) return [];
  const count = Math.ceil(((far - near) * length(local.direction)) / stepInVoxels);
  const steps = Array.from({ length: count }, (_, step) => {
    const along = ({ origin, direction }: Ray) =>
      add(origin, scale(direction, near + ((step + 0.5) / count) * (far - near)));
    return { point: along(ray), index: along(local), length: (far - near) / count };
  });
  if (!grid.hasMissing) return steps;
  const read = nearestReader(grid);
  return steps.filter(({ index }) => !Number.isNaN(read(...index)));
}

/**
 * The step that the eye takes the pixel to show: where the ray has gathered half of all the opacity that it will.
 * Under translucent skin, that is the bone.
 */
export function firstVisible<Step extends RayStep>(
  steps: readonly Step[],
  extinction: (step: Step) => number,
): Step | undefined {
  let depth = 0;
  const gathered = steps.map((step) => 1 - Math.exp(-(depth += extinction(step) * step.length)));
  const total = gathered.at(-1) ?? 0;
  return total < FAINTEST ? undefined : steps[gathered.findIndex((opacity) => opacity >= total / 2)];
}

const DEEPEST_VOXELS = 6;

/**
 * What is seen is a boundary, whose values are a mixture of both its sides. This goes on from there until the values
 * level off, which is inside the structure.
 */
export function stepInside(steps: readonly RayStep[], seen: RayStep, read: (step: RayStep) => number): RayStep {
  const first = steps.indexOf(seen);
  // Where the ray begins, it is on a cut through the structure already.
  if (first < 1 / STEP_IN_VOXELS) return seen;
  const ahead = steps.slice(first, first + DEEPEST_VOXELS / STEP_IN_VOXELS);
  const entering = read(seen) - read(steps[first - 1]);
  let steepest = Math.abs(entering);
  const levelled = ahead.find((step, i) => {
    const rise = Math.sign(entering) * (read(ahead[i + 1] ?? step) - read(step));
    steepest = Math.max(steepest, rise);
    return rise <= steepest / 5;
  });
  return levelled ?? seen;
}
