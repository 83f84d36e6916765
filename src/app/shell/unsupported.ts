import picture from '../../../docs/images/hero.jpg?no-inline';
import { messageOf } from '../../base/errors.ts';
import { el } from '../dom.ts';
import { manualLink } from './manual.ts';

const ADVICE = [
  'Use a current Chrome or Edge, Safari 26 or later, or Firefox 141 or later on Windows.',
  'Switch on hardware acceleration in the browser’s settings, and update the graphics driver.',
  'On Linux, enable “Unsafe WebGPU Support” and “Vulkan” in chrome://flags, then restart the browser.',
  'With no browser or GPU at all, the command still renders: tyndall render cloud.vdb --output cloud.png',
];

export function showUnsupported(fault: unknown): void {
  const cause = messageOf(fault);
  document.body.replaceChildren(
    el(
      'main',
      { className: 'unsupported stack', role: 'alert' },
      el('img', { src: picture, alt: 'Clouds, as Tyndall renders them' }),
      el('h1', {}, 'Tyndall needs WebGPU'),
      el(
        'p',
        {},
        manualLink('The manual'),
        ' has more pictures, and ',
        manualLink('how to install the command', 'docs/install.html'),
        '.',
      ),
      el('p', {}, `${cause.charAt(0).toUpperCase()}${cause.slice(1)}. What helps:`),
      el('ul', {}, ...ADVICE.map((line) => el('li', {}, line))),
    ),
  );
}
