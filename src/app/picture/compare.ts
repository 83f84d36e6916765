import type { LoadedScene } from '../../load/assets.ts';
import { meanCosine } from '../../optics/phase.ts';
import { faceOf, type RenderSettings } from '../../scene/render-settings.ts';
import type { Visualization } from '../../scene/visualization.ts';
import { el, iconButton, onDrag } from '../dom.ts';
import type { Page } from '../page.ts';
import { withMenu } from '../shell/dialog.ts';
import { layout } from '../shell/layout.ts';
import { toolbarButton } from '../shell/toolbar.ts';
import { shortcut } from '../shell/shortcuts.ts';
import type { Variant } from './picture.ts';

type Side = readonly [label: string, variant: Variant];
type Pair = readonly [left: Side, right: Side];

const withRender =
  (change: Partial<RenderSettings>): Variant =>
  ({ scene, assets }) => ({ assets, scene: { ...scene, render: { ...scene.render, ...change } } });

const withVisualization =
  (change: Partial<Visualization>): Variant =>
  (loaded) =>
    withRender({ visualization: { ...loaded.scene.render.visualization, ...change } })(loaded);

const withLobe =
  (type: 'henyey-greenstein' | 'schlick'): Variant =>
  ({ scene, assets }) => {
    const volumes = scene.volumes.map((entry) => {
      const { phase } = entry.medium;
      const g = ('g' in phase ? phase.g : undefined) ?? meanCosine(phase);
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

function showSplit({ picture }: Page, [left, right]: Pair, onClose: () => void): () => void {
  const canvas = el('canvas', 'second');
  const grip = el('div', { className: 'grip', role: 'slider', tabIndex: 0, ariaLabel: 'Divider' });
  const labels = [
    el('span', 'card', left[0]),
    el('span', 'card', right[0], iconButton('close', 'Stop comparing', onClose)),
  ];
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
  const unsplit = picture.split(right[1], left[1], canvas);
  return () => {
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
      const pairs = [...PAIRS[faceOf(loaded.scene.render.mode)], beforeAndAfter(loaded)];
      return [
        ...pairs.map((pair) => ({ label: `${pair[0][0]} | ${pair[1][0]}`, action: () => compare(pair) })),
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
