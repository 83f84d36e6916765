import type { BindingApi } from '@tweakpane/core';
import { clamp } from '../../base/numbers.ts';

const PAGE = 0.1;
const JUMPS: Partial<Record<string, number>> = { Home: -1, End: 1, PageDown: -PAGE, PageUp: PAGE };
const ARROWS: Partial<Record<string, string>> = { ArrowUp: 'ArrowRight', ArrowDown: 'ArrowLeft' };

/** Gives a slider from 0 to 1 the keys of the browser's own. Tweakpane knows only Left and Right. */
export function addSliderKeys({ element, controller: { value } }: Pick<BindingApi, 'element' | 'controller'>): void {
  const track = element.querySelector<HTMLElement>('.tp-sldv_t');
  if (!track) return;
  track.onkeydown = track.onkeyup = (event) => {
    const { type, key, shiftKey, altKey } = event;
    const [jump, arrow] = [JUMPS[key], ARROWS[key]];
    if (!jump && !arrow) return;
    event.preventDefault();
    event.stopPropagation();
    if (arrow) track.dispatchEvent(new KeyboardEvent(type, { key: arrow, shiftKey, altKey }));
    else if (jump && type === 'keydown') value.rawValue = clamp(Number(value.rawValue) + jump, 0, 1);
  };
}
