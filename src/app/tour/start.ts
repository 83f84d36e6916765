// The tour's button. The tour loads when it is first asked for.
import { button } from '../dom.ts';
import type { Page } from '../page.ts';
import { layout } from '../shell/layout.ts';
import { report } from '../shell/notices.ts';

export function mountTourButton(page: Page): void {
  const start = () => void import('./tour.ts').then(({ showTour }) => showTour(page)).catch(report);
  const control = button('Tour', start, { icon: 'book' });
  Object.assign(control, { id: 'tour', ariaLabel: 'Tour', title: 'A tour of how light crosses a cloud' });
  layout.topBar.firstElementChild?.append(control);
}
