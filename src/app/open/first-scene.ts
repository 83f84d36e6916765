import type { Page } from '../page.ts';
import { notify } from '../shell/notices.ts';
import { lastSession } from '../state/session.ts';
import type { Store } from '../state/store.ts';
import { openFromGallery } from './gallery-scene.ts';
import { addressFrom, FIRST_SCENE, fromSnapshot, fromUrl, confirmedWithUser } from './open-requests.ts';

/** Opens what the address asks for: a link's view, ?open=URL or ?scene=NAME. Undefined if it asks for nothing. */
function openAddress(page: Page): Promise<boolean> | undefined {
  const { hash, searchParams, pathname } = new URL(location.href);
  // Chat programs and Markdown leave the punctuation after a link on its end.
  const [address, name] = ['open', 'scene'].map((key) => searchParams.get(key)?.replace(/[)\]>.,;:!?*'"]+$/, ''));
  const isLink = /^#v\d+=/.test(hash);
  if (!isLink && !address && !name) return undefined;
  // From here on a reload must bring back the user's edits, not the address's scene.
  history.replaceState(null, '', pathname);
  if (!isLink && !address) return openFromGallery(page, name ?? '');
  return page.store.open('Opening', async (job) => {
    if (!isLink) return fromUrl(await confirmedWithUser(addressFrom(address ?? '')), job);
    const snapshot = await (await import('../state/link.ts')).readLink(hash);
    if (snapshot.home) await confirmedWithUser(snapshot.home);
    return fromSnapshot(snapshot);
  });
}

async function openLastSession(store: Store): Promise<boolean> {
  const session = await lastSession();
  if (!session || store.busy) return false;
  const request = fromSnapshot(session);
  for (const [path, files] of session.files) request.fileSet.files.set(path, files);
  return store.open('Opening', () => request);
}

export async function openFirstScene(page: Page): Promise<void> {
  const { store } = page;
  addEventListener('hashchange', () => void openAddress(page));
  await (openAddress(page) ?? openLastSession(store));
  if (store.state || store.busy) return;
  await openFromGallery(page, FIRST_SCENE);
  if (!store.state && !store.busy) notify('Choose a scene from the gallery, or drop a volume here.');
}
