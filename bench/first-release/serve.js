// Renders what its parent sends. It is copied to bench/ in a checkout of release 0.1.0, whose modules these are.
import { openNodeGpu } from '../src/cli/adapter.ts';
import { DiskHost } from '../src/cli/disk-host.ts';
import { SceneLoader } from '../src/load/loader.ts';
import { Renderer } from '../src/render/renderer.ts';
import { parseScene } from '../src/scene/parse.ts';
import { timedRender } from './timed-render.ts';

const opened = await openNodeGpu({ quiet: true });
const loader = new SceneLoader(new DiskHost('.'));
process.on('message', async (scene) => {
  const loaded = await loader.load(parseScene(scene));
  const renderer = new Renderer(opened.gpu);
  const timed = await timedRender(renderer, loaded);
  await renderer.dispose();
  process.send(timed);
});
process.on('disconnect', () => opened.close());
process.send('ready');
