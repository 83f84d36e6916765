// What four channels cost beside one. Times are of the processor, in all threads, so that other work on the machine
// changes them little. On a GPU, read the wall clock's column instead.
import { AssetLoader } from '../src/load/loader.ts';
import { openNodeGpu } from '../src/node/adapter.ts';
import { DiskHost } from '../src/node/disk-host.ts';
import { Renderer } from '../src/render/renderer.ts';
import { parseScene } from '../src/scene/parse.ts';
import type { Scene } from '../src/scene/scene.ts';
import { quickestOf, timedRender } from './timed-render.ts';

const SPECIMEN = { type: 'built-in', name: 'cells', channels: 'all' };
const VIEW = { width: 480, height: 270, samples: 4 };

const CASES: Record<string, Partial<Scene['render']>> = {
  composite: { mode: 'composite', shading: 'none' },
  shaded: { mode: 'composite', shading: 'blinn-phong' },
  mip: { mode: 'mip' },
  physical: { mode: 'multiple-scattering' },
};

export async function run(names: string[]): Promise<void> {
  const opened = await openNodeGpu();
  const loader = new AssetLoader(new DiskHost(''));
  const { scene } = await loader.load(parseScene({ volumes: [{ source: SPECIMEN }], render: VIEW }));
  const channels = scene.volumes.map((entry) => ({ ...entry, visible: true }));
  /** A new renderer holds only these volumes, so one channel is stored and marched as a plain scan is. */
  const timeOf = async (volumes: Scene['volumes'], settings: Partial<Scene['render']>) => {
    const renderer = new Renderer(opened.gpu, { isBatch: true });
    try {
      return await quickestOf(
        (seed) => loader.load({ ...scene, volumes, render: { ...scene.render, ...settings, seed } }),
        (loaded) => timedRender(renderer, loaded),
      );
    } finally {
      await renderer.dispose();
    }
  };
  console.log(`${opened.gpu.name}, ${VIEW.width} × ${VIEW.height}, ${VIEW.samples} samples`);
  try {
    for (const name of names.length > 0 ? names : Object.keys(CASES)) {
      const alone = [];
      for (const channel of channels) alone.push(await timeOf([channel], CASES[name]));
      const together = await timeOf(channels, CASES[name]);
      for (const clock of ['cpu', 'wall'] as const) {
        const each = alone.map((time) => time[clock]);
        const mean = each.reduce((sum, seconds) => sum + seconds) / each.length;
        console.log(
          `${name.padEnd(9)} ${clock.padEnd(4)} alone ${each.map((seconds) => seconds.toFixed(2)).join(', ')} s; ` +
            `all ${channels.length} ${together[clock].toFixed(2)} s, ${(together[clock] / mean).toFixed(2)} × their mean`,
        );
      }
    }
  } finally {
    await opened.close();
  }
}
