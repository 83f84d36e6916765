import type { FileSet } from '../../library/host/file-set.ts';
import { timePointsOf, type SceneAtFrame } from '../../library/load-scene.ts';
import type { LoadedScene } from '../../load/assets.ts';
import { completeScene, isComplete } from '../../load/automatic/complete.ts';
import { channelChoices } from '../../load/channels.ts';
import { sceneAtFrame } from '../../scene/frames.ts';
import { valueAt, type Path } from '../../scene/lookup.ts';
import { parseScene } from '../../scene/parse.ts';
import type { Scene, SceneDraft } from '../../scene/scene.ts';
import { withValueAt } from '../../scene/with-value.ts';
import { notify, report, task } from '../shell/notices.ts';
import type { EditOptions } from '../tool-context.ts';
import { withSharedStructure, withEditAtFrame } from './edits.ts';
import { History } from './history.ts';
import { load, loadFrame } from './loading.ts';

/** What undo goes back to. It holds no voxels. */
interface HistoryEntry {
  readonly scene: Scene;
  readonly fileSet: FileSet;
  readonly name: string;
}

export interface State extends SceneAtFrame, HistoryEntry {
  readonly step: HistoryEntry;
  /** Whether it is a step of a drag. */
  readonly transient?: boolean;
}

/** Two pictures on either side of a divider. It is part of the view, and no step of the history. */
export interface Comparison<Before = LoadedScene> {
  /** A key of `PAIRS`. */
  readonly of: string;
  /** From 0 at the left to 1. */
  divider: number;
  /** The settings that are frozen on the left. */
  readonly before?: Before;
}

export interface OpenRequest {
  readonly draft: SceneDraft;
  readonly fileSet: FileSet;
  readonly name: string;
  readonly frame?: number;
  readonly comparison?: Comparison<SceneDraft>;
  /** Opens on coarse built-in volumes. The real ones are made once this has settled, and then replace them. */
  readonly beforeDetail?: () => Promise<unknown>;
  /** A last change, once the data is known. */
  readonly adapt?: (current: SceneAtFrame) => SceneDraft;
  /** Once the data is known, this may give another request to open in place of this one. */
  readonly instead?: (current: SceneAtFrame) => Promise<OpenRequest | undefined>;
  /** The volume that the controls edit at first. */
  readonly selected?: number;
  /** Told to the user once the scene is open. */
  readonly note?: (current: SceneAtFrame) => string | undefined;
}

type Job = Parameters<typeof load>[2];

/** All that decides which voxels, images, meshes and camera a scene needs. */
const dataOf = ({ volumes, lights, surfaces, camera: { file } }: Scene): string =>
  JSON.stringify([
    volumes.map((entry) => [entry.source, entry.labels && [entry.labels.path], channelChoices(entry)]),
    lights.flatMap((light) => (light.type === 'environment' ? light.path : [])),
    surfaces.flatMap((surface) => (surface.type === 'mesh' ? surface.path : [])),
    file && [file.path, file.name],
  ]);

/** What a sequence leaves to be chosen from several of its frames, as the command will choose it. */
const openChoicesOf = ({ volumes, render: { mode, visualization: view } }: SceneDraft): string =>
  String([
    /mip|xray|iso/.test(mode ?? '') && [mode, !view.window, view.isovalue === undefined, !view.attenuation],
    volumes.some(({ medium }) => medium?.fire && !medium.fire.range),
  ]);

async function loadRequest({ draft, fileSet, frame, adapt }: OpenRequest, job: Job): Promise<SceneAtFrame> {
  const current = await load(draft, fileSet, job, frame);
  const adapted = adapt?.(current) ?? current.scene;
  return adapted === current.scene ? current : load(parseScene(adapted), fileSet, job, frame);
}

/** The scene, its history, and the only ways to change them. Whatever fails is reported and changes nothing. */
export class Store {
  state?: State;
  comparison?: Comparison;
  /** Settles once no coarse volume stands in for the scene's own. */
  refined: Promise<unknown> = Promise.resolve();
  /** The user's own scene, while the tour shows others. A reload brings this one back. */
  setAside?: State;
  /** Tells the user why an edit was not made. */
  onRefusal = report;
  private selection = 0;
  private readonly history = new History<HistoryEntry>();
  private readonly listeners = new Set<() => void>();
  private loading?: AbortController;

  get selected(): number {
    return Math.max(0, Math.min(this.selection, (this.state?.scene.volumes.length ?? 0) - 1));
  }

  get busy(): boolean {
    return this.loading !== undefined;
  }

  select(volume: number): void {
    this.selection = volume;
    this.notifyListeners();
  }

  compare(comparison?: Comparison): void {
    this.comparison = comparison;
    this.notifyListeners();
  }

  subscribe(listener: () => void): () => void {
    this.listeners.add(listener);
    return () => void this.listeners.delete(listener);
  }

  /** Replaces the scene. Whatever was loading is given up, even if `prepare` is the slower of the two. */
  open(label: string, prepare: (job: Job) => OpenRequest | Promise<OpenRequest>): Promise<boolean> {
    return this.loadThen(label, async (job) => {
      const first = await prepare(job);
      const found = await loadRequest(first, { ...job, isCoarse: first.beforeDetail !== undefined });
      const request = (await first.instead?.(found)) ?? first;
      const current = request === first ? found : await loadRequest(request, job);
      const { draft, fileSet, name, beforeDetail, selected = 0, note, comparison } = request;
      const before = comparison?.before && (await load(comparison.before, fileSet, job)).loaded;
      const [given, used] = [draft, current.scene].map(({ volumes }) => valueAt(volumes, [0, 'source', 'path']));
      return () => {
        this.selection = selected;
        this.record(current, { fileSet, name: given === used ? name : String(used) });
        if (comparison) this.compare({ ...comparison, before });
        const text = note?.(current);
        if (text) notify(text);
        if (beforeDetail) this.refined = this.refine(request);
        if (given !== used) notify(`These files are named after the patient, so scenes and links call them "${used}".`);
      };
    });
  }

  /** Edits the scene as it is seen. Where a setting is animated, this makes a key at the present frame. */
  async set(path: Path, value: unknown, options?: EditOptions): Promise<boolean> {
    if (!this.state) return false;
    const { scene, frame, loaded } = this.state;
    return this.attempt(
      () => {
        if (path[0] === 'animation') return this.replace(withValueAt(scene, path, value), options);
        const edited = withValueAt(loaded.scene, path, value) as SceneDraft;
        return this.replace(withEditAtFrame(scene, frame, loaded.scene, edited), options);
      },
      undefined,
      this.onRefusal,
    );
  }

  /** Replaces the whole scene, animation and all. Throws if it is not a valid one. */
  replace(input: unknown, { transient = false }: EditOptions = {}): boolean | Promise<boolean> {
    const { state } = this;
    if (!state) return false;
    const draft = withSharedStructure(state.scene, parseScene(input));
    if (draft === state.scene) {
      if (!transient) this.commit();
      return true;
    }
    return this.goTo(draft, state.fileSet, (current) => this.record(current, state, transient));
  }

  commit(): void {
    this.history.close();
  }

  canStep(offset: -1 | 1): boolean {
    return this.history.at(offset) !== undefined;
  }

  /** Undoes or redoes. */
  async step(offset: -1 | 1): Promise<boolean> {
    const step = this.history.at(offset);
    if (!step) return false;
    const apply = (current: SceneAtFrame) => {
      this.history.moveTo(step);
      this.setState(current, step);
    };
    return this.attempt(() => this.goTo(step.scene, step.fileSet, apply));
  }

  async seek(frame: number): Promise<boolean> {
    const { state } = this;
    if (!state) return false;
    return this.attempt(() => {
      if (this.goToWithoutLoading(state.scene, frame, (current) => this.setState(current, state.step))) return true;
      return this.loadThen(`Loading frame ${frame}`, async (job) => {
        const loaded = await loadFrame(state, state.fileSet, frame, job);
        return () => {
          // The scene may have been edited while the frame was read.
          const latest = this.state ?? state;
          const still = sceneAtFrame(latest.scene, frame, timePointsOf(loaded));
          const scene = dataOf(still) === dataOf(loaded.scene) ? completeScene(still, loaded.assets) : loaded.scene;
          this.setState({ scene: latest.scene, frame, loaded: { ...loaded, scene } }, latest.step);
        };
      });
    });
  }

  /** For a scene that turned out not to render. */
  rollBackTo(state: State): void {
    this.history.rollBackTo(state.step);
    this.setState(state, state.step);
  }

  /** Loads what was opened coarsely in full. Edits that were made meanwhile stay. */
  private async refine(request: OpenRequest): Promise<void> {
    const coarse = this.state;
    const outdated = new AbortController();
    const unsubscribe = this.subscribe(() => this.state?.loaded.assets !== coarse?.loaded.assets && outdated.abort());
    const shown = task('Adding detail', { isCancellable: false });
    await this.attempt(async () => {
      // A moving bar would take its frames from the compiler on a software adapter.
      shown.progress(0);
      await request.beforeDetail?.();
      shown.progress();
      const current = await loadRequest(request, { signal: outdated.signal });
      const { state } = this;
      outdated.signal.throwIfAborted();
      if (!state || !coarse) return false;
      const { assets } = current.loaded;
      if (assets.volumes.every(({ volume }, i) => volume === state.loaded.assets.volumes[i].volume)) return true;
      // What was chosen automatically is chosen again from the real voxels, unless the user has built on it.
      const step = state.step === coarse.step ? { ...state.step, scene: current.scene } : state.step;
      this.history.replace(state.step, step);
      this.setState(step === state.step ? { ...state, loaded: { ...state.loaded, assets } } : current, step);
      return true;
    }, outdated.signal);
    shown.done();
    unsubscribe();
  }

  private goTo(
    draft: SceneDraft,
    fileSet: FileSet,
    apply: (current: SceneAtFrame) => void,
  ): boolean | Promise<boolean> {
    const { frame = 1, scene, fileSet: present } = this.state ?? {};
    const settled =
      !draft.animation ||
      ((draft.animation.end ?? -1) >= frame && scene && openChoicesOf(draft) === openChoicesOf(scene));
    const at = scene?.animation ? frame : undefined;
    if (fileSet === present && settled && isComplete(draft) && this.goToWithoutLoading(draft, frame, apply))
      return true;
    return this.loadThen('Loading', async (job) => {
      const current = await load(draft, fileSet, job, at);
      return () => apply(current);
    });
  }

  /** Goes to a scene at once if it needs no other data. */
  private goToWithoutLoading(scene: Scene, frame: number, apply: (current: SceneAtFrame) => void): boolean {
    if (!this.state) return false;
    const { loaded } = this.state;
    const still = sceneAtFrame(scene, frame, timePointsOf(loaded));
    if (dataOf(still) !== dataOf(loaded.scene)) return false;
    apply({ scene, frame, loaded: { scene: completeScene(still, loaded.assets), assets: loaded.assets } });
    return true;
  }

  private async loadThen(label: string, work: (job: Job) => Promise<() => void>): Promise<boolean> {
    this.loading?.abort();
    const mine = (this.loading = new AbortController());
    const shown = task(label);
    const signal = AbortSignal.any([mine.signal, shown.signal]);
    const finish = () => {
      shown.done();
      if (this.loading === mine) this.loading = undefined;
    };
    signal.addEventListener('abort', finish);
    return this.attempt(async () => {
      const apply = await work({ signal, onProgress: (text, fraction) => shown.progress(fraction, text) });
      signal.throwIfAborted();
      finish();
      apply();
      return true;
    }, signal).finally(finish);
  }

  private async attempt(
    change: () => boolean | Promise<boolean>,
    signal?: AbortSignal,
    onFault = report,
  ): Promise<boolean> {
    try {
      return await change();
    } catch (fault) {
      if (!signal?.aborted) onFault(fault);
      // A control may be showing the value that was refused.
      this.notifyListeners();
      return false;
    }
  }

  private record(current: SceneAtFrame, { fileSet, name }: Omit<HistoryEntry, 'scene'>, transient = false): void {
    const step = { scene: current.scene, fileSet, name };
    if (fileSet !== this.state?.fileSet) this.history.close();
    this.history.record(step, transient);
    this.setState(current, step, transient);
  }

  private setState({ scene, frame, loaded }: SceneAtFrame, step: HistoryEntry, transient = false): void {
    const still = { scene: withSharedStructure(this.state?.loaded.scene, loaded.scene), assets: loaded.assets };
    if (step.fileSet !== this.state?.fileSet) this.comparison = undefined;
    this.state = { ...step, scene, frame, loaded: still, step, transient };
    this.notifyListeners();
  }

  private notifyListeners(): void {
    for (const listener of [...this.listeners]) {
      try {
        listener();
      } catch (fault) {
        reportError(fault);
      }
    }
  }
}
