// Renders one picture, from its checkpoint if it has one, and keeps that up to date.
import { InputError } from '../base/errors.ts';
import type { LoadedScene } from '../load/assets.ts';
import type { Renderer } from '../render/renderer.ts';
import { renderStill, type Still, type StillOptions } from '../render/still.ts';
import { samplesIn, type Checkpoint } from './checkpoint.ts';
import type { KeptSamples } from './kept-samples.ts';
import { counted, type Terminal } from './terminal.ts';

export interface ResumableResult extends Still {
  /** Those of the samples that came from a checkpoint. */
  readonly resumedSamples: number;
  readonly renderSeconds: number;
}

export interface ResumableOptions extends Pick<
  StillOptions,
  'samples' | 'firstSample' | 'seconds' | 'signal' | 'onProgress'
> {
  readonly checkpoint: Checkpoint;
  readonly kept?: KeptSamples;
  readonly terminal: Terminal;
}

export async function renderResumably(
  renderer: Renderer,
  loaded: LoadedScene,
  options: ResumableOptions,
): Promise<ResumableResult> {
  const { checkpoint, kept, terminal, signal, seconds } = options;
  const stopped = await checkpoint.read();
  const saved = stopped ?? (seconds ? undefined : await kept?.read());
  checkpoint.begin();
  const resumedSamples = saved ? samplesIn(saved.state) : 0;
  const source = stopped ? `in ${checkpoint.path}` : 'of the finished picture';
  if (saved) terminal.say(`going on from ${counted(resumedSamples, 'sample')} ${source}`);

  const [start, loadedBefore] = [performance.now(), renderer.gpu.counters.loadSeconds];
  const loadSeconds = () => renderer.gpu.counters.loadSeconds - loadedBefore;
  const renderSeconds = () => (performance.now() - start) / 1000 - loadSeconds();
  const still = await renderStill(renderer, loaded, {
    ...options,
    seconds: seconds && seconds - (saved?.seconds ?? 0),
    resume: saved?.state,
    async onSamples(save) {
      // After Ctrl-C, a render of a few seconds is not worth a file that the next, changed scene would trip over.
      const stopping = signal?.aborted && (checkpoint.exists || signal.reason === 'SIGTERM');
      if (!checkpoint.due && !stopping) return;
      await checkpoint.write(save, (saved?.seconds ?? 0) + renderSeconds()).catch((fault: unknown) => {
        if (!(fault instanceof InputError)) throw fault;
        terminal.note([`${fault.message}; going on without it`]);
      });
    },
  });
  terminal.note(renderer.notices);
  const result = { ...still, resumedSamples, renderSeconds: renderSeconds() };
  const isLong = checkpoint.exists || saved !== undefined;
  if (still.complete)
    await kept?.write(renderer, still, { isLong, seconds: (saved?.seconds ?? 0) + result.renderSeconds });
  return result;
}
