import { el, iconButton } from '../dom.ts';
import { layout } from '../shell/layout.ts';
import type { PicturePoint } from '../tool-context.ts';
import type { Picture } from './picture.ts';

let stopLast: (() => void) | undefined;

/** Gives clicks in the picture to one listener at a time. */
export function onPictureClick(
  picture: Picture,
  hint: string,
  listener: (point: PicturePoint) => void,
  onEnd?: () => void,
): () => void {
  stopLast?.();
  const listening = new AbortController();
  const stop = () => listening.abort();
  const card = el(
    'div',
    { className: 'prompt card', role: 'status' },
    el('p', 'grow', hint),
    iconButton('close', 'Done', stop),
  );
  listening.signal.onabort = () => {
    card.remove();
    picture.onClick = undefined;
    layout.canvas.classList.remove('aiming');
    onEnd?.();
  };
  addEventListener('keydown', ({ key }) => key === 'Escape' && stop(), { signal: listening.signal });
  layout.notices.append(card);
  layout.canvas.classList.add('aiming');
  picture.onClick = listener;
  return (stopLast = stop);
}
