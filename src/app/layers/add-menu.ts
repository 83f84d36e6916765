import { choiceOf } from '../../load/choose-grid.ts';
import { isShape, withoutGridChoice, type Source } from '../../scene/source.ts';
import type { Page } from '../page.ts';
import type { MenuItem } from '../shell/dialog.ts';
import { report } from '../shell/notices.ts';
import { isSame } from '../state/edits.ts';
import type { State } from '../state/store.ts';
import { channelsOf } from './edits.ts';

const adding = () => import('../open/add-layer.ts');

/** The grids and series of a layer's file that no layer shows yet. */
export function unusedSources({ scene, loaded }: Pick<State, 'scene' | 'loaded'>, index: number): [string, Source][] {
  const source = scene.volumes.at(index)?.source;
  if (!source || isShape(source)) return [];
  const { volume } = loaded.assets.volumes[index];
  const used = channelsOf(scene, index).map((each) => loaded.assets.volumes[each].grid);
  const grids = volume.grids.flatMap((grid, i): [string, Source][] =>
    used.includes(grid) ? [] : [[grid.name || `Grid ${i + 1}`, { ...source, grid: choiceOf(volume, grid) }]],
  );
  if (source.type !== 'file') return grids;
  const fileOf = (other: Source) => ({ ...withoutGridChoice(other), series: undefined, timePoint: undefined });
  const shown = scene.volumes.flatMap((entry, i) =>
    isSame(fileOf(entry.source), fileOf(source)) ? loaded.assets.volumes[i].volume.series?.chosen : [],
  );
  const series = (volume.series?.names ?? []).flatMap((name, i): [string, Source][] =>
    shown.includes(i) ? [] : [[name, { ...source, grid: undefined, timePoint: undefined, channels: 'all', series: i }]],
  );
  return [...grids, ...series];
}

export function addItems(page: Page): MenuItem[] {
  const { state, selected } = page.store;
  const fromFiles = (folder: boolean) => () =>
    void adding()
      .then(({ pickLayer }) => pickLayer(page, folder))
      .catch(report);
  const ofFile = (state ? unusedSources(state, selected) : []).map(([label, source]): MenuItem => ({
    label,
    icon: 'add',
    action: () =>
      void adding()
        .then(({ addSource }) => addSource(page, source))
        .catch(report),
  }));
  return [
    { label: 'Another file…', icon: 'cube', action: fromFiles(false) },
    { label: 'A folder…', icon: 'folder', action: fromFiles(true) },
    ...ofFile,
  ];
}
