// Marks on the picture what an export will show: all of its height, and as much of its width as the proportions give.
import type { Size } from '../../render/film/film.ts';
import { button, el, iconButton } from '../dom.ts';
import { layout } from '../shell/layout.ts';
import { cancellation } from '../shell/notices.ts';
import './export.css';

/** The picture shrinks no further than to these proportions. */
const WIDEST = 8;

export class ExportOutline {
  private static shown?: ExportOutline;
  private readonly box = el('div', 'export-outline');
  private readonly sizes = new ResizeObserver(() => requestAnimationFrame(() => this.fit()));
  private size: Size = { width: 1, height: 1 };
  private letterbox = 0;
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
    layout.picture.classList.remove('outlined');
  }

  private fit(): void {
    if (ExportOutline.shown !== this) return;
    const { picture, frame } = layout;
    const height = frame.clientWidth / Math.min(this.size.width / this.size.height, WIDEST);
    this.letterbox = Math.max(0, Math.ceil((frame.clientHeight - height) / 2 + this.letterbox));
    picture.style.setProperty('--letterbox', `${this.letterbox}px`);
    picture.classList.add('outlined');
  }
}
