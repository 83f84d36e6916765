// Marks on the picture what an export will show: all of its height, and as much of its width as the proportions give.
import type { Size } from '../../render/film/film.ts';
import { button, el, iconButton } from '../dom.ts';
import { layout } from '../shell/layout.ts';
import { letterbox } from '../shell/letterbox.ts';
import { cancellation } from '../shell/notices.ts';
import './export.css';

export class ExportOutline {
  private static shown?: ExportOutline;
  private readonly box = el('div', 'export-outline');
  private readonly sizes = new ResizeObserver(() => requestAnimationFrame(() => this.fit()));
  private size: Size = { width: 1, height: 1 };
  private endFraming?: () => void;

  /** There is one at a time. It shows from the first call to `show`. */
  constructor() {
    ExportOutline.shown?.remove();
    ExportOutline.shown = this;
  }

  show(size: Size): void {
    if (!(size.width >= 1 && size.height >= 1)) return;
    this.size = size;
    this.box.style.setProperty('--aspect', `${size.width / size.height}`);
    layout.overlay.prepend(this.box);
    this.fit();
    this.sizes.observe(layout.frame);
  }

  /** Settles when the user has placed the camera, and rejects as a cancellation if they give up. */
  frame(): Promise<void> {
    return new Promise((resolve, reject) => {
      const go = () => {
        card.remove();
        resolve();
      };
      const text = el('span', {}, `Move the camera to frame ${this.size.width} × ${this.size.height}.`);
      const close = iconButton('close', 'Remove the outline', () => this.remove());
      const card = el('div', 'card', text, button('Continue', go, { primary: true }), close);
      this.endFraming = () => {
        card.remove();
        reject(cancellation());
      };
      layout.notices.append(card);
    });
  }

  remove(): void {
    if (ExportOutline.shown !== this) return;
    ExportOutline.shown = undefined;
    this.endFraming?.();
    this.sizes.disconnect();
    this.box.remove();
    letterbox('export', undefined);
  }

  private fit(): void {
    if (ExportOutline.shown !== this) return;
    letterbox('export', this.size.width / this.size.height);
  }
}
