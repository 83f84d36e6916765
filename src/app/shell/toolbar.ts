import { iconButton } from '../dom.ts';
import type { IconName } from '../icons.ts';
import { layout } from './layout.ts';

export const toolbarButton = (name: IconName, label: string, action: () => void): HTMLButtonElement =>
  layout.toolbar.appendChild(iconButton(name, label, action));
