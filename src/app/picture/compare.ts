import type { ViewportStatus } from '../../library/viewport/viewport.ts';
import { el, iconButton, onDrag } from '../dom.ts';
import type { Page } from '../page.ts';
import { withMenu } from '../shell/menu.ts';
import { layout } from '../shell/layout.ts';
import { notify } from '../shell/notices.ts';
import { toolbarButton } from '../shell/toolbar.ts';
import { shortcut } from '../shell/shortcuts.ts';
import { describeSamples } from '../shell/status-bar.ts';
import type { Comparison } from '../state/store.ts';
import { comparisonsFor, isOverruled, pairOf, type Pair } from './comparisons.ts';

const labelOf = ({ sides: [[left], [right]], atEqualTime }: Pair): string =>
  `${left} | ${right}${atEqualTime ? ', at equal time' : ''}`;

function showSplit({ picture }: Page, pair: Pair, comparison: Comparison, onClose: () => void): () => void {
  const canvas = el('canvas', 'second');
  const grip = el('div', { className: 'grip', role: 'slider', tabIndex: 0, ariaLabel: 'Divider' });
  const {
    sides: [left, right],
    atEqualTime = false,
  } = pair;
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
  const place = (next: number) => {
    const fraction = (comparison.divider = Math.min(Math.max(next, 0), 1));
    grip.ariaValueNow = `${Math.round(100 * fraction)}`;
    layout.picture.style.setProperty('--split', `${fraction}`);
  };
  onDrag(grip, {
    move: ({ clientX }) => place((clientX - layout.frame.getBoundingClientRect().left) / layout.frame.clientWidth),
  });
  const moves: Partial<Record<string, number>> = { ArrowLeft: -0.02, ArrowRight: 0.02, Home: -1, End: 1 };
  grip.onkeydown = ({ key }) => place(comparison.divider + (moves[key] ?? 0));
  place(comparison.divider);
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
  const stop = () => store.compare();
  const opener = withMenu(
    toolbarButton('compare', 'Compare (C)', () => undefined),
    () => [
      ...(store.state ? comparisonsFor(store.state.loaded) : []).flatMap((comparison) => {
        const pair = pairOf(comparison);
        return pair ? { label: labelOf(pair), action: () => store.compare(comparison) } : [];
      }),
      close !== undefined && { label: 'Stop comparing', action: stop },
    ],
  );
  let close: (() => void) | undefined;
  let shown: Comparison | undefined;
  let last = store.state?.scene;
  const follow = () => {
    const { comparison, state } = store;
    const [pair, previous] = [comparison && pairOf(comparison), last];
    last = state?.scene;
    if (comparison !== shown) {
      close?.();
      shown = comparison;
      close = comparison && pair && showSplit(page, pair, comparison, stop);
      opener.ariaPressed = `${pair !== undefined}`;
    } else if (pair && previous && last && isOverruled(pair, previous, last)) {
      stop();
      notify(`The comparison of ${labelOf(pair)} has ended, so that the picture shows your choice.`);
    }
  };
  store.subscribe(follow);
  follow();
  shortcut('C', 'Compare two settings', () => (close ? stop() : opener.click()));
}
