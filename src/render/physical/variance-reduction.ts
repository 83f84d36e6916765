// Which of the fast path tracer's ways to lower noise pay in a scene. None changes an expected value.
import type { Conditions } from '../../gpu/features.ts';
import { schlickK } from '../../optics/phase.ts';
import type { RenderSettings } from '../../scene/render-settings.ts';
import { emits, type PhysicalMedium } from './media.ts';
import { isPreview, mainMedium, type MainMedium } from './settings.ts';

/** Fewer splits than this cost more than they save. */
const LEAST_SPLIT_RATE = 0.7;
/** Resampling refines a path's first flights, which matter little if most paths go on and on. */
const MOST_SURVIVAL = 0.6;

/** These fields of `SunMap` in wgsl/integrators/path/sun_map.wgsl. */
export interface Splitting {
  readonly lobe: number;
  readonly splitRate: number;
}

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

/** Splitting pays only where scattering is strongly forward and the sun is much of the light. */
function splittingFor({ meanCosine }: MainMedium, sunFraction: number): Splitting {
  const g = Math.min(Math.max(meanCosine, 0), 0.85);
  const forwardness = Math.min(Math.max((g - 0.35) / 0.4, 0), 1);
  const splitRate = 1.5 * forwardness * Math.min(1, 1.5 * sunFraction);
  return { lobe: schlickK(g), splitRate: splitRate < LEAST_SPLIT_RATE ? 0 : splitRate };
}

/** A flight starts about halfway, in a medium about half as dense as its majorants. */
const hasShortPaths = ({ albedo }: MainMedium, depthAcross: number): boolean =>
  albedo * (1 - Math.exp(-depthAcross / 4)) <= MOST_SURVIVAL;

/**
 * The code for splitting and for resampling slows every path a little, so each is left out until a scene gains by it.
 * Then it stays, and is switched by a uniform, so that edits do not go on compiling.
 */
export class VarianceReduction {
  private hasSplit = false;
  private hasResampled = false;

  choose({ render, media, conditions: is, sunFraction, depthAcross }: Circumstances) {
    const allows = (way: keyof RenderSettings['varianceReduction']) =>
      render.integrator === 'fast' && render.varianceReduction[way];
    const [main, isFinal, hasSunMap] = [mainMedium(media), !isPreview(render), sunFraction !== undefined];
    const maySplit = allows('splitting') && hasSunMap;
    const mayResample = allows('resampling') && Boolean(is.DENSITIES && !is.FIRE && !is.SOLIDS);
    const splitting = splittingFor(main, maySplit && isFinal ? (sunFraction ?? 0) : 0);
    const resamples = mayResample && isFinal && !media.some(emits) && hasShortPaths(main, depthAcross);
    this.hasSplit ||= splitting.splitRate > 0;
    this.hasResampled ||= resamples;
    const conditions: Conditions = {
      SPLITTING: maySplit && this.hasSplit,
      RESAMPLING: mayResample && this.hasResampled,
      EQUIANGULAR: allows('equiangular') && is.LAMPS,
      SHADOW_ROULETTE: allows('shadowRoulette') && hasSunMap,
    };
    return { conditions, splitting, resamples };
  }
}
