// Where this tab's scene, and the local files behind it, are kept across a reload.
import type { NamedBlob } from '../../library/host/file-set.ts';
import { readSnapshot, type Snapshot } from './snapshot.ts';

export type Files = [path: string, files: readonly NamedBlob[]][];

export const SCENE_KEY = 'tyndall.scene.1';
const TAB_KEY = 'tyndall.tab';

/** Storage may be full or forbidden, and the page works without it. */
export async function ignoringErrors<T>(work: () => T | Promise<T>): Promise<T | undefined> {
  try {
    return await work();
  } catch {
    return undefined;
  }
}

const settled = <T>(request: IDBRequest<T>): Promise<T> =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

export async function withObjectStore<T>(use: (objectStore: IDBObjectStore) => IDBRequest<T>): Promise<T> {
  const request = indexedDB.open('tyndall', 1);
  request.onupgradeneeded = () => request.result.createObjectStore('files');
  const database = await settled(request);
  try {
    return await settled(use(database.transaction('files', 'readwrite').objectStore('files')));
  } finally {
    database.close();
  }
}

export function tabName(): string {
  const name = sessionStorage.getItem(TAB_KEY) ?? `tyndall.${crypto.randomUUID()}`;
  sessionStorage.setItem(TAB_KEY, name);
  return name;
}

export const lastSession = (): Promise<(Snapshot & { files: Files }) | undefined> =>
  ignoringErrors(async () => {
    const text = sessionStorage.getItem(SCENE_KEY);
    if (!text) return undefined;
    const files = await ignoringErrors(() =>
      withObjectStore<Files | undefined>((objectStore) => objectStore.get(tabName())),
    );
    return { ...readSnapshot(text), files: files ?? [] };
  });
