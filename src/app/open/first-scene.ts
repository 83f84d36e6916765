import { notify } from '../shell/notices.ts';
import { lastSession } from '../state/session.ts';
import { isLink, readLink } from '../state/snapshot.ts';
import type { Store } from '../state/store.ts';
import { addressFrom, FIRST_SCENE, fromGallery, fromSnapshot, fromUrl, vetted } from './openings.ts';

/** Opens what the address asks for: a link's view, ?open=URL or ?scene=NAME. Undefined if it asks for nothing. */
function openAddress(store: Store): Promise<boolean> | undefined {
  const { hash, searchParams, pathname } = new URL(location.href);
  const [address, name] = [searchParams.get('open'), searchParams.get('scene')];
  if (!isLink(hash) && !address && !name) return undefined;
  // From here on a reload must bring back the user's edits, not the address's scene.
  history.replaceState(null, '', pathname);
  return store.open('Opening', async (job) => {
    if (!isLink(hash)) return address ? fromUrl(await vetted(addressFrom(address)), job) : fromGallery(name ?? '');
    const snapshot = await readLink(hash);
    if (snapshot.home) await vetted(snapshot.home);
    return fromSnapshot(snapshot);
  });
}

async function openLastSession(store: Store): Promise<boolean> {
  const session = await lastSession();
  if (!session || store.busy) return false;
  const opening = fromSnapshot(session);
  for (const [path, files] of session.files) opening.offer.files.set(path, files);
  return store.open('Opening', () => opening);
}

export async function openFirstScene(store: Store): Promise<void> {
  addEventListener('hashchange', () => void openAddress(store));
  await (openAddress(store) ?? openLastSession(store));
  if (store.state || store.busy) return;
  await store.open('Opening', () => fromGallery(FIRST_SCENE));
  if (!store.state && !store.busy) notify('Choose a scene from the gallery, or drop a volume here.');
}
