// Everything that needs a scene, and so may load while the first one does.
import { mountTimeline } from './motion/timeline.ts';
import type { Page } from './page.ts';
import { mountPanel } from './panel/panel.ts';
import { explainRefusals } from './panel/refusals.ts';
import { clickToFocus, frameAll } from './picture/camera-commands.ts';
import { mountCompare } from './picture/compare.ts';
import { keepFramed } from './picture/keep-framed.ts';
import { mountLampHandles } from './picture/lamp-handles.ts';
import { mountSunHandle } from './picture/sun-handle.ts';
import { listenForMenuKeys } from './shell/menu-keys.ts';
import { toolbarButton } from './shell/toolbar.ts';
import { shortcut } from './shell/shortcuts.ts';
import { keepSession } from './state/keep-session.ts';
import { mountTools } from './tool-host.ts';
import { mountTourButton } from './tour/start.ts';

export function mountControls(page: Page): Promise<void> {
  keepSession(page.store);
  listenForMenuKeys();
  explainRefusals(page.store);
  mountPanel(page);
  toolbarButton('frame', 'Frame all (F)', () => frameAll(page));
  shortcut('F', 'Frame all', () => frameAll(page));
  shortcut('D', 'Click to focus', () => clickToFocus(page));
  keepFramed(page.store);
  mountCompare(page);
  mountTimeline(page);
  mountSunHandle(page.store);
  mountLampHandles(page);
  mountTourButton(page);
  return mountTools(page);
}

export const saving = () => import('./output/save.ts');
