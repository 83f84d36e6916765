import { loadLinker } from '../gpu/link.ts';
import { browserGpuProvider } from '../library/viewport/gpu-provider.ts';
import { openFirstScene } from './open/first-scene.ts';
import { acceptDrops } from './open/accept-files.ts';
import type { Page } from './page.ts';
import { Picture } from './picture/picture.ts';
import { layout } from './shell/layout.ts';
import { report } from './shell/notices.ts';
import { listenForShortcuts } from './shell/shortcuts.ts';
import { mountStatusBar } from './shell/status-bar.ts';
import { mountTopBar } from './shell/top-bar.ts';
import { Store } from './state/store.ts';

async function start(): Promise<void> {
  const gpu = browserGpuProvider();
  const hasGpu = gpu().then(
    () => true,
    async (fault: unknown) => void (await import('./shell/unsupported.ts')).showUnsupported(fault),
  );
  // The device, the controls, the linker and the first volume all take their time side by side.
  if (!navigator.gpu && !(await hasGpu)) return;
  const controls = import('./controls.ts');
  void loadLinker();
  document.body.replaceChildren(layout.root);
  const store = new Store();
  const page: Page = { store, gpu, picture: new Picture(store, gpu) };
  mountTopBar(page);
  mountStatusBar(page.picture);
  listenForShortcuts();
  acceptDrops(page);
  layout.canvas.focus();
  void openFirstScene(page);

  await new Promise<void>((resolve) => store.subscribe(() => store.state && resolve()));
  await (await controls).mountControls(page);
}

start().catch(report);
