// The samples of a finished picture, as a checkpoint in the hidden folder, from which a render with more goes on.
import { basename } from 'node:path';
import { InputError, quote } from '../base/errors.ts';
import type { Renderer } from '../render/renderer.ts';
import type { Still } from '../render/still.ts';
import { checkWritable } from './atomic.ts';
import { Checkpoint, type SavedRender } from './checkpoint.ts';
import type { WorkIdentity } from './identity/identity.ts';
import { hiddenBeside } from './records.ts';
import type { Terminal } from './terminal.ts';

export interface KeepingOptions {
  /** The count that is wanted. */
  readonly samples: number;
  /** If left out, those of a long render are kept. */
  readonly keeps?: boolean;
  readonly terminal: Terminal;
}

export class KeptSamples {
  private readonly file: Checkpoint;

  constructor(
    output: string,
    private readonly identity: WorkIdentity,
    private readonly options: KeepingOptions,
  ) {
    this.file = new Checkpoint(
      hiddenBeside(output, `${basename(output)}.finished`),
      identity,
      options.samples,
      Infinity,
    );
  }

  /** Those that do not fit are passed over, since a finished picture is no work that would be lost. */
  async read(): Promise<SavedRender | undefined> {
    try {
      return (await this.file.isPrefix()) ? await this.file.read() : undefined;
    } catch (fault) {
      if (fault instanceof InputError) return undefined;
      throw fault;
    }
  }

  /** `renderer` has just finished `still`. */
  async write(renderer: Renderer, { tiles, image }: Still, { isLong, seconds }: { isLong: boolean; seconds: number }) {
    const { file } = this;
    const { terminal, keeps } = this.options;
    const { denoise, noise } = this.identity.loaded.scene.render;
    const isTiled = tiles.length > 1;
    // Such tiles would be rendered again.
    if (isTiled && (denoise || noise !== undefined)) return;
    if (!(keeps ?? isLong)) return;
    try {
      await checkWritable(file.path);
      await file.write(
        async () => (isTiled ? { finished: { tiles, image } } : { film: await renderer.saveFilm() }),
        seconds,
      );
      if (!keeps) terminal.note([`a higher --samples will go on from ${quote(file.path)}, which may be deleted`]);
    } catch (fault) {
      if (!(fault instanceof InputError)) throw fault;
      terminal.note([`${fault.message}; going on without it`]);
    }
  }

  remove(): Promise<void> {
    return this.file.remove();
  }
}
