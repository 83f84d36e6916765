// The settings that can be compared. Links name them by their keys.
import type { LoadedScene } from '../../load/assets.ts';
import { meanCosine } from '../../optics/phase.ts';
import { familyOf, type ModeFamily, type RenderSettings } from '../../scene/render-settings.ts';
import type { Scene } from '../../scene/scene.ts';
import type { Visualization } from '../../scene/visualization.ts';
import { isSame } from '../state/edits.ts';
import type { Comparison } from '../state/store.ts';
import type { Variant } from './picture.ts';

type Side = readonly [label: string, variant: Variant];

export interface Pair {
  readonly sides: readonly [left: Side, right: Side];
  /** The modes in which it is offered, if not all. */
  readonly family?: ModeFamily;
  /** The scene's own setting, which both sides override. */
  readonly overrides?: (scene: Scene) => unknown;
  readonly atEqualTime?: true;
}

const withRender =
  (change: Partial<RenderSettings>): Variant =>
  ({ scene, assets }) => ({ assets, scene: { ...scene, render: { ...scene.render, ...change } } });

const withVisualization =
  (change: Partial<Visualization>): Variant =>
  (loaded) =>
    withRender({ visualization: { ...loaded.scene.render.visualization, ...change } })(loaded);

/** Shows the integrator's own noise. Another seed drops the samples that the page has gathered before. */
const withIntegrator =
  (integrator: RenderSettings['integrator']): Variant =>
  (loaded) =>
    withRender({ integrator, denoise: false, quality: 'final', seed: (loaded.scene.render.seed ^ 1) >>> 0 })(loaded);

const withLobe =
  (type: 'henyey-greenstein' | 'schlick'): Variant =>
  ({ scene, assets }) => {
    const volumes = scene.volumes.map((entry) => {
      const { phase } = entry.medium;
      const g = ('g' in phase ? phase.g : undefined) ?? meanCosine(phase, assets.phaseTables);
      return { ...entry, medium: { ...entry.medium, phase: { type, g } } };
    });
    return { assets, scene: { ...scene, volumes } };
  };

/** Both lobes follow the g of these. */
const WITH_G = ['isotropic', 'henyey-greenstein', 'schlick'];

const PAIRS = new Map<string, Pair>(
  Object.entries<Pair>({
    scattering: {
      family: 'physical',
      sides: [
        ['Single scattering', withRender({ mode: 'single-scattering' })],
        ['Multiple scattering', withRender({ mode: 'multiple-scattering' })],
      ],
      overrides: ({ render }) => render.mode,
    },
    lobes: {
      family: 'physical',
      sides: [
        ['Henyey-Greenstein', withLobe('henyey-greenstein')],
        ['Schlick', withLobe('schlick')],
      ],
      overrides: ({ volumes }) =>
        volumes.flatMap(({ medium: { phase } }) => (WITH_G.includes(phase.type) ? [] : phase.type)),
    },
    denoising: {
      family: 'physical',
      sides: [
        ['Raw', withRender({ denoise: false })],
        ['Denoised', withRender({ denoise: true })],
      ],
      overrides: ({ render }) => render.denoise,
    },
    integrators: {
      family: 'physical',
      sides: [
        ['Reference', withIntegrator('reference')],
        ['Fast', withIntegrator('fast')],
      ],
      overrides: ({ render }) => render.integrator,
      atEqualTime: true,
    },
    classification: {
      family: 'visualization',
      sides: [
        ['Post-interpolative', withVisualization({ classification: 'post-interpolative' })],
        ['Pre-integrated', withVisualization({ classification: 'pre-integrated' })],
      ],
      overrides: ({ render }) => render.visualization.classification,
    },
    filters: {
      family: 'visualization',
      sides: [
        ['Trilinear', withVisualization({ filter: 'trilinear' })],
        ['B-spline', withVisualization({ filter: 'b-spline' })],
      ],
      overrides: ({ render }) => render.visualization.filter,
    },
    families: {
      family: 'visualization',
      sides: [
        ['Visualization', withRender({ mode: 'composite' })],
        ['Physical', withRender({ mode: 'multiple-scattering' })],
      ],
      // The other family's panel has the settings of the right side, so the switch between them ends nothing.
    },
  }),
);

/** The left keeps the settings of its moment and follows only the camera. */
const beforeAndAfter = (kept: LoadedScene): Pair => ({
  sides: [
    ['Before', ({ scene }) => ({ ...kept, scene: { ...kept.scene, camera: scene.camera } })],
    ['After your changes', (loaded) => loaded],
  ],
});

/** Undefined for one that a later version has put in a link. */
export const pairOf = ({ of, before }: Comparison): Pair | undefined =>
  before ? beforeAndAfter(before) : PAIRS.get(of);

export function comparisonsFor(loaded: LoadedScene): Comparison[] {
  const offered = [...PAIRS].filter(([, { family }]) => family === familyOf(loaded.scene.render.mode));
  return [...offered.map(([of]) => ({ of, divider: 0.5 })), { of: 'changes', divider: 0.5, before: loaded }];
}

/** Whether the user has made a choice that neither side would show. */
export function isOverruled({ overrides }: Pair, before: Scene, after: Scene): boolean {
  const choiceOf = (scene: Scene) => [familyOf(scene.render.mode), overrides?.(scene)];
  return overrides !== undefined && !isSame(choiceOf(before), choiceOf(after));
}
