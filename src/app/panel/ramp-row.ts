import { el } from '../dom.ts';
import { report } from '../shell/notices.ts';
import type { ItemOf, Row } from './items.ts';

/** The editor is fetched when the first ramp is shown. */
export function rampRow(item: () => ItemOf<'ramp'>): Row {
  const element = el('div', 'grow');
  let editor: Row | undefined;
  import('../tools/transfer/ramp-editor.ts').then(({ rampEditor }) => {
    editor = rampEditor(item);
    element.append(editor.element);
  }, report);
  return { element, refresh: () => editor?.refresh?.() };
}
