// The controls that put voxels into a label: seed growing, the brush, the eraser and the threshold.
import { messageOf } from '../../../base/errors.ts';
import { length, type Vec3 } from '../../../base/vector.ts';
import { toHex } from '../../../optics/srgb.ts';
import { colourOfLabel } from '../../../scene/labels.ts';
import { isVisible } from '../../../scene/scene.ts';
import type { Grid } from '../../../volume/grid.ts';
import type { Stroke } from '../../../volume/segmentation/stroke.ts';
import { gridStatistics } from '../../../volume/statistics.ts';
import { Form } from '../../panel/form.ts';
import type { Action, Item } from '../../panel/items.ts';
import type { PicturePoint, ToolContext } from '../../tool-context.ts';
import { clamp, widened } from '../numbers.ts';
import { seedAlong } from '../picking.ts';
import { rayThrough, sizeOf } from '../projection.ts';
import type { Brush, SectionLink } from '../section-link.ts';
import { selectedVolumeOf, usualRange, type SelectedVolume } from '../selected-volume.ts';
import { oncePerFrame, reporting } from '../widgets.ts';
import { labelIn, labelsOf, nameOf, nextLabel } from './label-set.ts';
import type { Segmenter } from './segmenter.ts';

/** Of the values that most voxels have. */
const FIRST_TOLERANCE = 0.15;
/** In the finest spacing of the voxels. */
const RADII = { least: 0.5, first: 4, sliderEnd: 40 };

const TOOLS = {
  grow: { label: 'Grow from a click', icon: 'seed', hint: 'Click a structure, here or in a section' },
  brush: { label: 'Brush', icon: 'brush', hint: 'Drag in a section to paint' },
  eraser: { label: 'Eraser', icon: 'eraser', hint: 'Drag in a section to erase' },
} as const;

type Tool = keyof typeof TOOLS;

const finestSpacing = ({ indexToWorld }: Grid): number => Math.min(...indexToWorld.axes.map(length));

function firstSettings(grid: Grid) {
  const { min, max } = usualRange(grid);
  return {
    /** 0 for a new label. */
    into: 0,
    overwrite: false,
    tolerance: Number((FIRST_TOLERANCE * (max - min)).toPrecision(1)),
    radius: Number((RADII.first * finestSpacing(grid)).toPrecision(1)),
    isSphere: false,
    min: Number(((min + max) / 2).toPrecision(3)),
    max: gridStatistics(grid).max,
  };
}

type Settings = ReturnType<typeof firstSettings>;

export class DrawingTools {
  private readonly form = new Form();
  readonly element = this.form.element;
  private settings: Settings;
  private active?: { tool: Tool; stop(): void };
  /** Labels that are being painted for the first time, and are not in the scene yet. */
  private readonly pending = new Set<number>();
  // Not from inside an input's own event.
  private readonly refresh = oncePerFrame(() => this.draw());

  constructor(
    private readonly context: ToolContext,
    private readonly link: SectionLink,
    private readonly segmenter: Segmenter,
    private target: SelectedVolume,
  ) {
    this.settings = firstSettings(target.grid);
    this.element.classList.add('tool-form');
  }

  show(target: SelectedVolume): void {
    if (target.grid !== this.target.grid) {
      this.stop();
      this.segmenter.release();
      this.settings = firstSettings(target.grid);
    }
    this.target = target;
    this.draw();
  }

  stop(): void {
    this.active?.stop();
  }

  private toggle(tool: Tool): void {
    const { context, link } = this;
    if (this.active?.tool === tool) return this.stop();
    const onClick = (point: PicturePoint) => {
      const [target, { scene }] = [selectedVolumeOf(context), context.loaded];
      if (target && !isVisible(target.entry))
        return context.notify('The selected layer is hidden. Show it, or select another.');
      const seed = target && seedAlong(rayThrough(scene.camera, sizeOf(context.overlay), point), target, scene);
      if (!seed) return context.notify('There is nothing at that point. Click on a structure.');
      link.moveCursor?.(seed);
      link.tool?.place?.(seed);
    };
    const stop = context.onPictureClick(TOOLS[tool].hint, onClick, () => {
      this.active = undefined;
      link.use(undefined);
      this.refresh();
    });
    this.active = { tool, stop };
    if (tool !== 'grow') link.openSections?.();
    this.draw();
  }

  private grow(seed: Vec3): Promise<void> {
    const { tolerance, overwrite, into } = this.settings;
    return this.segmenter.grow(seed, { tolerance, overwrite }, into || undefined);
  }

  /** The first stroke of a new label chooses it, so that the next strokes go on with it. */
  private async paint(stroke: Stroke): Promise<void> {
    const label = (this.settings.into ||= Math.max(nextLabel(this.target) - 1, ...this.pending) + 1);
    this.pending.add(label);
    await this.segmenter.paint(stroke, label, this.settings.overwrite).finally(() => this.pending.delete(label));
  }

  private brush(erases: boolean): Brush {
    const { radius, isSphere, into } = this.settings;
    const colour = erases ? '#000000' : toHex(colourOfLabel(labelIn(this.target, into || nextLabel(this.target))));
    const apply = (stroke: Stroke) =>
      (erases ? this.segmenter.paint(stroke, 0, true) : this.paint(stroke)).catch((fault: unknown) =>
        this.context.notify(messageOf(fault), 'error'),
      );
    return { radius, isSphere, colour, apply };
  }

  private draw(): void {
    const { context, target, settings } = this;
    const labels = labelsOf(target);
    if (!this.pending.has(settings.into) && !labels.some(({ value }) => value === settings.into)) settings.into = 0;
    const tool = this.active?.tool;
    if (tool === 'grow') this.link.use({ place: reporting(context, (seed: Vec3) => this.grow(seed)) });
    else if (tool) this.link.use({ brush: this.brush(tool === 'eraser') });
    this.form.show([
      {
        kind: 'choice',
        id: 'into',
        label: 'Into',
        hint: 'The label that growing, the brush and the threshold add to',
        options: [['0', 'A new label'], ...labels.map((label) => [String(label.value), nameOf(label)] as const)],
        value: labels.some(({ value }) => value === settings.into) ? String(settings.into) : '0',
        set: (value) => this.change({ into: Number(value) }),
      },
      { ...this.toggleItem('overwrite', 'Paint over other labels'), hint: 'Off, voxels that have a label keep it' },
      ...this.growItems(),
      ...this.brushItems(),
      ...this.thresholdItems(),
    ]);
  }

  private change(changes: Partial<Settings>): void {
    Object.assign(this.settings, changes);
    this.refresh();
  }

  private toggleItem(id: 'overwrite' | 'isSphere', label: string): Item {
    return { kind: 'toggle', id, label, value: this.settings[id], set: (on) => this.change({ [id]: on }) };
  }

  private buttons(...tools: Tool[]): Item {
    const actions = tools.map((tool): Action => {
      const { label, icon } = TOOLS[tool];
      return { label, icon, pressed: this.active?.tool === tool, action: () => this.toggle(tool) };
    });
    return { kind: 'actions', id: String(tools), label: '', actions };
  }

  private growItems(): Item[] {
    const regrow = reporting(this.context, () => {
      const { tolerance, overwrite } = this.settings;
      return this.segmenter.regrow({ tolerance, overwrite });
    });
    const set = (value: number, transient?: boolean) => {
      this.change({ tolerance: Math.abs(value) });
      if (!transient) regrow();
    };
    const hint = "How far a value may be from the seed's";
    const { unit } = this.target;
    return [
      this.buttons('grow'),
      { kind: 'number', id: 'tolerance', label: 'Tolerance ±', hint, unit, value: this.settings.tolerance, set },
    ];
  }

  private brushItems(): Item[] {
    const spacing = finestSpacing(this.target.grid);
    const least = RADII.least * spacing;
    return [
      this.buttons('brush', 'eraser'),
      {
        kind: 'number',
        id: 'radius',
        label: 'Radius',
        hint: 'Of the brush and the eraser',
        unit: this.target.lengthUnit,
        slider: { min: least, max: RADII.sliderEnd * spacing, fine: 'min' },
        value: this.settings.radius,
        set: (radius) => this.change({ radius: clamp(radius, least, 1e4 * spacing) }),
      },
      { ...this.toggleItem('isSphere', 'Sphere'), hint: 'Off, the brush and the eraser stay in one slice' },
    ];
  }

  private thresholdItems(): Item[] {
    const { unit, grid } = this.target;
    const { min, max } = widened(gridStatistics(grid));
    const apply = reporting(this.context, () => {
      const { min, max, into, overwrite } = this.settings;
      return this.segmenter.threshold(
        { min: Math.min(min, max), max: Math.max(min, max), overwrite },
        into || undefined,
      );
    });
    const end = (id: 'min' | 'max', label: string): Item => ({
      kind: 'number',
      id,
      label,
      hint: 'The threshold labels every voxel whose value is in this range',
      unit,
      slider: { min, max },
      value: this.settings[id],
      set: (value) => this.change({ [id]: value }),
    });
    return [
      {
        kind: 'actions',
        id: 'threshold',
        label: '',
        actions: [{ label: 'Threshold', icon: 'sliders', action: apply }],
      },
      end('min', 'From'),
      end('max', 'Up to'),
    ];
  }
}
