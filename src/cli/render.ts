// tyndall render. While one frame renders, another thread reads the next and encodes the last.
import { resolve } from 'node:path';
import { InputError, quote } from '../base/errors.ts';
import { figureOf, finishPicture } from '../figure/finish.ts';
import { shotOf } from '../formats/images/exr-render.ts';
import type { Gpu } from '../gpu/gpu.ts';
import { DeviceSession } from '../library/device-session.ts';
import { developmentOf } from '../render/film/display.ts';
import { isEmbedded } from '../scene/file-placement.ts';
import { withoutLayers } from '../scene/layers.ts';
import { isNumbered } from '../scene/numbering.ts';
import { pathsOf } from '../scene/paths.ts';
import { MAX_SAMPLES } from '../scene/render-settings.ts';
import { openNodeGpu } from '../node/adapter.ts';
import { checkWritable, removeDrafts, RenameError, writePicture } from './atomic.ts';
import { WorkerThread } from './worker-thread.ts';
import { Checkpoint, checkpointPath } from './checkpoint.ts';
import { DiskHost, READERS } from '../node/disk-host.ts';
import { isWeb, locate } from '../node/disk.ts';
import { checkFormatFlags, positiveFlag, type Flags } from './flags.ts';
import type { WorkIdentity } from './identity/identity.ts';
import { watchSignals } from './interruption.ts';
import { KeptSamples } from './kept-samples.ts';
import { checkMemory } from './memory.ts';
import { partialComment, removePartial, writePartial } from './partial-picture.ts';
import { parsePart, PART_ATTRIBUTE, sampleRangeOf, type Part, type PartLabel } from './parts.ts';
import { encodePicture, formatOf, type Picture } from './picture-file.ts';
import { checkPicture, openInput, planPictures, type Input, type PlannedPicture } from './plan.ts';
import { RenderTask } from './render-task.ts';
import { SnapshotCache } from './snapshot-cache.ts';
import { Stats } from './stats.ts';
import { renderResumably, type ResumableResult } from './resumable-render.ts';
import { counted, fail, formatSeconds, Terminal } from './terminal.ts';

const CHECKPOINT_SECONDS = 10;

/** A task whose data has been read. */
interface LoadedTask {
  readonly task: RenderTask;
  readonly identity: WorkIdentity;
  readonly checkpoint: Checkpoint;
  readonly kept?: KeptSamples;
}

/** A failure waits for its turn to be awaited. */
function later<T>(promise: Promise<T>): Promise<T> {
  promise.catch(() => undefined);
  return promise;
}

class RenderCommand {
  private readonly terminal: Terminal;
  private readonly session: DeviceSession;
  private readonly worker?: WorkerThread;
  private readonly host: DiskHost;
  private readonly format: Picture['format'];
  private readonly part?: Part;
  private readonly seconds?: number;
  private readonly checkpointSeconds: number;
  /** Cancels the reading for a frame that will not be rendered. */
  private readonly ended = new AbortController();
  private adapter?: string;

  constructor(
    private readonly input: Input,
    private readonly flags: Flags,
    private readonly stats: Stats,
  ) {
    this.format = formatOf(String(flags.output));
    checkFormatFlags(flags, this.format);
    this.part = flags.part === undefined ? undefined : parsePart(String(flags.part));
    this.seconds = positiveFlag(flags, 'time');
    this.checkpointSeconds = positiveFlag(flags, 'checkpoint') ?? CHECKPOINT_SECONDS;
    if (this.part && this.format !== '.exr') throw new InputError('with --part, --output must end in .exr');
    if (this.part && this.seconds)
      throw new InputError('--part shares out a number of samples, so it cannot have --time');
    if (this.part && flags.keepSamples)
      throw new InputError('a part has a fixed range of samples, so it cannot have --keep-samples');
    this.terminal = new Terminal(Boolean(flags.quiet));
    this.session = new DeviceSession(() => this.openGpu(), {
      isBatch: true,
      onRetry: ({ message }) => this.terminal.say(`note: ${message}; trying again`),
    });
    this.worker = isNumbered(String(flags.output)) ? new WorkerThread() : undefined;
    this.host = new DiskHost(input.folder, this.worker?.tasks ?? READERS);
  }

  async run(): Promise<void> {
    const { flags, session, terminal } = this;
    try {
      const cache = flags.frames === undefined ? undefined : new SnapshotCache(this.host, flags);
      const { pictures, snapshot } = await planPictures(this.input, this.host, flags, cache);
      terminal.note(snapshot.notes);
      checkPicture(pictures[0], this.format);
      checkMemory(pictures[0].scene(), this.format);
      const missing = await this.unfinished(pictures);
      if (missing.length > 0) await this.renderAll(missing);
      if (flags.stats) await this.stats.write(String(flags.stats), this.adapter, pictures.length);
    } finally {
      this.ended.abort();
      terminal.clear();
      await session.close();
      await this.worker?.close();
    }
  }

  private async openGpu() {
    const opened = await openNodeGpu();
    this.terminal.note(opened.failures);
    this.adapter = opened.gpu.name;
    if (opened.software) this.terminal.note([`no GPU is in use: rendering in software, with ${this.adapter}`]);
    return opened;
  }

  private keepsReceipts({ frame }: RenderTask): boolean {
    return this.part !== undefined || (frame !== undefined && (this.flags.frames !== undefined || !!this.worker));
  }

  private mayKeep(task: RenderTask): boolean {
    return this.keepsReceipts(task) && !this.flags.restart;
  }

  private async unfinished(pictures: readonly PlannedPicture[]): Promise<RenderTask[]> {
    const { host, terminal, part, seconds, flags } = this;
    const limits = { seconds, ...(seconds && flags.samples === undefined && { samples: MAX_SAMPLES }) };
    const missing: RenderTask[] = [];
    const named = await Promise.all(pathsOf(pictures[0].scene()).map((path) => locate(host.folder, path)));
    const read = new Set([
      ...named.map((path) => resolve(path)),
      ...host.stampsOf(pictures[0].scene()).map(([path]) => path),
    ]);
    // Nothing tells that data at an address is as it was, short of reading it.
    const isRemote = pathsOf(pictures[0].scene()).some((path) => isWeb(path) && !isEmbedded(path));
    for (const picture of pictures) {
      const task = new RenderTask(picture, picture.output, { host, terminal, part, limits });
      if (part) sampleRangeOf(picture.scene().render, part);
      if (read.has(resolve(task.output))) throw new InputError(`--output ${quote(task.output)} is one of the inputs`);
      if (!this.mayKeep(task) || isRemote || !(await task.isUpToDate())) missing.push(task);
    }
    const skipped = pictures.length - missing.length;
    if (skipped > 0) terminal.say(`skipping ${counted(skipped, 'finished picture')}; --restart renders all again`);
    const outputs = missing.map(({ output }) => output);
    for (const path of flags.stats ? [...outputs, String(flags.stats)] : outputs) await checkWritable(path);
    await removeDrafts([...outputs, ...outputs.map(checkpointPath)]);
    return missing;
  }

  private async renderAll(tasks: readonly RenderTask[]): Promise<void> {
    let next = this.load(tasks[0], (fraction) => this.terminal.progress(fraction, 'reading chunks'));
    await next;
    await this.session.open();
    const { signal, stop } = watchSignals();
    let saving = Promise.resolve();
    try {
      for (let index = 0; index < tasks.length && !signal.aborted; index++) {
        const current = await next;
        if (index + 1 < tasks.length) next = later(this.load(tasks[index + 1]));
        if (this.mayKeep(current.task) && (await current.task.keep(current.identity))) {
          this.terminal.say(`kept ${quote(current.task.output)}, which is finished`);
          continue;
        }
        const save = await this.renderOne(current, signal, (fraction) => (index + fraction) / tasks.length);
        await saving;
        saving = later(save());
      }
    } finally {
      await saving.finally(stop);
    }
  }

  private async load(task: RenderTask, onProgress?: (fraction: number) => void): Promise<LoadedTask> {
    const identity = await task.load({ onProgress, signal: this.ended.signal });
    const { samples } = identity.range ?? task.limits;
    const checkpoint = new Checkpoint(task.output, identity, samples, this.checkpointSeconds);
    // One that does not fit is refused before any work.
    await (this.flags.restart ? checkpoint.remove() : checkpoint.read());
    // The voxels are hashed while the frame before renders.
    if (this.keepsReceipts(task)) await identity.contents();
    // A sequence's samples would fill a disk.
    const keeps = this.flags.keepSamples ?? (isNumbered(String(this.flags.output)) ? false : undefined);
    const options = { samples, terminal: this.terminal, keeps: keeps === undefined ? keeps : Boolean(keeps) };
    const kept = this.part ? undefined : new KeptSamples(task.output, identity, options);
    if (this.flags.restart) await kept?.remove();
    return { task, identity, checkpoint, kept };
  }

  /** Does the GPU's work on a picture, and returns what writes it. */
  private async renderOne(current: LoadedTask, signal: AbortSignal, overall: (fraction: number) => number) {
    const { terminal, seconds } = this;
    const { task, identity, checkpoint, kept } = current;
    const [{ frame }, { loaded, range = task.limits }] = [task, identity];
    terminal.note(loaded.assets.volumes.flatMap(({ volume }) => volume.notes));
    const scene = this.format === '.exr' ? loaded.scene : withoutLayers(loaded.scene);
    return this.session.use(async (renderer) => {
      const rendered = await renderResumably(
        renderer,
        { ...loaded, scene },
        {
          ...{ ...range, seconds, signal, checkpoint, kept, terminal },
          onProgress(fraction) {
            terminal.note(renderer.notices);
            const samples = counted(renderer.samples, 'sample');
            terminal.progress(overall(fraction), frame === undefined ? samples : `frame ${frame}, ${samples}`);
          },
        },
      );
      this.stats.add(rendered, frame);
      const picture = await this.pictureOf(current, rendered, renderer.gpu);
      return () => this.save(current, rendered, picture, signal);
    });
  }

  private async pictureOf({ task, identity }: LoadedTask, rendered: ResumableResult, gpu: Gpu): Promise<Picture> {
    const [{ format, part }, { image, samples, complete }] = [this, rendered];
    const { loaded } = identity;
    const [{ height }, development] = [loaded.scene.render, developmentOf(loaded.scene)];
    if (format === '.png') return { format, image: await finishPicture(gpu, image, loaded, height) };
    const shot = shotOf(loaded.scene, task.time);
    if (!part) return { format, image, shot, samples };
    const label: PartLabel = {
      version: 2,
      contents: await identity.contents(),
      legacyContents: await identity.legacyContents([undefined]),
      ...{ ...part, samples, complete, development, shot },
      figure: await figureOf(gpu, loaded, height),
    };
    return { format: '.exr', image, shot, samples, label: { [PART_ATTRIBUTE]: JSON.stringify(label) } };
  }

  private async save(current: LoadedTask, rendered: ResumableResult, picture: Picture, signal: AbortSignal) {
    const { task, identity, checkpoint } = current;
    const { complete, samples, renderSeconds } = rendered;
    const advice = checkpoint.exists ? '; run the command again to go on' : '';
    // Whoever sends SIGTERM is a scheduler, which would take a file for a finished one.
    if (!complete && (samples === 0 || signal.reason !== 'SIGINT'))
      return this.terminal.say(`stopped before ${quote(task.output)} was written${advice}`);
    const comment = complete ? undefined : partialComment(rendered);
    const bytes = await (this.worker?.tasks.encodePicture ?? encodePicture)(picture, comment);
    if (complete && this.keepsReceipts(task)) await task.writeReceipt(identity, bytes);
    let written = [task.output];
    try {
      if (complete) await writePicture(task.output, bytes);
      else written = await writePartial(task.output, bytes);
    } catch (fault) {
      if (!(fault instanceof RenameError)) throw fault;
      // The other frames go on, of which the next is finished by now.
      this.terminal.clear();
      return fail(fault);
    }
    if (complete) await Promise.all([checkpoint.remove(), removePartial(task.output)]);
    const names = written.map((path) => quote(path)).join(' and ');
    const result = `${names}: ${counted(samples, 'sample')} in ${formatSeconds(renderSeconds)}`;
    this.terminal.say(complete ? `wrote ${result}` : `stopped, and wrote the picture so far to ${result}${advice}`);
  }
}

export async function render(path: string, flags: Flags): Promise<void> {
  const stats = new Stats();
  await new RenderCommand(await openInput(path, flags), flags, stats).run();
}
