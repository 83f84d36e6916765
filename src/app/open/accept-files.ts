// Takes drops and picks from the start. What opens them is loaded with the first one.
import { droppedFiles, namedBlobOf } from '../../library/host/dropped-files.ts';
import type { NamedBlob } from '../../library/host/file-set.ts';
import type { Page } from '../page.ts';
import { pickFiles } from '../shell/files.ts';
import { report } from '../shell/notices.ts';

const opening = () => import('./open-files.ts');

let drops = 0;

async function openGiven(page: Page, listing: Promise<NamedBlob[]>): Promise<void> {
  const turn = ++drops;
  const [{ openLocalFiles }, files] = await Promise.all([opening(), listing]);
  await openLocalFiles(page, files, () => turn === drops);
}

export async function pickAndOpen(page: Page, options?: { folder: boolean }): Promise<void> {
  const files = await pickFiles('', options);
  if (files.length > 0) await openGiven(page, Promise.resolve(files.map(namedBlobOf)));
}

export function acceptDrops(page: Page): void {
  const mark = (over: boolean) => document.body.classList.toggle('dropping', over);
  addEventListener('dragover', (event) => {
    if (event.defaultPrevented || !event.dataTransfer?.types.some((type) => /^Files$|uri-list/.test(type))) return;
    event.preventDefault();
    mark(true);
  });
  addEventListener('dragleave', ({ relatedTarget }) => relatedTarget ?? mark(false));
  addEventListener('drop', (event) => {
    mark(false);
    const { dataTransfer } = event;
    if (event.defaultPrevented || !dataTransfer) return;
    const address = dataTransfer.getData('text/uri-list').split(/\s/)[0];
    const hasFiles = dataTransfer.types.includes('Files');
    if (!hasFiles && !address) return;
    event.preventDefault();
    for (const dialog of document.querySelectorAll('dialog')) dialog.close();
    if (hasFiles) openGiven(page, droppedFiles(dataTransfer)).catch(report);
    else opening().then(({ openUrl }) => openUrl(page, address), report);
  });
}
