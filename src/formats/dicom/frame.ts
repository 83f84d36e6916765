import { cross, normalize, type Vec3 } from '../../base/vector.ts';
import type { FillValues } from '../../volume/grid.ts';
import type { PixelSource } from './pixels.ts';
import type { LookUpTable } from './values.ts';
import type { VolumeKeys } from './volumes.ts';

export interface SeriesFacts {
  readonly uid: string;
  readonly studyUid: string;
  readonly number?: number;
  readonly modality: string;
  readonly description: string;
  /** The first part of the file's path that identifies the patient, counted from 0; −1 if none does. */
  readonly patientInPath: number;
  /** Of the values. */
  readonly unit?: string;
  readonly segmentation?: Segmentation;
}

export interface Segmentation {
  readonly type: 'BINARY' | 'FRACTIONAL' | 'LABELMAP';
  readonly labels: ReadonlyMap<number, string>;
  readonly spacing?: number;
  readonly thickness?: number;
}

/** Geometry is in DICOM's patient space: left, posterior, superior. */
export interface Frame extends VolumeKeys {
  readonly series: SeriesFacts;
  readonly source: PixelSource;
  /** Among the frames of its file. */
  readonly index: number;
  /** The part of the stored frame that is this slice. */
  readonly crop: { readonly left: number; readonly top: number; readonly width: number; readonly height: number };
  /** The steps to the next column and to the next row. */
  readonly steps: readonly [Vec3, Vec3];
  readonly position?: Vec3;
  /** The distance between slices to assume where positions do not tell. */
  readonly pitch: number;
  readonly slope: number;
  readonly intercept: number;
  /** Stands in for the slope and intercept. */
  readonly table?: LookUpTable;
  readonly padding?: FillValues;
  /** Its number, in a segmentation. */
  readonly segment: number;
  /** What was assumed about it. */
  readonly note?: string;
  /** By its numbers, among the frames that share a position or have none. */
  readonly order: readonly number[];
  readonly timed: boolean;
  /** The same for two copies of one frame. */
  readonly identity: string;
}

export const normalOf = ({ steps }: Pick<Frame, 'steps'>): Vec3 => normalize(cross(...steps));
