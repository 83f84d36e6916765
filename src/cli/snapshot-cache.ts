// Remembers what was chosen for a sequence of files, so that a farm's tasks do not each read five frames to choose it.
import { dirname, join } from 'node:path';
import * as z from 'zod';
import { version } from '../../package.json';
import { InputError } from '../base/errors.ts';
import type { LoadedScene } from '../load/assets.ts';
import { SequenceLoader } from '../load/sequence.ts';
import { stampOf, type DiskHost, type Stamp } from '../node/disk-host.ts';
import { isWeb, locate } from '../node/disk.ts';
import { isNumbered } from '../scene/numbering.ts';
import { pathsOf } from '../scene/paths.ts';
import type { SceneDraft } from '../scene/scene.ts';
import { checkWritable, writeAtomically } from './atomic.ts';
import type { Flags } from './flags.ts';
import { digestJson } from './identity/digest.ts';
import { hiddenBeside, readRecord } from './records.ts';
import { sequenceSnapshotSchema, type SequenceSnapshot } from './snapshot.ts';
import { areCurrent, stampsSchema } from './stamps.ts';

const recordSchema = z.object({ key: z.string(), stamps: stampsSchema, snapshot: sequenceSnapshotSchema });

/** Stamps all that it reads, or fails to read. */
class StampingLoader extends SequenceLoader {
  readonly stamps: Stamp[] = [];
  isRemote = false;

  constructor(private readonly disk: DiskHost) {
    super(disk);
  }

  override async load(draft: SceneDraft): Promise<LoadedScene> {
    for (const path of pathsOf(draft))
      if (isWeb(path)) this.isRemote = true;
      else this.stamps.push(await stampOf(await locate(this.disk.folder, path)));
    const loaded = await super.load(draft);
    this.stamps.push(...this.disk.stampsOf(loaded.scene));
    return loaded;
  }
}

/** The innermost folder that all frames are under. */
function sharedFolder(output: string): string {
  const folder = dirname(output);
  return isNumbered(folder) ? sharedFolder(folder) : folder;
}

export class SnapshotCache {
  constructor(
    private readonly host: DiskHost,
    private readonly flags: Flags,
  ) {}

  /** `name` tells sequences apart, and `inputs` hold all else that `choose` goes by, but for the flags and the files. */
  async get(
    name: string,
    inputs: unknown,
    choose: (loader: SequenceLoader) => Promise<SequenceSnapshot>,
  ): Promise<SequenceSnapshot> {
    const { output, restart, set, preset, presetName, motionBlur } = this.flags;
    const path = hiddenBeside(
      join(sharedFolder(String(output)), 'any'),
      `sequence-${digestJson(name).slice(0, 12)}.json`,
    );
    const presetStamp = preset && (await stampOf(String(preset)));
    const key = digestJson([version, process.cwd(), inputs, set, presetStamp, presetName, motionBlur]);
    const record = restart ? undefined : await readRecord(recordSchema, path);
    if (record?.key === key && (await areCurrent(record.stamps))) return record.snapshot;

    const loader = new StampingLoader(this.host);
    const snapshot = await choose(loader);
    if (loader.isRemote) return snapshot;
    const stamps = [...new Map(loader.stamps.map((stamp) => [String(stamp), stamp])).values()];
    try {
      await checkWritable(path);
      await writeAtomically(path, JSON.stringify({ key, stamps, snapshot }));
    } catch (fault) {
      // If the output cannot be written either, that is reported.
      if (!(fault instanceof InputError)) throw fault;
    }
    return snapshot;
  }
}
