import { iconButton } from '../dom.ts';
import type { IconName } from '../icons.ts';
import { layout } from './layout.ts';

export const railButton = (name: IconName, label: string, action: () => void): HTMLButtonElement =>
  layout.rail.appendChild(iconButton(name, label, action));
