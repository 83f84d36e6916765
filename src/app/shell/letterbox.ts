// Shortens the picture until it has the proportions that are asked for. Its camera stays as it is.
import { layout } from './layout.ts';

/** The picture shrinks no further than to these proportions. */
const WIDEST = 8;

/** Width over height. While an export is outlined, only its proportions count. */
const wanted: { export?: number; subject?: number } = {};

/** Of the frame, as it would be with no bands above and below. */
export const roomAspect = (): number => layout.frame.clientWidth / (layout.frame.clientHeight + 2 * bandHeight()) || 1;

export const bandHeight = (): number => parseFloat(layout.picture.style.getPropertyValue('--letterbox')) || 0;

export function letterbox(reason: keyof typeof wanted, aspect: number | undefined): void {
  wanted[reason] = aspect;
  const { clientWidth } = layout.frame;
  const least = Math.min(wanted.export ?? wanted.subject ?? 0, WIDEST);
  const band = Math.max(0, Math.round((clientWidth / roomAspect() - clientWidth / least) / 2)) || 0;
  layout.picture.style.setProperty('--letterbox', `${band}px`);
}
