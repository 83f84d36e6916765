// One file that a command line asks for, and what has been stored of it.
import { readFile } from 'node:fs/promises';
import { InputError } from '../base/errors.ts';
import type { Shot } from '../formats/images/exr-render.ts';
import type { DiskHost } from '../node/disk-host.ts';
import { samplesOf } from '../scene/render-settings.ts';
import type { LoadingOptions } from '../stream/streamer.ts';
import { withTiles } from '../stream/with-tiles.ts';
import { requestDigest, WorkIdentity, type Limits } from './identity/identity.ts';
import { partName, sampleRangeOf, type Part } from './parts.ts';
import type { PlannedPicture } from './plan.ts';
import {
  findMatchingReceipt,
  findReceipt,
  isUpToDate,
  sampledRequest,
  writeReceipt,
  type CurrentReceipt,
} from './receipt.ts';
import type { Terminal } from './terminal.ts';

export interface TaskOptions {
  readonly host: DiskHost;
  readonly terminal: Terminal;
  readonly part?: Part;
  /** What overrides the scene's number of samples. */
  readonly limits?: Partial<Limits>;
}

export class RenderTask {
  constructor(
    private readonly picture: PlannedPicture,
    readonly output: string,
    private readonly options: TaskOptions,
  ) {}

  get frame(): number | undefined {
    return this.picture.frame;
  }

  get time(): Shot['time'] {
    const { frame, fps } = this.picture;
    return frame === undefined || fps === undefined ? undefined : { frame, fps };
  }

  get limits(): Limits {
    return { samples: samplesOf(this.picture.scene().render), ...this.options.limits };
  }

  /** Reads the picture's data. */
  async load(options?: LoadingOptions): Promise<WorkIdentity> {
    const { picture } = this;
    const { part } = this.options;
    const loaded = await withTiles(await picture.load(), options);
    return new WorkIdentity(loaded, picture.provenance, this.limits, part && sampleRangeOf(loaded.scene.render, part));
  }

  /** Whether the file is finished, as far as that can be told without reading a volume. */
  isUpToDate(): Promise<boolean> {
    return isUpToDate(this.output, partName(this.options.part), this.picture.scene(), this.request());
  }

  /** Whether the file is finished, by its voxels. If so it gets a new receipt, for `isUpToDate` to go by. */
  async keep(identity: WorkIdentity, { renew = true } = {}): Promise<boolean> {
    const old = await findMatchingReceipt(this.output, partName(this.options.part), identity);
    if (!old || !renew) return old !== undefined;
    await this.writeReceipt(identity, await readFile(this.output), old.version === 2 ? { noise: old.noise } : {});
    return true;
  }

  /** `keep` for a receipt of version 0.1.0. No other one makes it read a volume. */
  async keepLegacy(options: { renew: boolean }): Promise<boolean> {
    if (!(await findReceipt(this.output, ({ version }) => version === 1))) return false;
    // A frame that cannot be read is reported by whoever renders it.
    const identity = await this.load().catch((fault: unknown) => {
      if (!(fault instanceof InputError)) throw fault;
    });
    return identity ? this.keep(identity, options) : false;
  }

  async writeReceipt(identity: WorkIdentity, file: Uint8Array, kept: Partial<CurrentReceipt> = {}): Promise<void> {
    const { host, part, terminal } = this.options;
    const { scene, assets } = identity.loaded;
    const receipt: CurrentReceipt = {
      version: 2,
      request: this.request(),
      stamps: host.stampsOf(scene, assets),
      contents: await identity.contents(),
      part: partName(part),
      seed: scene.render.seed,
      noise: scene.render.noise,
      ...kept,
    };
    await writeReceipt(this.output, receipt, file, terminal);
  }

  /** Is the same for all parts of the picture. */
  sampledRequest(): string {
    return sampledRequest({ ...this.picture.scene().render, request: this.request() });
  }

  private request(): string {
    return requestDigest(this.picture.scene(), this.options.host.folder, this.limits);
  }
}
