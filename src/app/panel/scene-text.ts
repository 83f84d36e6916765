import { messageOf } from '../../base/errors.ts';
import { parseJson } from '../../base/json.ts';
import { el } from '../dom.ts';
import { sceneText } from '../output/scene-file.ts';
import { form, showDialog } from '../shell/dialog.ts';
import type { Store } from '../state/store.ts';

/** A fault is shown beside the text, which stays there to be mended. */
export function editSceneText(store: Store): void {
  if (!store.state) return;
  const text = el('textarea', { value: sceneText(store.state.scene), spellcheck: false, ariaLabel: 'The scene file' });
  const problem = el('p', { className: 'problem', role: 'alert' });
  const apply = () => {
    try {
      void store.replace(parseJson(text.value));
      dialog.close();
    } catch (fault) {
      problem.textContent = messageOf(fault);
    }
  };
  const dialog = showDialog('The scene as text', 'scene-text', form('Apply', apply, text, problem));
  text.setSelectionRange(0, 0);
  text.scrollTop = 0;
}
