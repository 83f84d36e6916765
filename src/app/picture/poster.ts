import { el } from '../dom.ts';
import { layout } from '../shell/layout.ts';

/** Shows a still over the canvas, until the result is called. */
export function showPoster(src: string): () => void {
  const poster = el('div', 'poster', el('img', { src, alt: '' }), el('img', { src, alt: '' }));
  layout.frame.before(poster);
  // The sharp one lines up with the camera, which looks at the middle of the frame. The other fills the rest.
  const sizes = new ResizeObserver(() => poster.style.setProperty('--middle', `${layout.frame.clientWidth / 2}px`));
  sizes.observe(layout.frame);
  return () => {
    sizes.disconnect();
    const milliseconds = matchMedia('(prefers-reduced-motion)').matches ? 0 : 250;
    poster.animate({ opacity: 0 }, { duration: milliseconds, fill: 'forwards' }).onfinish = () => poster.remove();
  };
}
