import { messageOf } from '../../../base/errors.ts';
import type { DisplayImage } from '../../../base/image.ts';
import type { TransferFunction } from '../../../scene/transfer-function.ts';
import type { Grid } from '../../../volume/grid.ts';
import { button, el, iconButton } from '../../dom.ts';
import type { ToolContext } from '../../tool-context.ts';
import { sizeOf } from '../projection.ts';
import { selectedVolumeOf, watch, type SelectedVolume } from '../selected-volume.ts';
import { millimetreOf } from '../transfer/editing.ts';
import { paint } from '../widgets.ts';
import { freshDesign, seededRandom, designInputsOf, variationOf, type DesignInputs } from './designs.ts';
import './gallery.css';
import { Thumbnails, withDesign } from './thumbnails.ts';
import { mostVaried } from './variety.ts';

const TILES = 8;
const CANDIDATES = 28;
const TRIAL_SIZE = { width: 40, height: 40 };
const LONGEST_SIDE = 320;
const SAMPLE_PASSES = [1, 3];
/** Thumbnails follow the camera once it has rested for this long. */
const REST_MILLISECONDS = 200;

class Gallery {
  readonly element: HTMLElement;
  private readonly thumbnails: Thumbnails;
  private readonly random = seededRandom(1);
  private readonly status = el('p', { className: 'hint', role: 'status' });
  private readonly tiles = Array.from({ length: TILES }, (_, index) => {
    const canvas = el('canvas');
    const properties = { type: 'button', ariaLabel: `Design ${index + 1}`, disabled: true } as const;
    return { canvas, element: el('button', { ...properties, onclick: () => this.adopt(index) }, canvas) };
  });
  private source?: { grid: Grid; inputs: DesignInputs };
  /** Undefined until a generation has been chosen. Without a parent, it is made afresh. */
  private designs?: TransferFunction[];
  private parent?: TransferFunction;
  private generation = 1;
  private view = '';
  private job = new AbortController();
  private queue: Promise<void> = Promise.resolve();

  constructor(
    private readonly context: ToolContext,
    close: () => void,
  ) {
    this.thumbnails = new Thumbnails(context);
    const restart = button('Start afresh', () => this.nextGeneration(), { icon: 'turn' });
    const header = el(
      'div',
      'tool-row centred',
      el('h2', {}, 'Design gallery'),
      restart,
      iconButton('close', 'Close the gallery', close),
    );
    const grid = el('div', 'gallery-tiles', ...this.tiles.map(({ element }) => element));
    this.element = el(
      'section',
      { className: 'side-view designs', ariaLabel: 'Design gallery' },
      header,
      grid,
      this.status,
    );
  }

  /** Starts again for a new volume, and redraws for a new view. */
  update(): void {
    const target = selectedVolumeOf(this.context);
    if (!target) return;
    const { camera, clip, render, display, lights, volumes } = this.context.loaded.scene;
    const before = this.view;
    this.view = JSON.stringify([
      camera,
      clip,
      render.shading,
      render.visualization,
      display,
      lights,
      target.entry.labels,
      volumes.toSpliced(this.context.selected, 1),
    ]);
    if (target.grid !== this.source?.grid) {
      this.source = { grid: target.grid, inputs: designInputsOf(target.grid, millimetreOf(target)) };
      this.nextGeneration();
    } else if (this.view !== before) this.restart(REST_MILLISECONDS);
  }

  dispose(): void {
    this.job.abort();
    this.element.remove();
    void this.queue.then(() => this.thumbnails.dispose());
  }

  private adopt(index: number): void {
    const design = this.designs?.[index];
    if (!design) return;
    void this.context.set([], withDesign(this.context.loaded.scene, this.context.selected, design));
    this.nextGeneration(design);
  }

  private nextGeneration(parent?: TransferFunction): void {
    this.parent = parent;
    this.generation = parent ? this.generation + 1 : 1;
    this.designs = undefined;

    for (const { element } of this.tiles) element.ariaDisabled = 'true';
    this.restart(0);
  }

  private restart(delay: number): void {
    this.job.abort();
    const { signal } = (this.job = new AbortController());
    this.element.ariaBusy = 'true';
    const rested = new Promise((resolve) => setTimeout(resolve, delay));
    this.queue = Promise.all([this.queue, rested])
      .then(() => this.work(signal))
      .catch((fault: unknown) => {
        if (!signal.aborted) this.status.textContent = `The gallery stopped: ${messageOf(fault)}`;
      });
  }

  private async work(signal: AbortSignal): Promise<void> {
    const target = selectedVolumeOf(this.context);
    if (signal.aborted || !target || !this.source) return;
    const designs = (this.designs ??= await this.choose(target, this.source.inputs, signal));
    const tile = sizeOf(this.tiles[0].element);
    const density = Math.min(devicePixelRatio, LONGEST_SIDE / Math.max(tile.width, tile.height));
    const [width, height] = [tile.width, tile.height].map((side) => Math.max(16, Math.round(side * density)));
    for (const samples of SAMPLE_PASSES)
      for (const [index, { canvas, element }] of this.tiles.entries()) {
        const { pixels } = await this.thumbnails.render(designs[index], { width, height }, samples, signal);
        paint(canvas, width, height, pixels);
        Object.assign(element, { disabled: false, ariaDisabled: 'false' });
        this.status.textContent = `Generation ${this.generation}. Click one to adopt and vary it.`;
      }
    this.element.ariaBusy = 'false';
  }

  private async choose(target: SelectedVolume, inputs: DesignInputs, signal: AbortSignal): Promise<TransferFunction[]> {
    const { parent, random } = this;
    const candidates = Array.from({ length: CANDIDATES }, () =>
      parent ? variationOf(parent, inputs, random) : freshDesign(inputs, random),
    );
    const pictures: DisplayImage[] = [];
    for (const design of [target.entry.transferFunction, ...candidates]) {
      this.status.textContent = `Looking for designs that differ: ${pictures.length} of ${CANDIDATES}`;
      pictures.push(await this.thumbnails.render(design, TRIAL_SIZE, 1, signal));
    }
    return mostVaried(pictures.slice(1), pictures[0], TILES).map((index) => candidates[index]);
  }
}

/** Thumbnails of transfer functions beside the picture, until the result is called. */
export function openGallery(context: ToolContext, close: () => void): () => void {
  const gallery = new Gallery(context, close);
  context.side.append(gallery.element);
  const stop = watch(context, () => gallery.update());
  return () => {
    stop();
    gallery.dispose();
  };
}
