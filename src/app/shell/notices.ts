import { messageOf } from '../../base/errors.ts';
import { el, iconButton } from '../dom.ts';
import { icon } from '../icons.ts';
import type { Task } from '../tool-context.ts';
import { layout } from './layout.ts';

const MAX_SHOWN = 3;
const MILLISECONDS_A_LETTER = 60;

const sentence = (text: string): string =>
  text.replace(/^[a-z]+(?= )/, (word) => word[0].toUpperCase() + word.slice(1));

/** A note goes away by itself; an error stays until it is dismissed or another scene opens. */
export function notify(text: string, kind: 'note' | 'error' = 'note'): HTMLElement {
  const shown = [...layout.notices.querySelectorAll('.notice')];
  shown.filter((old, i) => old.textContent === sentence(text) || i <= shown.length - MAX_SHOWN).forEach(dismiss);
  const notice = el(
    'div',
    { className: `notice card ${kind}`, role: kind === 'error' ? 'alert' : 'status' },
    kind === 'error' && icon('alert'),
    el('p', 'grow', sentence(text)),
    iconButton('close', 'Dismiss', () => notice.remove()),
  );
  layout.notices.append(notice);
  if (kind === 'note') setTimeout(dismiss, 3000 + MILLISECONDS_A_LETTER * text.length, notice);
  return notice;
}

const dismiss = (notice: Element): void => notice.remove();

export const clearNotices = (): void => layout.notices.querySelectorAll('.notice').forEach(dismiss);

export const cancellation = (): DOMException => new DOMException('cancelled', 'AbortError');

/** What the user cancelled is not an error. */
export function report(fault: unknown): void {
  if (!(fault instanceof DOMException && fault.name === 'AbortError')) notify(messageOf(fault), 'error');
}

export function task(
  label: string,
  { isCancellable = true } = {},
): Task & { progress(fraction?: number, label?: string): void } {
  const cancelled = new AbortController();
  const text = el('p', {}, label);
  const bar = el('progress', { ariaLabel: label });
  const cancel = iconButton('close', 'Cancel', () => {
    cancelled.abort();
    card.remove();
  });
  const card = el('div', 'task card', el('div', 'stack grow', text, bar), isCancellable && cancel);
  layout.notices.append(card);
  return {
    signal: cancelled.signal,
    progress(fraction?: number, newLabel?: string) {
      if (fraction === undefined) bar.removeAttribute('value');
      else bar.value = fraction;
      if (newLabel && newLabel !== text.textContent) text.textContent = newLabel;
    },
    done: () => card.remove(),
  };
}
