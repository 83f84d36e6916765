import { withFlags } from '../../src/cli/flags.ts';
import { planPictures } from '../../src/cli/plan.ts';
import { RenderTask } from '../../src/cli/render-task.ts';
import { DiskHost } from '../../src/node/disk-host.ts';
import { parseScene } from '../../src/scene/parse.ts';

/** As the command finds it for the words of `wordsFor` in tests/fixtures/stored/cases.mjs. */
export async function identityOf(scene, folder) {
  const flags = { size: '8x8', samples: '1', output: 'case.exr', frames: scene.animation && '2' };
  const host = new DiskHost(folder);
  const { pictures } = await planPictures({ draft: withFlags(parseScene(scene), flags), folder }, host, flags);
  return new RenderTask(pictures[0], flags.output, { host }).load();
}
