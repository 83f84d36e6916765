import { meanCosine, phaseValue, type Phase } from '../../optics/phase.ts';
import { el, svg } from '../dom.ts';
import type { ItemOf, Row } from './items.ts';

const [WIDTH, HEIGHT] = [296, 104];
const [CENTRE_X, CENTRE_Y] = [118, 52];
const REACH = { back: 110, forward: 170, side: 48 };
const STEPS = 120;

/** Lobes span orders of magnitude; the cube root keeps both the peak and the faint back in view. */
const radiusOf = (phase: Phase, angle: number): number => Math.cbrt(4 * Math.PI * phaseValue(phase, Math.cos(angle)));

function outline(phase: Phase): { path: string; evenRadius: number } {
  const upper = Array.from({ length: STEPS + 1 }, (_, i) => {
    // Closer together at both ends, where peaks are.
    const angle = (Math.PI * (1 - Math.cos((Math.PI * i) / STEPS))) / 2;
    const radius = radiusOf(phase, angle);
    return [radius * Math.cos(angle), radius * Math.sin(angle)];
  });
  const overshoot = ([x, y]: number[]) => Math.max(x / REACH.forward, -x / REACH.back, y / REACH.side);
  const evenRadius = Math.min(38, 1 / Math.max(...upper.map(overshoot)));
  const points = [...upper, ...upper.toReversed().map(([x, y]) => [x, -y])];
  const text = points.map(([x, y]) => `${(x * evenRadius).toFixed(1)} ${(y * evenRadius).toFixed(1)}`);
  return { path: `M${text.join('L')}z`, evenRadius };
}

/** A polar plot of where light that comes from the left is scattered to. */
export function phaseRow(item: () => ItemOf<'phase'>): Row {
  const lobe = svg('path', { class: 'lobe' });
  const even = svg('circle', { class: 'even' });
  const plot = svg(
    'svg',
    { viewBox: `${-CENTRE_X} ${-CENTRE_Y} ${WIDTH} ${HEIGHT}`, role: 'img' },
    even,
    lobe,
    svg('path', { class: 'ray', d: 'M-108 0H0m-72-4 5 4-5 4' }),
    svg('circle', { class: 'particle', r: 2.5 }),
    svg('text', { x: -108, y: 44 }, 'back'),
    svg('text', { x: 168, y: 44, 'text-anchor': 'end' }, 'forward'),
  );
  let drawn: Phase | undefined;
  const refresh = () => {
    const { phase } = item();
    if (phase === drawn) return;
    drawn = phase;
    const { path, evenRadius } = outline(phase);
    lobe.setAttribute('d', path);
    even.setAttribute('r', evenRadius.toFixed(1));
    plot.ariaLabel = `Polar plot of the phase function. Its mean cosine is ${meanCosine(phase).toFixed(2)}.`;
  };
  return { element: el('div', 'phase-plot', plot), refresh };
}
