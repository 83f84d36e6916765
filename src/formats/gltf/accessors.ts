import { InputError } from '../../base/errors.ts';
import { viewOf } from '../bytes.ts';
import type { GltfDocument } from './document.ts';
import { itemOf, type Accessor } from './schema.ts';

interface Component {
  readonly bytes: number;
  /** The number that stands for 1, where an accessor is normalized. */
  readonly unit: number;
  readonly read: (view: DataView, at: number) => number;
}

const COMPONENTS: Record<Accessor['componentType'], Component> = {
  5120: { bytes: 1, unit: 127, read: (view, at) => view.getInt8(at) },
  5121: { bytes: 1, unit: 255, read: (view, at) => view.getUint8(at) },
  5122: { bytes: 2, unit: 32767, read: (view, at) => view.getInt16(at, true) },
  5123: { bytes: 2, unit: 65535, read: (view, at) => view.getUint16(at, true) },
  5125: { bytes: 4, unit: 2 ** 32 - 1, read: (view, at) => view.getUint32(at, true) },
  5126: { bytes: 4, unit: 1, read: (view, at) => view.getFloat32(at, true) },
};

const WIDTHS = new Map(['SCALAR', 'VEC2', 'VEC3', 'VEC4'].map((type, i) => [type, i + 1]));

/**
 * The first `width` numbers of each of an accessor's elements, which must be `count` in all. The caller has checked
 * that count against a limit.
 */
export async function readAccessor(
  document: GltfDocument,
  index: number,
  width: number,
  count: number,
): Promise<Float64Array> {
  const accessor = itemOf(document.json, 'accessors', index);
  const { bufferView, byteOffset, componentType, normalized, type, sparse } = accessor;
  const [name, stored] = [`accessors[${index}]`, WIDTHS.get(type) ?? 0];
  // A colour may have an alpha.
  if (stored !== width && !(stored === 4 && width === 3)) throw new InputError(`its ${name} is of the wrong type`);
  if (accessor.count !== count) throw new InputError(`its ${name} has ${accessor.count} elements, and needs ${count}`);
  const { bytes, unit, read } = COMPONENTS[componentType];
  const packed = stored * bytes;
  const values = new Float64Array(width * count);
  const copy = (view: DataView, from: number, element: number) => {
    for (let i = 0; i < width; i++) {
      const value = read(view, from + i * bytes);
      values[width * element + i] = normalized ? Math.max(value / unit, -1) : value;
    }
  };

  if (bufferView !== undefined && count > 0) {
    const stride = itemOf(document.json, 'bufferViews', bufferView).byteStride || packed;
    const view = viewOf(await document.bytes(name, bufferView, byteOffset, (count - 1) * stride + packed));
    for (let element = 0; element < count; element++) copy(view, element * stride, element);
  }
  if (sparse) {
    const part = async (at: typeof sparse.values, size: number) =>
      viewOf(await document.bytes(name, at.bufferView, at.byteOffset, sparse.count * size));
    const place = COMPONENTS[sparse.indices.componentType];
    const [places, changes] = [await part(sparse.indices, place.bytes), await part(sparse.values, packed)];
    for (let i = 0; i < sparse.count; i++) {
      const element = place.read(places, i * place.bytes);
      if (element >= count) throw new InputError(`its ${name} changes an element that it does not have`);
      copy(changes, i * packed, element);
    }
  }
  return values;
}
