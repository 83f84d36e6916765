import type { Page } from '../page.ts';
import type { MenuItem } from '../shell/menu.ts';
import { report } from '../shell/notices.ts';
import { unusedSources } from './sources.ts';

const adding = () => import('../open/add-layer.ts');

export function addItems(page: Page): MenuItem[] {
  const { state, selected } = page.store;
  const item = (
    label: string,
    icon: MenuItem['icon'],
    add: (module: Awaited<ReturnType<typeof adding>>) => unknown,
  ) => ({
    label,
    icon,
    action: () => void adding().then(add).catch(report),
  });
  return [
    item('Another file…', 'cube', ({ pickLayer }) => pickLayer(page, false)),
    item('A folder…', 'folder', ({ pickLayer }) => pickLayer(page, true)),
    ...(state ? unusedSources(state, selected) : []).map(([label, source]) =>
      item(label, 'add', ({ addSource }) => addSource(page, source)),
    ),
  ];
}
