import type { Vec3 } from '../../base/vector.ts';

/** Joins the section views to the segmentation panel, so that neither has to load the other. */
export interface Seeding {
  /** Set while clicks place seeds. The point is in the space of the volume's file. */
  place?: (point: Vec3) => void;
  /** Set while the sections are open. */
  moveCursor?: (point: Vec3) => void;
}
