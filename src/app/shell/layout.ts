// The places of the page. Other modules fill them.
import { el } from '../dom.ts';

const canvas = el('canvas', {
  id: 'view',
  role: 'application',
  ariaLabel: 'The picture. Arrow keys orbit, with Shift they pan, plus and minus zoom.',
});
const overlay = el('div', 'overlay');
const topBar = el('header', 'top-bar');
const toolbar = el('div', {
  className: 'toolbar card',
  role: 'toolbar',
  ariaLabel: 'Tools',
  ariaOrientation: 'vertical',
});
const bottomBar = el('div', 'bottom-bar');
const notices = el('div', { className: 'notices', ariaLive: 'polite' });
/** What the side panel leaves free of the picture. The camera looks at its middle. */
const frame = el('div', 'frame', overlay, topBar, toolbar, bottomBar, notices);
const picture = el('div', 'picture', canvas, frame);
const side = el('div', 'side');
const dock = el('div', 'dock');
const panel = el('aside', { className: 'panel card', ariaLabel: 'Settings' });
const root = el('main', 'app', side, picture, dock, panel);

export const layout = { root, canvas, picture, frame, overlay, topBar, toolbar, bottomBar, notices, side, dock, panel };

/** A picture of this height with the proportions of the frame, or those given, within reason. */
export function sizeOfFrame(
  height: number,
  given = frame.clientWidth / frame.clientHeight,
): { width: number; height: number } {
  const aspect = Math.min(Math.max(given || 1, 0.25), 4);
  return { width: 2 * Math.ceil((height * aspect) / 2), height };
}
