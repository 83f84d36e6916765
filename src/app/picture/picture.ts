import { attachControls } from '../../library/viewport/controls.ts';
import type { GpuProvider } from '../../library/viewport/gpu-provider.ts';
import { Viewport, type ViewportStatus } from '../../library/viewport/viewport.ts';
import type { LoadedScene } from '../../load/assets.ts';
import { layout } from '../shell/layout.ts';
import { clearNotices, notify, report } from '../shell/notices.ts';
import type { State, Store } from '../state/store.ts';
import type { PicturePoint } from '../tool-context.ts';

export type Variant = (loaded: LoadedScene) => LoadedScene;

interface SplitOptions {
  /** Whether both get the same time on the GPU. */
  readonly atEqualTime: boolean;
  /** Of the second canvas. */
  readonly onStatus: (status: ViewportStatus) => void;
}

const LATE_MILLISECONDS = 700;

const covered = (): number => layout.canvas.clientWidth - layout.frame.clientWidth;

/** Shows the store's scene, and moves its camera. A scene that the GPU refuses is taken back. */
export class Picture {
  status?: ViewportStatus;
  /** Whether the latest scene is slow to appear, as while shaders compile. */
  late = true;
  /** Settles when the store's latest scene is on the canvas. */
  shown: Promise<unknown> = Promise.resolve();
  onClick?: (point: PicturePoint) => void;
  readonly viewport: Viewport;
  /** With that of a comparison's left side after it. */
  readonly viewports = new Set<Viewport>();
  private readonly listeners = new Set<() => void>();
  private readonly shownNotices = new Set<string>();
  private isOrbiting = false;
  private variant?: Variant;
  private lateTimer?: ReturnType<typeof setTimeout>;
  private lastSent?: State;
  private lastDrawn?: State;

  constructor(
    private readonly store: Store,
    private readonly gpu: GpuProvider,
  ) {
    this.viewport = new Viewport(layout.canvas, {
      gpu,
      covered,
      onStatus: (status) => this.update(status),
      onError: report,
      onRecovered: () => notify('The GPU was reset. Rendering has started again.'),
    });
    this.viewports.add(this.viewport);
    new ResizeObserver(() => this.viewports.forEach((viewport) => viewport.resize())).observe(layout.frame);
    store.subscribe(() => store.state !== this.lastSent && this.show());
    attachControls(layout.canvas, {
      scene: () => store.state?.loaded.scene,
      onMove: (camera) => {
        this.isOrbiting = true;
        void store.set(['camera'], camera, { transient: true });
      },
      onEnd: () => {
        this.isOrbiting = false;
        store.commit();
      },
      onClick: ({ clientX, clientY }) => {
        const { left, top, width, height } = layout.frame.getBoundingClientRect();
        this.onClick?.({ x: (clientX - left) / width, y: (clientY - top) / height });
      },
    });
  }

  /** Whether an edit is on its way to the canvas, and not yet late. */
  get isPending(): boolean {
    return this.lateTimer !== undefined && !this.late;
  }

  /** Whether the canvas has a picture of the files that are open, and not of the last ones. */
  get showsOpenFiles(): boolean {
    return this.lastSent?.fileSet === this.lastDrawn?.fileSet;
  }

  get paused(): boolean {
    return this.viewport.paused;
  }

  set paused(paused: boolean) {
    for (const viewport of this.viewports) viewport.paused = paused;
    this.update(this.status);
  }

  /** Settles when the store's scene or a later one is on the canvas, or has been refused. */
  async drawn(): Promise<void> {
    const { lastDrawn } = this;
    for (let shown; shown !== this.shown && this.lastDrawn === lastDrawn;) await (shown = this.shown);
  }

  subscribe(listener: () => void): () => void {
    this.listeners.add(listener);
    return () => void this.listeners.delete(listener);
  }

  /**
   * As the store's `subscribe`, but once a picture while the camera is dragged. Overlays then stay in step with the
   * picture, and a browser that paints on the CPU does not take the cores from a software adapter in between.
   */
  followScene(listener: () => void): () => void {
    let [isDue, isEnded] = [false, false];
    const unsubscribe = this.store.subscribe(async () => {
      if (this.isOrbiting) {
        if (isDue) return;
        isDue = true;
        await this.drawn();
        isDue = false;
      }
      if (!isEnded) listener();
    });
    return () => {
      isEnded = true;
      unsubscribe();
    };
  }

  hold(): () => void {
    const releases = [...this.viewports].map((viewport) => viewport.hold());
    return () => releases.forEach((release) => release());
  }

  /** Shows one variant of the scene, and another on a second canvas of the same size, until the result is called. */
  split(own: Variant, other: Variant, canvas: HTMLCanvasElement, { atEqualTime, onStatus }: SplitOptions): () => void {
    const second = new Viewport(canvas, { gpu: this.gpu, covered, onStatus, onError: report });
    const unpair = atEqualTime ? this.viewport.pairWith(second) : undefined;
    second.paused = this.paused;
    const follow = () =>
      void (this.store.state && second.show(other(this.store.state.loaded), this.store.state.transient).catch(report));
    const unsubscribe = this.store.subscribe(follow);
    this.viewports.add(second);
    this.variant = own;
    this.show();
    follow();
    return () => {
      unsubscribe();
      unpair?.();
      this.viewports.delete(second);
      second.dispose().catch(report);
      this.variant = undefined;
      this.show();
    };
  }

  private show(): void {
    const { state } = this.store;
    if (!state) return;
    if (this.lastSent && state.fileSet !== this.lastSent.fileSet && state.step !== this.lastDrawn?.step) {
      clearNotices();
      this.shownNotices.clear();
    }
    this.lastSent = state;
    this.update(this.status && { ...this.status, converged: false });
    this.lateTimer ??= setTimeout(() => {
      this.late = true;
      // The last file's picture must not pass for this one's.
      layout.canvas.classList.toggle('outdated', !this.showsOpenFiles);
      this.update(this.status);
    }, LATE_MILLISECONDS);
    this.shown = this.viewport.show(this.variant?.(state.loaded) ?? state.loaded, state.transient).then(
      (drawn) => {
        if (!drawn) return;
        this.endWait();
        this.lastDrawn = state;
        layout.picture.classList.toggle('transparent', state.loaded.scene.render.background === 'transparent');
        this.showNotices(state.loaded.assets.volumes.flatMap(({ volume }) => volume.notes));
      },
      (fault: unknown) => {
        this.endWait();
        if (this.store.state === state && this.lastDrawn && this.lastDrawn.step !== state.step)
          this.store.rollBackTo(this.lastDrawn);
        report(fault);
      },
    );
  }

  private endWait(): void {
    clearTimeout(this.lateTimer);
    this.lateTimer = undefined;
    this.late = false;
    layout.canvas.classList.remove('outdated');
    this.update(this.status);
  }

  private update(status?: ViewportStatus): void {
    this.status = status;
    this.showNotices(status?.notices ?? []);
    for (const listener of this.listeners) listener();
  }

  private showNotices(lines: readonly string[]): void {
    const fresh = [...new Set(lines)].filter((line) => !this.shownNotices.has(line));
    for (const line of fresh) this.shownNotices.add(line);
    if (fresh.length > 0) notify(fresh.slice(0, 4).join('\n'));
  }
}
