import { length, type Vec3 } from '../../../base/vector.ts';
import type { SectionPlane } from '../../../volume/segmentation/section.ts';
import { svg } from '../../dom.ts';
import type { Brush } from '../section-link.ts';
import { pixelOn } from './layout.ts';

interface DrawnStroke {
  readonly brush: Brush;
  readonly points: Vec3[];
}

/**
 * The brush's outline on one section, and its strokes until the labels have them. A stroke is only a line until it
 * ends, so painting costs the same on a scan of any size. Points are in the space of the volume's file.
 */
export class BrushLayer {
  readonly element = svg('svg', { class: 'tool-layer section-brush' });
  private readonly strokes = new Set<DrawnStroke>();
  private current?: DrawnStroke;

  get isPainting(): boolean {
    return this.current !== undefined;
  }

  begin(brush: Brush, point: Vec3): void {
    this.cancel();
    this.current = { brush, points: [point] };
    this.strokes.add(this.current);
  }

  extend(point: Vec3): void {
    this.current?.points.push(point);
  }

  cancel(): void {
    if (this.current) this.strokes.delete(this.current);
    this.current = undefined;
  }

  /** `normal` is the section's. */
  async end(normal: Vec3): Promise<void> {
    const stroke = this.current;
    if (!stroke) return;
    this.current = undefined;
    const { brush, points } = stroke;
    await brush.apply({ points, radius: brush.radius, normal: brush.isSphere ? undefined : normal });
    this.strokes.delete(stroke);
  }

  /** The outline is at the end of the stroke, or else at `aim`. */
  draw(plane: SectionPlane, brush: Brush | undefined, aim: Vec3 | undefined): void {
    const pixel = length(plane.right);
    const lines = [...this.strokes].map(({ brush, points }) => {
      const d = `M${[points[0], ...points].map((point) => pixelOn(plane, point)).join('L')}`;
      return svg('path', { d, stroke: brush.colour, 'stroke-width': (2 * brush.radius) / pixel });
    });
    const centre = this.current?.points.at(-1) ?? aim;
    const [cx, cy] = centre ? pixelOn(plane, centre) : [0, 0];
    const outline = brush && centre ? [svg('circle', { cx, cy, r: brush.radius / pixel })] : [];
    this.element.replaceChildren(...lines, ...outline);
  }
}
