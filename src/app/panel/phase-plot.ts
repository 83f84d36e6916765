import { meanCosine, phaseValue, type Phase, type PhaseTables } from '../../optics/phase.ts';
import { el, svg } from '../dom.ts';
import type { ItemOf, Row } from './items.ts';

const [WIDTH, HEIGHT] = [296, 132];
const [CENTRE_X, CENTRE_Y] = [118, 58];
const REACH = { back: 110, forward: 170, side: 52 };
const STEPS = 240;
/** Of the greatest value to the even spread. Beyond it, a linear axis would show nothing but the peak. */
const MOST_LINEAR = 4;
/** Powers of ten below an even spread, at the centre of a logarithmic plot. */
const DECADES_BELOW = 2;

/** Closer together at both ends, where peaks are. */
const ANGLES = Array.from({ length: STEPS + 1 }, (_, i) => (Math.PI * (1 - Math.cos((Math.PI * i) / STEPS))) / 2);

/** In multiples of an even spread. */
const valuesOf = (phase: Phase, tables?: PhaseTables) =>
  ANGLES.map((angle) => 4 * Math.PI * phaseValue(phase, Math.cos(angle), tables));

/** The radius for a value, at the scale that fits all of `curves` in, and the values that get a ring. */
function axisFor(curves: readonly number[][]) {
  const greatest = Math.max(...curves.flat());
  const isLogarithmic = greatest > MOST_LINEAR;
  const along = (value: number) => (isLogarithmic ? Math.max(Math.log10(value) + DECADES_BELOW, 0) : value);
  const overshoot = (value: number, i: number) => {
    const [x, y] = [Math.cos(ANGLES[i]), Math.sin(ANGLES[i])];
    return along(value) * Math.max(x / REACH.forward, -x / REACH.back, y / REACH.side);
  };
  const unit = Math.min(isLogarithmic ? 26 : 38, 1 / Math.max(...curves.flatMap((curve) => curve.map(overshoot))));
  const rings = isLogarithmic ? [0.1, 1, 10, 100, 1000, 1e4].filter((ring) => ring < 3 * greatest) : [1, 2, 3];
  return { isLogarithmic, rings, radiusOf: (value: number) => unit * along(value) };
}

function outline(values: readonly number[], radiusOf: (value: number) => number): string {
  const upper = values.map((value, i) => [Math.cos(ANGLES[i]), Math.sin(ANGLES[i])].map((x) => x * radiusOf(value)));
  const points = [...upper, ...upper.toReversed().map(([x, y]) => [x, -y])];
  return `M${points.map(([x, y]) => `${x.toFixed(1)} ${y.toFixed(1)}`).join('L')}z`;
}

function drawing(phase: Phase, tables?: PhaseTables): SVGElement[] {
  const g = ('g' in phase ? phase.g : undefined) ?? meanCosine(phase, tables);
  const others = (['henyey-greenstein', 'schlick'] as const).filter(
    (type) => type !== phase.type && Math.abs(g) > 0.005,
  );
  const curves = [valuesOf(phase, tables), ...others.map((type) => valuesOf({ type, g }))];
  const { isLogarithmic, rings, radiusOf } = axisFor(curves);
  const bottom = HEIGHT - CENTRE_Y - 5;
  const names = { 'henyey-greenstein': 'Henyey-Greenstein', schlick: 'Schlick' };
  return [
    svg('g', { class: 'rings' }, ...rings.map((ring) => svg('circle', { r: radiusOf(ring).toFixed(1) }))),
    svg('path', { class: 'lobe', d: outline(curves[0], radiusOf) }),
    ...others.map((type, i) => svg('path', { class: `beside ${type}`, d: outline(curves[i + 1], radiusOf) })),
    svg('path', { class: 'ray', d: 'M-108 0H0m-92-4 5 4-5 4' }),
    svg('circle', { class: 'particle', r: 2.5 }),
    ...rings.map((ring, i) =>
      svg('text', { class: 'tick', x: radiusOf(ring).toFixed(1), y: i % 2 ? -3 : 9 }, `${ring}`),
    ),
    svg('text', { x: -112, y: 12 - CENTRE_Y }, `g = ${g.toFixed(2)}`),
    svg('text', { x: 172, y: 12 - CENTRE_Y, 'text-anchor': 'end' }, isLogarithmic ? 'logarithmic' : 'linear'),
    ...others.map((type) =>
      svg(
        'text',
        { class: type, y: bottom, ...(type === 'schlick' ? { x: 172, 'text-anchor': 'end' } : { x: -112 }) },
        `${names[type]}, same g`,
      ),
    ),
  ];
}

/** A polar plot of where light that comes from the left is scattered to. */
export function phaseRow(item: () => ItemOf<'phase'>): Row {
  const plot = svg('svg', { viewBox: `${-CENTRE_X} ${-CENTRE_Y} ${WIDTH} ${HEIGHT}`, role: 'img' });
  let drawn: Phase | undefined;
  const refresh = () => {
    const { phase, tables } = item();
    if (phase === drawn) return;
    drawn = phase;
    plot.replaceChildren(...drawing(phase, tables));
    plot.ariaLabel = `Polar plot of the phase function. Its mean cosine is ${meanCosine(phase, tables).toFixed(2)}.`;
  };
  return { element: el('div', 'phase-plot', plot), refresh };
}
