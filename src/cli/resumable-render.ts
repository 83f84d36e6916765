// Renders one picture, from its checkpoint if it has one, and keeps that up to date.
import { InputError } from '../base/errors.ts';
import type { LoadedScene } from '../load/assets.ts';
import type { Renderer } from '../render/renderer.ts';
import { renderStill, type Still, type StillOptions } from '../render/still.ts';
import type { Checkpoint } from './checkpoint.ts';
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
  readonly terminal: Terminal;
}

export async function renderResumably(
  renderer: Renderer,
  loaded: LoadedScene,
  options: ResumableOptions,
): Promise<ResumableResult> {
  const { checkpoint, terminal, signal, seconds } = options;
  const saved = await checkpoint.read();
  checkpoint.begin();
  const resumedSamples = saved?.state.film.samples ?? 0;
  if (saved) terminal.say(`going on from ${counted(resumedSamples, 'sample')} in ${checkpoint.path}`);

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
  return { ...still, resumedSamples, renderSeconds: renderSeconds() };
}
