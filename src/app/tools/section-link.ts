import type { Vec3 } from '../../base/vector.ts';
import type { Stroke } from '../../volume/segmentation/stroke.ts';

export interface Brush {
  readonly radius: number;
  readonly isSphere: boolean;
  /** For CSS. */
  readonly colour: string;
  /** Settles once the labels show the stroke, or it has failed. */
  apply(stroke: Stroke): Promise<void>;
}

/** What the tool in use does with the pointer. */
export interface PointerTool {
  readonly place?: (point: Vec3) => void;
  /** Those of a measurement that is not finished. */
  readonly placed?: readonly Vec3[];
  readonly brush?: Brush;
}

/**
 * Joins the section views to the panels that work in them, so that none has to load another. Points are in the space
 * of the selected volume's file.
 */
export class SectionLink {
  /** Set while the sections are open. */
  moveCursor?: (point: Vec3) => void;
  /** Whether they are open and follow a tilted grid. */
  isAlongGrid = false;
  openSections?: () => void;
  private current?: PointerTool;
  private readonly listeners = new Set<() => void>();

  get tool(): PointerTool | undefined {
    return this.current;
  }

  use(tool: PointerTool | undefined): void {
    this.current = tool;
    for (const listener of this.listeners) listener();
  }

  subscribe(listener: () => void): () => void {
    this.listeners.add(listener);
    return () => void this.listeners.delete(listener);
  }
}
