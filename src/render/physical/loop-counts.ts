// Generous counts of the loop iterations in a kernel, for an adapter that ends all loops after some number of them.
import type { ShaderInputs } from '../../gpu/shader.ts';
import { MOST_RAMP_ROWS } from '../../scene/medium.ts';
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
/** `DIRECTION_CELLS` of wgsl/surfaces/object_catcher.wgsl. */
const DIRECTION_CELLS = 216;
const OTHERS = 20;

const countOf = (...conditions: (boolean | undefined)[]): number => conditions.filter(Boolean).length;

/** `perRay` is for meeting the surfaces, and `lookUps` is the most grids that are read for one point. */
export function loopCountsOf(
  { volumes, lights }: Scene,
  { conditions: is = {} }: ShaderInputs,
  perRay: number,
  lookUps = volumes.length,
): LoopCounts {
  const perMedium = (is.SEVERAL_MEDIA || is.SOLIDS ? LOOPS_OVER_MEDIA : 1) + (is.CLASSIFIED ? SEARCH : 0);
  const perLookUp = (is.CUBIC_VOXELS ? CUBIC_TAPS : 1) * (is.REPEAT ? SEAM_TAPS : 1) - Number(!is.INSTANCES);
  const vectors = countOf(is.ALBEDO_GRIDS || is.COLOUR_RAMPS, is.EMISSION_GRIDS, is.COLOUR_GRIDS) + (is.MOTION ? 3 : 0);
  const ramps = countOf(is.DENSITY_RAMPS, is.COLOUR_RAMPS, is.FIRE_RAMPS, is.FIRE_RAMPS);
  const ofChannels = vectors * 3 * (1 + perLookUp) + ramps * MOST_RAMP_ROWS;
  const perStep =
    1 +
    volumes.length * (perMedium + ofChannels) +
    lookUps * (is.FIRE ? 3 : 1) * perLookUp +
    (is.ISOSURFACES ? BISECTION : 0);
  const ofCatchers = is.OBJECT_CATCHERS ? DIRECTION_CELLS + perRay : 0;
  const atVertex = perRay + ofCatchers + LOOPS_OVER_LIGHTS * lights.length + (is.DIPOLE ? DIPOLE_SEARCH : 0);
  // The reference tracks a shadow ray and the path in one round, and looks emission up apart.
  return { perStep, perRound: (is.REFERENCE ? 3 : 1) * ((STEPS_PER_ROUND + 1) * perStep + atVertex) + OTHERS };
}
