// Which of the path tracer's ways to lower noise pay in a scene. None changes an expected value.
import type { ShaderInputs } from '../../gpu/shader.ts';
import { schlickK } from '../../optics/phase.ts';
import type { MainMedium } from './settings.ts';

/** Fewer forks than this cost more than they save. */
const LEAST_FORK_RATE = 0.7;
/** Resampling refines a path's first flights, which matter little if most paths go on and on. */
const MOST_CHANCE_TO_GO_ON = 0.6;

export interface Forking {
  readonly lobe: number;
  readonly forkRate: number;
}

/** Forks pay only where scattering is strongly forward and the sun is much of the light. */
export function forkingFor({ meanCosine }: MainMedium, sunShare: number): Forking {
  const g = Math.min(Math.max(meanCosine, 0), 0.85);
  const forwardness = Math.min(Math.max((g - 0.35) / 0.4, 0), 1);
  const forkRate = 1.5 * forwardness * Math.min(1, 1.5 * sunShare);
  return { lobe: schlickK(g), forkRate: forkRate < LEAST_FORK_RATE ? 0 : forkRate };
}

/** Whether the shaders for this matter can resample, and gain by it. */
export const mayResample = ({ conditions: is = {} }: ShaderInputs): boolean =>
  Boolean(is.DENSITIES && !is.EMISSION && !is.SOLIDS);

/** `depthAcross` is by the majorants. A flight starts about halfway, in a medium about half as dense as they are. */
export const hasShortPaths = ({ albedo }: MainMedium, depthAcross: number): boolean =>
  albedo * (1 - Math.exp(-depthAcross / 4)) <= MOST_CHANCE_TO_GO_ON;
