// Much of the world writes 0,3 for 0.3.

/** Whether it has a number such as 1,500, whose comma may as well group thousands. */
export const hasAmbiguousComma = (text: string): boolean => /(?<![\d.,])[1-9]\d{0,2},\d{3}(?!\d)/.test(text);

export const AMBIGUOUS_COMMA = 'Write thousands without a comma, and decimals with a point.';

/** For the browser's own number fields, which in English drop a comma and so make 3 of 0,3. */
export function acceptDecimalCommas(root: HTMLElement): void {
  const withComma = new WeakSet<EventTarget>();
  root.addEventListener('beforeinput', (event) => {
    const { target, data } = event;
    if (!(target instanceof HTMLInputElement) || target.type !== 'number') return;
    if (data?.includes('.')) withComma.delete(target);
    if (!data?.includes(',')) return;
    event.preventDefault();
    withComma.add(target);
    // A number field has no selection to write to, so nothing else inserts at its caret.
    document.execCommand('insertText', false, data.replaceAll(',', '.'));
  });
  root.addEventListener('input', ({ target }) => {
    if (!(target instanceof HTMLInputElement) || target.type !== 'number') return;
    const isAmbiguous = withComma.has(target) && hasAmbiguousComma(target.value.replace('.', ','));
    target.setCustomValidity(isAmbiguous ? AMBIGUOUS_COMMA : '');
  });
}
