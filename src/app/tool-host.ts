import { namedBlobOf } from '../library/host/dropped-files.ts';
import { addFile } from './open/add-files.ts';
import type { Page } from './page.ts';
import { addSection } from './panel/panel.ts';
import { onPictureClick } from './picture/clicks.ts';
import { download, pickFiles } from './shell/files.ts';
import { layout } from './shell/layout.ts';
import { notify, task } from './shell/notices.ts';
import { toolbarButton } from './shell/toolbar.ts';
import { shortcut } from './shell/shortcuts.ts';
import { addGeneratedVolume } from './state/generated-files.ts';
import type { State } from './state/store.ts';
import type { ToolContext, Tools } from './tool-context.ts';

const tools = (): Promise<Tools> => import('./tools/index.ts');

function contextOf({ store, picture, gpu }: Page): ToolContext {
  const state = (): State => {
    if (!store.state) throw new Error('no scene is open');
    return store.state;
  };
  let sections = 0;
  return {
    get loaded() {
      return state().loaded;
    },
    get selected() {
      return store.selected;
    },
    gpu,
    subscribe: (listener) => picture.followScene(listener),
    set: (...edit) => store.set(...edit),
    commit: () => store.commit(),
    undo: () => void store.step(-1),
    addVolume: (...made) => addGeneratedVolume(state().fileSet, ...made),
    addFile: (file) => addFile(state().fileSet, namedBlobOf(file)),
    pickFiles,
    download,
    notify,
    task,
    section: (title, { open } = {}) => addSection(title, 100 * sections++, open),
    dock: layout.dock,
    side: layout.side,
    overlay: layout.overlay,
    toolbarButton,
    shortcut,
    onPictureClick: (...listening) => onPictureClick(picture, ...listening),
  };
}

export const mountTools = async (page: Page): Promise<void> => (await tools()).mountTools(contextOf(page));

export const openPreset = async (page: Page, file: File): Promise<void> =>
  (await tools()).openPreset(contextOf(page), file);
