// Where a NIfTI or Analyze image lies, by the three methods of nifti1.h.
import { axisAligned, determinant, transformPoint, type Affine } from '../../base/affine.ts';
import { eachAxis, length, scale, subtract, type Vec3 } from '../../base/vector.ts';
import type { Volume } from '../../volume/grid.ts';
import type { ReadOptions } from '../format.ts';
import { scaleWorld } from '../voxels.ts';
import type { NiftiHeader } from './header.ts';

const MILLIMETRES_PER_UNIT: Partial<Record<number, number>> = { 1: 1000, 3: 0.001 };

function fromQuaternion(header: NiftiHeader, spacing: Vec3): Affine {
  const stored = header.field('quaternion');
  // A half turn has a = 0, which rounding in the other three may overshoot or miss.
  const norm = Math.hypot(...stored);
  const halfTurn = 1 - norm ** 2 < 1e-7;
  const [b, c, d] = halfTurn ? stored.map((part) => part / norm) : stored;
  const a = halfTurn ? 0 : Math.sqrt(1 - norm ** 2);
  const handedness = header.field('pixdim')[0] < 0 ? -1 : 1;
  return {
    origin: eachAxis((i) => header.field('qoffset')[i]),
    axes: [
      scale([a * a + b * b - c * c - d * d, 2 * (b * c + a * d), 2 * (b * d - a * c)], spacing[0]),
      scale([2 * (b * c - a * d), a * a + c * c - b * b - d * d, 2 * (c * d + a * b)], spacing[1]),
      scale([2 * (b * d + a * c), 2 * (c * d - a * b), a * a + d * d - b * b - c * c], handedness * spacing[2]),
    ],
  };
}

/** As SPM places it: x toward the left, and the origin at the voxel that the header names, else at the centre. */
function placeAnalyze(named: readonly number[], size: Vec3, spacing: Vec3): Affine {
  const usable = named.some(Boolean) && named.every((index, i) => index > -size[i] && index < 2 * size[i]);
  const steps: Vec3 = [-spacing[0], spacing[1], spacing[2]];
  const origin = eachAxis((i) => -steps[i] * (usable ? named[i] - 1 : (size[i] - 1) / 2));
  return axisAligned(steps, origin);
}

/** What sets the sform against the other placement, if anything. Only its steps count if that has no orientation. */
function conflictOf(sform: Affine, other: Affine, size: Vec3, oriented: boolean): string | undefined {
  const [own, others] = [sform, other].map(({ axes }) => axes.map(length));
  const listed = (steps: number[]): string => steps.map((step) => Number(step.toPrecision(4))).join(' × ');
  if (own.some((step, i) => size[i] > 1 && Math.abs(step - others[i]) > 0.01 * others[i]))
    return `on the size of a voxel, ${listed(own)} against ${listed(others)}`;
  if (!oriented) return undefined;
  if (determinant(sform) * determinant(other) < 0) return 'on left and right';
  const corners = Array.from({ length: 8 }, (_, n) => eachAxis((i) => ((n >> i) & 1) * (size[i] - 1)));
  const apart = (corner: Vec3): number =>
    length(subtract(transformPoint(sform, corner), transformPoint(other, corner)));
  // Near a half turn, the rounding of a quaternion moves far corners by a good part of a voxel.
  return corners.some((corner) => apart(corner) > Math.max(...own)) ? 'on where the image lies' : undefined;
}

type Placement = Pick<Volume, 'notes' | 'assumed'> & { readonly indexToWorld: Affine };

export function placeImage(header: NiftiHeader, size: Vec3, { assume }: ReadOptions): Placement {
  const spacing = eachAxis((i) => Math.abs(header.field('pixdim')[i + 1]) || 1);
  if (header.analyzeOrigin) {
    const notes = ['Analyze files do not record left and right; the radiological order was assumed.'];
    return { indexToWorld: placeAnalyze(header.analyzeOrigin, size, spacing), notes };
  }
  const unit = MILLIMETRES_PER_UNIT[header.field('units')[0] & 7] ?? 1;
  const placed = (map: Affine, notes: string[]) => ({ indexToWorld: scaleWorld(map, [unit, unit, unit]), notes });
  const oriented = header.field('qformCode')[0] > 0;
  const qform = oriented ? fromQuaternion(header, spacing) : axisAligned(spacing);
  const byQform = placed(qform, oriented ? [] : ['The file gives no orientation, so left and right may be swapped.']);

  const rows = header.field('srows');
  const column = (j: number): Vec3 => eachAxis((i) => rows[4 * i + j]);
  if (!(header.field('sformCode')[0] > 0 && [0, 1, 2].some((j) => column(j).some(Boolean)))) return byQform;
  if (assume === 'qform') return { ...byQform, assumed: ['qform', 'sform'] };
  const sform: Affine = { origin: column(3), axes: [column(0), column(1), column(2)] };
  const conflict = conflictOf(sform, qform, size, oriented);
  if (!conflict) return placed(sform, []);
  const note =
    `The sform and ${oriented ? 'the qform' : 'pixdim'} disagree ${conflict}. The sform was used; ` +
    'if it is stale, set "assume" to "qform" (--assume qform).';
  return { ...placed(sform, assume === 'sform' ? [] : [note]), assumed: ['sform', 'qform'] };
}
