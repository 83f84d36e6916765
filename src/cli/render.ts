// tyndall render. While one frame renders, another thread reads the next and encodes the last.
import { readFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { InputError, quote } from '../base/errors.ts';
import type { LoadedScene } from '../load/assets.ts';
import { DeviceSession } from '../library/device-session.ts';
import { developmentOf, toDisplay } from '../render/film/display.ts';
import { isNumbered } from '../scene/numbering.ts';
import { MAX_SAMPLES, samplesOf } from '../scene/render-settings.ts';
import { openNodeGpu } from '../node/adapter.ts';
import { checkWritable, removeDrafts, RenameError, writePicture } from './atomic.ts';
import { WorkerThread } from './worker-thread.ts';
import { Checkpoint, checkpointPath } from './checkpoint.ts';
import { DiskHost, READERS } from '../node/disk-host.ts';
import { digestOf, fingerprint } from './fingerprint.ts';
import { positiveFlag, withFlags, type Flags } from './flags.ts';
import { openScene, type SceneOnDisk } from '../node/open-scene.ts';
import { watchSignals } from './interruption.ts';
import { parsePart, PART_ATTRIBUTE, partName, shareOf, type Part, type PartLabel } from './parts.ts';
import { encodePicture, formatOf, type Picture } from './picture-file.ts';
import { orderOf, planShots, type Shot } from './plan.ts';
import { findReceipt, isFinished, writeReceipt } from './receipt.ts';
import { Stats } from './stats.ts';
import { renderResumably, type ResumableResult } from './resumable-render.ts';
import { counted, fail, formatSeconds, Terminal } from './terminal.ts';

const CHECKPOINT_SECONDS = 10;

/** A shot with its data. */
interface Ready extends Shot {
  readonly loaded: LoadedScene;
  readonly share: { readonly samples: number; readonly firstSample?: number };
  readonly checkpoint: Checkpoint;
  /** The digest of all that its file depends on. Only frames and parts have one. */
  readonly contents?: string;
}

/** A failure waits for its turn to be awaited. */
function later<T>(promise: Promise<T>): Promise<T> {
  promise.catch(() => undefined);
  return promise;
}

class Run {
  private readonly terminal: Terminal;
  private readonly session: DeviceSession;
  private readonly worker?: WorkerThread;
  private readonly host: DiskHost;
  private readonly format: Picture['format'];
  private readonly part?: Part;
  private readonly seconds?: number;
  private readonly checkpointSeconds: number;
  private adapter?: string;

  constructor(
    private readonly input: SceneOnDisk,
    private readonly flags: Flags,
    private readonly stats: Stats,
  ) {
    this.format = formatOf(String(flags.output));
    this.part = flags.part === undefined ? undefined : parsePart(String(flags.part));
    this.seconds = positiveFlag(flags, 'time');
    this.checkpointSeconds = positiveFlag(flags, 'checkpoint') ?? CHECKPOINT_SECONDS;
    if (this.part && this.format !== '.exr') throw new InputError('with --part, --output must end in .exr');
    if (this.part && this.seconds)
      throw new InputError('--part shares out a number of samples, so it cannot have --time');
    this.terminal = new Terminal(Boolean(flags.quiet));
    this.session = new DeviceSession(
      () => this.openGpu(),
      ({ message }) => this.terminal.say(`note: ${message}; trying again`),
    );
    this.worker = isNumbered(String(flags.output)) ? new WorkerThread() : undefined;
    this.host = new DiskHost(input.folder, this.worker?.tasks ?? READERS);
  }

  async run(): Promise<void> {
    const { flags, session, terminal } = this;
    try {
      const { shots } = await planShots(this.input, this.host, flags);
      const missing = await this.unfinished(shots);
      if (missing.length > 0) await this.renderAll(missing);
      if (flags.stats) await this.stats.write(String(flags.stats), this.adapter, shots.length);
    } finally {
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

  private keepsReceipts({ frame }: Shot): boolean {
    return this.part !== undefined || (frame !== undefined && (this.flags.frames !== undefined || !!this.worker));
  }

  private async unfinished(shots: readonly Shot[]): Promise<Shot[]> {
    const missing: Shot[] = [];
    const read = new Set(this.host.stampsOf(shots[0].scene()).map(([path]) => path));
    for (const shot of shots) {
      if (this.part) shareOf(shot.scene().render, this.part);
      if (read.has(resolve(shot.output))) throw new InputError(`--output ${quote(shot.output)} is one of the inputs`);
      const mayStay = this.keepsReceipts(shot) && !this.flags.restart;
      const order = () => orderOf(shot, this.input, this.seconds);
      if (!mayStay || !(await isFinished(shot.output, order(), partName(this.part)))) missing.push(shot);
    }
    const skipped = shots.length - missing.length;
    if (skipped > 0) this.terminal.say(`skipping ${counted(skipped, 'finished picture')}; --restart renders all again`);
    const outputs = missing.map(({ output }) => output);
    for (const path of this.flags.stats ? [...outputs, String(this.flags.stats)] : outputs) await checkWritable(path);
    await removeDrafts([...outputs, ...outputs.map(checkpointPath)]);
    return missing;
  }

  private async renderAll(shots: readonly Shot[]): Promise<void> {
    let next = this.prepare(shots[0]);
    await next;
    await this.session.open();
    const { signal, stop } = watchSignals();
    let saving = Promise.resolve();
    try {
      for (let index = 0; index < shots.length && !signal.aborted; index++) {
        const shot = await next;
        if (index + 1 < shots.length) next = later(this.prepare(shots[index + 1]));
        if (await this.keep(shot)) continue;
        const save = await this.shoot(shot, signal, (fraction) => (index + fraction) / shots.length);
        await saving;
        saving = later(save());
      }
    } finally {
      await saving.finally(stop);
    }
  }

  private async prepare(shot: Shot): Promise<Ready> {
    const { part, flags, seconds } = this;
    const loaded = await shot.load();
    const { scene } = loaded;
    const total = seconds && flags.samples === undefined ? MAX_SAMPLES : samplesOf(scene.render);
    const share = part ? shareOf(scene.render, part) : { samples: total };
    const identity = async () => digestOf(await fingerprint(loaded), part && share);
    const checkpoint = new Checkpoint(shot.output, identity, share.samples, this.checkpointSeconds);
    // One that does not fit is refused before any work.
    await (flags.restart ? checkpoint.remove() : checkpoint.read());
    const ready = { ...shot, loaded, share, checkpoint };
    if (!this.keepsReceipts(shot)) return ready;
    const contents = digestOf(await fingerprint(loaded), total, developmentOf(scene), seconds);
    return { ...ready, contents };
  }

  /** A picture whose inputs were only touched or moved stands, with a new receipt. */
  private async keep(shot: Ready): Promise<boolean> {
    if (!shot.contents || this.flags.restart) return false;
    if (!(await findReceipt(shot.output, (old) => old.contents === shot.contents && old.part === partName(this.part))))
      return false;
    await this.acknowledge(shot, await readFile(shot.output));
    this.terminal.say(`kept ${quote(shot.output)}, which is finished`);
    return true;
  }

  private async acknowledge(shot: Ready, picture: Uint8Array): Promise<void> {
    const { output, contents, loaded } = shot;
    if (!contents) return;
    const [order, stamps] = [orderOf(shot, this.input, this.seconds), this.host.stampsOf(loaded.scene)];
    await writeReceipt(output, { order, stamps, contents, part: partName(this.part) }, picture, this.terminal);
  }

  /** Does the GPU's share of a picture, and returns what writes it. */
  private async shoot(shot: Ready, signal: AbortSignal, overall: (fraction: number) => number) {
    const { terminal, seconds } = this;
    const { loaded, frame, share, checkpoint } = shot;
    terminal.note(loaded.assets.volumes.flatMap(({ volume }) => volume.notes));
    return this.session.use(async (renderer) => {
      const rendered = await renderResumably(renderer, loaded, {
        ...{ ...share, seconds, signal, checkpoint, terminal },
        onProgress(fraction) {
          terminal.note(renderer.notices);
          const samples = counted(renderer.samples, 'sample');
          terminal.progress(overall(fraction), frame === undefined ? samples : `frame ${frame}, ${samples}`);
        },
      });
      this.stats.add(rendered, frame);
      const { format } = this;
      const picture: Picture =
        format === '.png'
          ? { format, image: await toDisplay(renderer.gpu, rendered.image, developmentOf(loaded.scene)) }
          : { format, image: rendered.image, attributes: this.attributes(shot, rendered) };
      return () => this.save(shot, rendered, picture, signal);
    });
  }

  private attributes({ contents = '', loaded }: Ready, { samples, complete }: ResumableResult): Record<string, string> {
    if (!this.part) return {};
    const development = developmentOf(loaded.scene);
    const label: PartLabel = { version: 1, contents, ...this.part, samples, complete, development };
    return { [PART_ATTRIBUTE]: JSON.stringify(label) };
  }

  private async save(shot: Ready, rendered: ResumableResult, picture: Picture, signal: AbortSignal) {
    const { checkpoint } = shot;
    const { complete, samples, renderSeconds } = rendered;
    const advice = checkpoint.exists ? '; run the command again to go on' : '';
    // Whoever sends SIGTERM is a scheduler, which would take a file for a finished one.
    if (!complete && (samples === 0 || signal.reason !== 'SIGINT'))
      return this.terminal.say(`stopped before ${quote(shot.output)} was written${advice}`);
    const bytes = await (this.worker?.tasks.encodePicture ?? encodePicture)(picture);
    if (complete) await this.acknowledge(shot, bytes);
    try {
      await writePicture(shot.output, bytes);
    } catch (fault) {
      if (!(fault instanceof RenameError)) throw fault;
      // The other frames go on, of which the next is finished by now.
      this.terminal.clear();
      return fail(fault);
    }
    if (complete) await checkpoint.remove();
    const result = `${quote(shot.output)}: ${counted(samples, 'sample')} in ${formatSeconds(renderSeconds)}`;
    this.terminal.say(complete ? `wrote ${result}` : `stopped, and wrote the picture so far to ${result}${advice}`);
  }
}

export async function render(path: string, flags: Flags): Promise<void> {
  const stats = new Stats();
  const { draft, folder } = await openScene(path);
  await new Run({ draft: withFlags(draft, flags), folder }, flags, stats).run();
}
