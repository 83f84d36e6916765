// Generous counts of the loop iterations in a kernel, for an adapter that ends all loops after some number of them.
import type { ShaderInputs } from '../../gpu/shader.ts';
import type { Scene } from '../../scene/scene.ts';
import { STEPS_PER_ROUND } from './lanes.ts';

export interface LoopCounts {
  /** For one look-up in the media, and for a round of a path. */
  readonly perStep: number;
  readonly perRound: number;
}

/** Over the media: in a majorant, a look-up and the tests for solids. */
const LOOPS_OVER_MEDIA = 7;
/** Through a transfer function's pieces, and for the place where a ray crosses an isosurface. */
const SEARCH = 40;
const BISECTION = 25;
/** Trilinear look-ups: for a B-spline, and where the periods of a grid meet. */
const CUBIC_TAPS = 9;
const SEAM_TAPS = 5;
const DIPOLE_SEARCH = 60;
const LOOPS_OVER_LIGHTS = 6;
const OTHERS = 20;

/** `lookUps` is the most grids that are read for one point. */
export function loopCountsOf(
  { volumes, surfaces, lights }: Scene,
  { conditions: is = {} }: ShaderInputs,
  lookUps = volumes.length,
): LoopCounts {
  const perMedium = (is.SEVERAL_MEDIA || is.SOLIDS ? LOOPS_OVER_MEDIA : 1) + (is.CLASSIFIED ? SEARCH : 0);
  const perLookUp = (is.CUBIC_VOXELS ? CUBIC_TAPS : 1) * (is.REPEAT ? SEAM_TAPS : 1) - Number(!is.INSTANCES);
  const perStep =
    1 + volumes.length * perMedium + lookUps * (is.FIRE ? 3 : 1) * perLookUp + (is.ISOSURFACES ? BISECTION : 0);
  const atVertex = surfaces.length + LOOPS_OVER_LIGHTS * lights.length + (is.DIPOLE ? DIPOLE_SEARCH : 0);
  // The reference tracks a shadow ray and the path in one round, and looks emission up apart.
  return { perStep, perRound: (is.REFERENCE ? 3 : 1) * ((STEPS_PER_ROUND + 1) * perStep + atVertex) + OTHERS };
}
