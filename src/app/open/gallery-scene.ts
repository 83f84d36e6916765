import type { Page } from '../page.ts';
import { showPoster } from '../picture/poster.ts';
import { fromGallery } from './open-requests.ts';

const THUMBNAILS = import.meta.glob<string>('../../../scenes/thumbnails/*.jpg', {
  query: '?url&no-inline',
  import: 'default',
  eager: true,
});

export const thumbnailOf = (name: string): string | undefined => THUMBNAILS[`../../../scenes/thumbnails/${name}.jpg`];

/** The scene's thumbnail stands in for it until the first live picture. */
export async function openFromGallery({ store, picture }: Page, name: string): Promise<boolean> {
  const src = thumbnailOf(name);
  const hidePoster = src ? showPoster(src) : undefined;
  // With few cores, making the full volume would hold up the compiler, and so the first picture.
  const beforeDetail = async () => navigator.hardwareConcurrency < 4 && picture.drawn();
  const isOpen = await store.open('Opening', async () => ({ ...(await fromGallery(name)), beforeDetail }));
  void (isOpen ? picture.drawn() : Promise.resolve()).finally(hidePoster);
  return isOpen;
}
