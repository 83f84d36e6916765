// Which of the path tracer's ways to lower noise pay in a scene. None changes an expected value.
import { schlickK } from '../../optics/phase.ts';

/** Conditions of the shaders. Each slows every path a little, so it is compiled only where it is of use. */
export type Tactics = Record<'FORKS' | 'RESAMPLING', boolean>;

/** Fewer forks than this save less than their code costs. */
const LEAST_FORK_RATE = 0.7;
/** Resampling refines a path's first flights, which matter little if most paths go on and on. */
const MOST_CHANCE_TO_GO_ON = 0.6;

/** Forks pay only where scattering is strongly forward and the sun is much of the light. */
export function forking(meanCosine: number, sunShare: number): { lobe: number; forkRate: number } {
  const g = Math.min(Math.max(meanCosine, 0), 0.85);
  const forwardness = Math.min(Math.max((g - 0.35) / 0.4, 0), 1);
  return { lobe: schlickK(g), forkRate: 1.5 * forwardness * Math.min(1, 1.5 * sunShare) };
}

/** `depthAcross` is by the majorants. `sunShare` is 0 without a sun map. */
export function tacticsFor(
  { albedo, meanCosine }: { albedo: number; meanCosine: number },
  depthAcross: number,
  sunShare: number,
  conditions: Readonly<Record<string, boolean>>,
): Tactics {
  // A flight starts halfway, in a medium about half as dense as its majorants.
  const chanceToGoOn = albedo * (1 - Math.exp(-depthAcross / 4));
  const onlyScatters = conditions.DENSITIES && !conditions.EMISSION && !conditions.SOLIDS;
  return {
    FORKS: forking(meanCosine, sunShare).forkRate >= LEAST_FORK_RATE,
    RESAMPLING: onlyScatters && chanceToGoOn <= MOST_CHANCE_TO_GO_ON,
  };
}
