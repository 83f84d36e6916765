import { button, el, type Child } from '../dom.ts';

/** Offers the tour in a dialog, which `close` puts away. There is none until the controls have loaded. */
export function tourOffer(close: () => void): Child {
  const start = document.getElementById('tour');
  if (!start) return false;
  const take = () => {
    close();
    start.click();
  };
  const summary = el('p', 'hint', 'Absorption, emission, scattering and the phase function, in five live steps.');
  const words = el('div', 'grow', el('strong', {}, 'How light crosses a cloud'), summary);
  return el('div', 'tour-offer row', words, button('Take the tour', take, { primary: true }));
}
