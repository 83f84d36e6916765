import type { ViewportStatus } from '../../library/viewport/viewport.ts';
import type { LoadedScene } from '../../load/assets.ts';
import { meanCosine } from '../../optics/phase.ts';
import { familyOf, type RenderSettings } from '../../scene/render-settings.ts';
import type { Visualization } from '../../scene/visualization.ts';
import { el, iconButton, onDrag } from '../dom.ts';
import type { Page } from '../page.ts';
import { withMenu } from '../shell/menu.ts';
import { layout } from '../shell/layout.ts';
import { toolbarButton } from '../shell/toolbar.ts';
import { shortcut } from '../shell/shortcuts.ts';
import { describeSamples } from '../shell/status-bar.ts';
import type { Variant } from './picture.ts';

type Side = readonly [label: string, variant: Variant];
type Pair = readonly [left: Side, right: Side, options?: { readonly atEqualTime: true }];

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

const PAIRS: Record<string, readonly Pair[]> = {
  physical: [
    [
      ['Single scattering', withRender({ mode: 'single-scattering' })],
      ['Multiple scattering', withRender({ mode: 'multiple-scattering' })],
    ],
    [
      ['Henyey-Greenstein', withLobe('henyey-greenstein')],
      ['Schlick', withLobe('schlick')],
    ],
    [
      ['Raw', withRender({ denoise: false })],
      ['Denoised', withRender({ denoise: true })],
    ],
    [['Reference', withIntegrator('reference')], ['Fast', withIntegrator('fast')], { atEqualTime: true }],
  ],
  visualization: [
    [
      ['Post-interpolative', withVisualization({ classification: 'post-interpolative' })],
      ['Pre-integrated', withVisualization({ classification: 'pre-integrated' })],
    ],
    [
      ['Trilinear', withVisualization({ filter: 'trilinear' })],
      ['B-spline', withVisualization({ filter: 'b-spline' })],
    ],
    [
      ['Visualization', withRender({ mode: 'composite' })],
      ['Physical', withRender({ mode: 'multiple-scattering' })],
    ],
  ],
};

/** The left keeps the settings of this moment and follows only the camera. */
const beforeAndAfter = (kept: LoadedScene): Pair => [
  ['Before', ({ scene }) => ({ ...kept, scene: { ...kept.scene, camera: scene.camera } })],
  ['After your changes', (loaded) => loaded],
];

const labelOf = ([[left], [right], options]: Pair): string =>
  `${left} | ${right}${options?.atEqualTime ? ', at equal time' : ''}`;

function showSplit({ picture }: Page, [left, right, options]: Pair, onClose: () => void): () => void {
  const canvas = el('canvas', 'second');
  const grip = el('div', { className: 'grip', role: 'slider', tabIndex: 0, ariaLabel: 'Divider' });
  const atEqualTime = options?.atEqualTime ?? false;
  const counts = [left, right].map(() => el('small', { hidden: !atEqualTime }, 'Preparing'));
  const labels = [
    el('span', 'card', el('span', {}, left[0], counts[0])),
    el('span', 'card', el('span', {}, right[0], counts[1]), iconButton('close', 'Stop comparing', onClose)),
  ];
  const showCount = (side: number, status?: ViewportStatus) => {
    const text = status?.samples ? `${describeSamples(status)} in ${status.gpuSeconds.toFixed(1)} s` : 'Preparing';
    if (counts[side].textContent !== text) counts[side].textContent = text;
  };
  const divider = el('div', 'divider', ...labels, grip);
  let fraction = 0.5;
  const place = (next: number) => {
    fraction = Math.min(Math.max(next, 0), 1);
    grip.ariaValueNow = `${Math.round(100 * fraction)}`;
    layout.picture.style.setProperty('--split', `${fraction}`);
  };
  onDrag(grip, {
    move: ({ clientX }) => place((clientX - layout.frame.getBoundingClientRect().left) / layout.frame.clientWidth),
  });
  grip.onkeydown = ({ key }) => place(fraction + (key === 'ArrowRight' ? 0.02 : key === 'ArrowLeft' ? -0.02 : 0));
  place(fraction);
  layout.canvas.after(canvas);
  layout.overlay.prepend(divider);
  const unsplit = picture.split(right[1], left[1], canvas, { atEqualTime, onStatus: (status) => showCount(0, status) });
  const unsubscribe = picture.subscribe(() => showCount(1, picture.status));
  return () => {
    unsubscribe();
    unsplit();
    canvas.remove();
    divider.remove();
  };
}

export function mountCompare(page: Page): void {
  const { store } = page;
  let close: (() => void) | undefined;
  let fileSet = store.state?.fileSet;
  const compare = (pair?: Pair) => {
    close?.();
    close = pair && showSplit(page, pair, () => compare());
    opener.ariaPressed = `${pair !== undefined}`;
  };
  const opener = withMenu(
    toolbarButton('compare', 'Compare (C)', () => undefined),
    () => {
      const loaded = store.state?.loaded;
      if (!loaded) return [];
      const pairs = [...PAIRS[familyOf(loaded.scene.render.mode)], beforeAndAfter(loaded)];
      return [
        ...pairs.map((pair) => ({ label: labelOf(pair), action: () => compare(pair) })),
        close !== undefined && { label: 'Stop comparing', action: () => compare() },
      ];
    },
  );
  store.subscribe(() => {
    if (fileSet !== store.state?.fileSet) compare();
    fileSet = store.state?.fileSet;
  });
  shortcut('C', 'Compare two settings', () => (close ? compare() : opener.click()));
}
