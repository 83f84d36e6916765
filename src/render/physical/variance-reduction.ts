// Which of the fast path tracer's ways to lower noise pay in a scene. None changes an expected value.
import type { Conditions } from '../../gpu/features.ts';
import { schlickK } from '../../optics/phase.ts';
import type { RenderSettings } from '../../scene/render-settings.ts';
import { emits, mainMedium, type MainMedium, type PhysicalMedium } from './media.ts';

/** Fewer splits than this cost more than they save. */
const LEAST_SPLIT_RATE = 1;
/** Of a path at each collision. Resampling refines its first flights, and guiding pays only if it has many. */
const SURVIVAL = { mostToResample: 0.6, leastToGuide: 0.95 };

/** These fields of `SunMap` in wgsl/integrators/path/sun_map.wgsl. */
export type Splitting = Readonly<Record<'lobe' | 'splitRate' | 'transportScale' | 'medium', number>>;

/** What the choice depends on. */
export interface Circumstances {
  readonly render: RenderSettings;
  readonly media: readonly PhysicalMedium[];
  /** Those of the media and the lights. */
  readonly conditions: Conditions;
  /** Of the distant light, if there is a sun map. */
  readonly sunFraction?: number;
  /** By the majorants. */
  readonly depthAcross: number;
}

/** Splitting toward the sun pays only where scattering is strongly forward and the sun is much of the light. */
function splittingFor({ meanCosine, index }: MainMedium, sunFraction: number): Splitting {
  const g = Math.min(Math.max(meanCosine, 0), 0.85);
  const forwardness = Math.min(Math.max((g - 0.35) / 0.4, 0), 1);
  const splitRate = 2.1 * forwardness * Math.min(1, 1.5 * sunFraction);
  return {
    lobe: schlickK(g),
    splitRate: splitRate < LEAST_SPLIT_RATE ? 0 : splitRate,
    transportScale: 1 - meanCosine,
    medium: index,
  };
}

/** A flight starts about halfway, in a medium about half as dense as its majorants. */
const survivalIn = ({ albedo }: MainMedium, depthAcross: number): number => albedo * (1 - Math.exp(-depthAcross / 4));

/** The code for each way slows every path a little, so it is left out where it does not pay. */
export function chooseVarianceReduction({ render, media, conditions: is, sunFraction, depthAcross }: Circumstances) {
  const allows = (way: keyof RenderSettings['varianceReduction']) =>
    render.integrator === 'fast' && render.varianceReduction[way];
  const [main, hasSunMap] = [mainMedium(media), sunFraction !== undefined];
  const survival = survivalIn(main, depthAcross);
  const hasWalks = render.mode === 'multiple-scattering';
  const splitting = splittingFor(main, allows('splitting') && hasWalks ? (sunFraction ?? 0) : 0);
  const mayGuide = allows('guiding') && hasSunMap && hasWalks && !is.SOLIDS;
  const mayResample = allows('resampling') && is.DENSITIES && !is.SOLIDS && !is.ATMOSPHERE && !media.some(emits);
  const guides = mayGuide && survival >= SURVIVAL.leastToGuide;
  const conditions: Conditions = {
    GUIDING: guides,
    SPLITTING: guides || splitting.splitRate > 0,
    PEAK_SPLITTING: splitting.splitRate > 0 && main.isPeaked,
    RESAMPLING: mayResample && survival <= SURVIVAL.mostToResample,
    EQUIANGULAR: allows('equiangular') && is.LAMPS,
    SHADOW_ROULETTE: allows('shadowRoulette') && hasSunMap,
  };
  return { conditions, splitting };
}
