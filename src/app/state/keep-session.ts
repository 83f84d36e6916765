// Writes this tab's scene, and the local files behind it, for the next load of the page.
import { isSame } from './edits.ts';
import { generatedFiles } from './generated-files.ts';
import { ignoringErrors, SCENE_KEY, tabName, withObjectStore, type Files } from './session.ts';
import type { State, Store } from './store.ts';
import { snapshotOf } from './take-snapshot.ts';

/** Larger files are asked for again instead of being copied. */
const MAX_KEPT_BYTES = 512 * 2 ** 20;
const SETTLE_MILLISECONDS = 400;

/** Each open tab holds a lock in its own name; the files of any other are deleted. */
async function removeStaleEntries(): Promise<void> {
  const mine = tabName();
  void navigator.locks.request(mine, { mode: 'shared' }, () => new Promise(() => undefined));
  const { held = [] } = await navigator.locks.query();
  for (const tab of await withObjectStore((objectStore) => objectStore.getAllKeys()))
    if (tab !== mine && !held.some(({ name }) => name === tab))
      await withObjectStore((objectStore) => objectStore.delete(tab));
}

async function keepFiles(state: State, isLatest: () => boolean): Promise<void> {
  const made = await generatedFiles(state);
  const blobs = new Set([...state.fileSet.files.values()].flat().map(({ blob }) => blob));
  const fits = [...blobs].reduce((sum, { size }) => sum + size, 0) <= MAX_KEPT_BYTES;
  const files: Files = [
    ...(fits ? state.fileSet.files : []),
    ...made.map((file): Files[number] => [file.name, [file]]),
  ];
  if (!isLatest()) return;
  await withObjectStore((objectStore) => objectStore.delete(tabName()));
  if (files.length > 0) await withObjectStore((objectStore) => objectStore.put(files, tabName()));
}

export function keepSession(store: Store): void {
  let timer: ReturnType<typeof setTimeout> | undefined;
  let kept: { fileSet: unknown; paths: unknown } | undefined;
  const save = () => {
    const state = store.setAside ?? store.state;
    if (!state) return;
    void ignoringErrors(() =>
      sessionStorage.setItem(
        SCENE_KEY,
        JSON.stringify(snapshotOf(state, store.setAside ? undefined : store.comparison)),
      ),
    );
    const paths = [state.fileSet.files.size, state.scene.volumes.map(({ labels }) => labels?.path)];
    if (kept?.fileSet === state.fileSet && isSame(kept.paths, paths)) return;
    const mine = (kept = { fileSet: state.fileSet, paths });
    void ignoringErrors(() => keepFiles(state, () => kept === mine));
  };
  store.subscribe(() => {
    clearTimeout(timer);
    if (store.state?.fileSet === kept?.fileSet) timer = setTimeout(save, SETTLE_MILLISECONDS);
    else save();
  });
  addEventListener('pagehide', save);
  save();
  void ignoringErrors(removeStaleEntries);
}
