import { el } from '../../dom.ts';

const gradientOf = (colours: readonly string[]): string =>
  `linear-gradient(90deg, ${[colours[0], ...colours].slice(Math.min(1, colours.length - 1)).join()})`;

export function swatchButton(
  className: string,
  label: string,
  colours: string[],
  action: () => void,
): HTMLButtonElement {
  const swatch = el('i');
  swatch.style.background = gradientOf(colours);
  return el('button', { type: 'button', className, title: label, onclick: action }, swatch, el('span', {}, label));
}
