import { button, el, iconButton, type Child } from '../dom.ts';
import { acceptDecimalCommas } from './decimal-comma.ts';
import { cancellation } from './notices.ts';

/** Shows a modal dialog, which is removed when it closes. */
export function showDialog(title: string, className: string, ...content: Child[]): HTMLDialogElement {
  const close = iconButton('close', 'Close', () => dialog.close());
  const body = el('div', 'dialog-body', ...content);
  const head = el('header', 'row', el('h2', 'grow', title), close);
  const dialog = el('dialog', { className: `card ${className}`, ariaLabel: title }, head, body);
  dialog.addEventListener('close', () => dialog.remove());
  dialog.onpointerdown = ({ target }) => target === dialog && dialog.close();
  acceptDecimalCommas(dialog);
  document.body.append(dialog);
  dialog.showModal();
  body.querySelector<HTMLElement>('[aria-current=true], input, select, textarea, .primary')?.focus();
  return dialog;
}

/** A dialog that ends with an answer. Closing it, or the signal, rejects as a cancellation. */
export function ask<Answer>(
  title: string,
  build: (answer: (value: Answer) => void, cancel: () => void) => Child[],
  signal?: AbortSignal,
): Promise<Answer> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const close = () => dialog.close();
    const answer = (value: Answer) => {
      resolve(value);
      close();
    };
    const dialog = showDialog(title, 'question', ...build(answer, close));
    dialog.addEventListener('close', () => reject(cancellation()));
    signal?.addEventListener('abort', close);
  });
}

/** Fields above a button that is also pressed by Enter. */
export function form(action: string, submit: () => void, ...content: Child[]): HTMLFormElement {
  const send = Object.assign(
    button(action, () => undefined, { primary: true }),
    { type: 'submit' },
  );
  const onsubmit = (event: Event) => {
    event.preventDefault();
    submit();
  };
  return el('form', { className: 'stack', onsubmit }, ...content, el('div', 'row actions', send));
}
