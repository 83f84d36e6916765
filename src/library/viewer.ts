// <tyndall-viewer src="cloud.vdb">: a picture that converges, and that the reader can turn.
import { messageOf } from '../base/errors.ts';
import type { Camera } from '../scene/camera.ts';
import type { Scene, SceneDraft, SceneInput } from '../scene/scene.ts';
import { BROWSER } from './browser.ts';
import type { Source } from './sources.ts';
import { attachControls } from './viewport/controls.ts';
import { browserGpuProvider } from './viewport/gpu-provider.ts';
import { Viewport } from './viewport/viewport.ts';
import { SceneLoader, type Loading, type LoadOptions, type PreparedScene, type SceneOptions } from './scene-loader.ts';

const STYLE = `
  :host { display: block; position: relative; aspect-ratio: 16 / 9; background: #14161a; overflow: hidden }
  :host([hidden]) { display: none }
  canvas { position: absolute; width: 100%; height: 100%; touch-action: none; cursor: grab }
  canvas:active { cursor: grabbing }
  p { position: absolute; inset: auto 0 0; margin: 0; padding: 0.6em 1em; font: 0.85rem/1.4 system-ui, sans-serif;
      color: #fff; background: #000a; overflow-wrap: anywhere }
  p:empty { display: none }`;

/** All viewers of a page share one device. */
const gpu = browserGpuProvider();

/** So that a server that renders pages may import this module. */
const Base = globalThis.HTMLElement ?? Object;

/** Fires `load` at a scene's first picture, `converged` when it is finished, and `error` as an ErrorEvent. */
export class TyndallViewer extends Base {
  static readonly observedAttributes = ['src', 'alt'];

  readonly #canvas = document.createElement('canvas');
  readonly #status = document.createElement('p');
  readonly #loader = new SceneLoader(BROWSER, (draft) => this.#sized(draft));
  #current?: PreparedScene;
  #viewport?: Viewport;
  #loading = new AbortController();
  #queue: Promise<unknown> = Promise.resolve();
  /** A viewport that is closing still owns the canvas. */
  #attachment: Promise<void> = Promise.resolve();
  #converged = false;
  #streamNotice = '';
  #srcIsDue = false;

  constructor() {
    super();
    const sheet = new CSSStyleSheet();
    sheet.replaceSync(STYLE);
    const root = this.attachShadow({ mode: 'open' });
    root.adoptedStyleSheets = [sheet];
    root.append(this.#canvas, this.#status);
    Object.assign(this.#canvas, { tabIndex: 0, role: 'img', ariaLabel: 'A volume' });
    this.#status.role = 'status';
    this.#status.part.add('status');
    attachControls(this.#canvas, { scene: () => this.#current?.loaded.scene, onMove: (to) => this.#move(to) });
  }

  /** The address of a scene file or a volume. */
  get src(): string {
    return this.getAttribute('src') ?? '';
  }

  set src(address: string) {
    this.setAttribute('src', address);
  }

  /** The scene on show, with the camera as the reader has left it. */
  get scene(): Scene | undefined {
    return this.#current?.copy;
  }

  /** As a renderer's, but the latest call wins: one that it overtakes resolves to undefined. */
  load(source: Source, options: LoadOptions = {}): Promise<Scene | undefined> {
    return this.#open(this.#loader.load(source), options);
  }

  setScene(scene: SceneInput, options: SceneOptions = {}): Promise<Scene | undefined> {
    return this.#open(this.#loader.setScene(scene, options.files), options);
  }

  /** @internal */
  attributeChangedCallback(name: string, before: string | null, value: string | null): void {
    if (name === 'alt') this.#canvas.ariaLabel = value;
    else if (value !== before) this.#srcIsDue = Boolean(value);
    this.#loadSrc();
  }

  /** @internal */
  connectedCallback(): void {
    this.#follow();
    this.#loadSrc();
  }

  /** @internal */
  disconnectedCallback(): void {
    this.#follow();
  }

  #loadSrc(): void {
    if (!this.#srcIsDue || !this.isConnected) return;
    this.#srcIsDue = false;
    // The failure is shown and fired.
    this.load(this.src).catch(() => undefined);
  }

  /** Holds GPU memory only while it is in a document. */
  #follow(): void {
    this.#attachment = this.#attachment.then(async () => {
      if (this.isConnected) return this.#current && !this.#viewport ? this.#redraw(this.#current) : undefined;
      const viewport = this.#viewport;
      this.#viewport = undefined;
      await viewport?.dispose();
    });
  }

  async #show({ loaded }: PreparedScene): Promise<void> {
    if (!this.isConnected) return;
    // Says why where there is no WebGPU, which the canvas would not.
    if (!this.#viewport) await gpu();
    if (!this.isConnected) return;
    this.#converged = false;
    this.#viewport ??= new Viewport(this.#canvas, {
      gpu,
      onError: (fault) => this.#fail(fault),
      onStatus: ({ converged, streamNotice = '' }) => {
        if (streamNotice !== this.#streamNotice) this.#status.textContent = this.#streamNotice = streamNotice;
        if (converged && !this.#converged) setTimeout(() => this.dispatchEvent(new Event('converged')));
        this.#converged = converged;
      },
    });
    await this.#viewport.show(loaded);
  }

  #redraw(prepared: PreparedScene): void {
    this.#show(prepared).catch((fault: unknown) => this.#fail(fault));
  }

  #move(camera: Camera): void {
    if (!this.#current) return;
    const { scene, copy, loaded } = this.#current;
    this.#current = {
      ...this.#current,
      scene: { ...scene, camera },
      copy: { ...copy, camera: structuredClone(camera) },
      loaded: { ...loaded, scene: { ...loaded.scene, camera } },
    };
    this.#redraw(this.#current);
  }

  async #open(prepare: Loading, options: LoadOptions): Promise<Scene | undefined> {
    this.#loading.abort();
    const { signal: overtaken } = (this.#loading = new AbortController());
    const signal = options.signal ? AbortSignal.any([options.signal, overtaken]) : overtaken;
    const onProgress: LoadOptions['onProgress'] = (progress) => {
      const { task, fraction } = progress;
      this.#status.textContent = fraction === undefined ? `${task}…` : `${task}… ${Math.round(100 * fraction)}%`;
      options.onProgress?.(progress);
    };
    const preparing = this.#queue.then(() => (signal.throwIfAborted(), prepare({ signal, onProgress })));
    this.#queue = preparing.then(({ commit }) => commit()).catch(() => undefined);
    const before = this.#current;
    let prepared: PreparedScene | undefined;
    try {
      prepared = await preparing;
      await this.#attachment;
      await this.#show((this.#current = prepared));
    } catch (fault) {
      if (prepared && this.#current === prepared) (this.#current = before)?.commit();
      if (overtaken.aborted) return undefined;
      if (signal.aborted) this.#status.textContent = '';
      else this.#fail(fault);
      throw fault;
    }
    if (overtaken.aborted) return undefined;
    this.#status.textContent = this.#streamNotice;
    this.dispatchEvent(new Event('load'));
    return prepared.copy;
  }

  #fail(error: unknown): void {
    const message = messageOf(error);
    this.#status.textContent = message;
    this.dispatchEvent(new ErrorEvent('error', { message, error }));
  }

  /** An automatic camera frames the volume for the picture's shape. */
  #sized(draft: SceneDraft): SceneDraft {
    const [width, height] = [this.clientWidth, this.clientHeight].map((side) => Math.min(side, 4096));
    return draft.camera || !width || !height ? draft : { ...draft, render: { ...draft.render, width, height } };
  }
}

declare global {
  interface HTMLElementTagNameMap {
    'tyndall-viewer': TyndallViewer;
  }
}

if (!globalThis.customElements?.get('tyndall-viewer'))
  globalThis.customElements?.define('tyndall-viewer', TyndallViewer);
