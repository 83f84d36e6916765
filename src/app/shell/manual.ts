import { el } from '../dom.ts';

/** A link to a page of the manual that is served beside this one. It opens in another tab, so the scene stays. */
export const manualLink = (text: string, page = 'index.html', className = ''): HTMLAnchorElement =>
  el('a', { href: `${import.meta.env.BASE_URL}manual/${page}`, target: '_blank', className }, text);
