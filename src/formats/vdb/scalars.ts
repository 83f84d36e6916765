import { halfTable } from '../../base/half.ts';

/** A way to store one number. Grids hold all of them as 32-bit floats. */
export interface Scalar {
  readonly bytes: number;
  /** Whether OpenVDB's "save as half" applies. */
  readonly real: boolean;
  read(view: DataView, at: number): number;
}

export const SCALARS = {
  half: { bytes: 2, real: true, read: (view, at) => halfTable()[view.getUint16(at, true)] },
  float: { bytes: 4, real: true, read: (view, at) => view.getFloat32(at, true) },
  double: { bytes: 8, real: true, read: (view, at) => view.getFloat64(at, true) },
  uint8: { bytes: 1, real: false, read: (view, at) => view.getUint8(at) },
  int16: { bytes: 2, real: false, read: (view, at) => view.getInt16(at, true) },
  int32: { bytes: 4, real: false, read: (view, at) => view.getInt32(at, true) },
  uint32: { bytes: 4, real: false, read: (view, at) => view.getUint32(at, true) },
  int64: {
    bytes: 8,
    real: false,
    read: (view, at) => view.getUint32(at, true) + view.getInt32(at + 4, true) * 2 ** 32,
  },
  bool: { bytes: 1, real: false, read: (view, at) => Number(view.getUint8(at) !== 0) },
} as const satisfies Record<string, Scalar>;
