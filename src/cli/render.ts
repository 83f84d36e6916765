import { InputError, quote } from '../base/errors.ts';
import { SceneLoader } from '../load/loader.ts';
import { developmentOf, toDisplay } from '../render/film/display.ts';
import { Renderer } from '../render/renderer.ts';
import { renderStill } from '../render/still.ts';
import { openNodeGpu } from './adapter.ts';
import { checkWritable, writeAtomically } from './atomic.ts';
import { diskHost } from './disk.ts';
import { withFlags, type Flags } from './flags.ts';
import { openScene } from './input.ts';
import { encodePicture, formatOf } from './picture-file.ts';
import { counted, formatSeconds, Terminal } from './terminal.ts';

export async function render(path: string, flags: Flags): Promise<void> {
  const terminal = new Terminal(Boolean(flags.quiet));
  const output = String(flags.output);
  const format = formatOf(output);
  const seconds = flags.time === undefined ? undefined : Number(flags.time);
  if (seconds !== undefined && !(seconds > 0)) throw new InputError('--time must be a number of seconds above 0');
  const start = performance.now();
  const { draft, folder } = await openScene(path);
  const loaded = await new SceneLoader(diskHost(folder)).load(withFlags(draft, flags));
  await checkWritable(output);
  if (flags.stats) await checkWritable(String(flags.stats));
  const { gpu, software, close } = await openNodeGpu({ quiet: true });
  try {
    if (software) terminal.note([`rendering on the CPU with ${gpu.name}; a GPU is far faster`]);
    terminal.note(loaded.assets.volumes.flatMap(({ volume }) => volume.notes));
    const renderer = new Renderer(gpu);
    const loadedAt = performance.now();
    const { image, samples } = await renderStill(renderer, loaded, {
      seconds,
      samples: flags.samples === undefined ? undefined : loaded.scene.render.samples,
      onProgress(fraction) {
        terminal.note(renderer.notices);
        terminal.progress(fraction, counted(renderer.samples, 'sample'));
      },
    });
    const [loadSeconds, renderSeconds] = [(loadedAt - start) / 1000, (performance.now() - loadedAt) / 1000];
    const picture =
      format === '.png'
        ? { format, image: await toDisplay(gpu, image, developmentOf(loaded.scene)) }
        : { format, image };
    await writeAtomically(output, encodePicture(picture));
    const stats = { adapter: gpu.name, samples, loadSeconds, renderSeconds };
    if (flags.stats) await writeAtomically(String(flags.stats), `${JSON.stringify(stats, null, 2)}\n`);
    terminal.say(`wrote ${quote(output)}: ${counted(samples, 'sample')} in ${formatSeconds(renderSeconds)}`);
  } finally {
    terminal.clear();
    close();
  }
}
