// Lays a value out as the bytes of its WGSL type.
import type { NumericType, Type } from './reflect.ts';

/** The value of a uniform, shaped like its WGSL type. It must have every field of the type, and may have more. */
export type UniformValue =
  number | ArrayLike<number> | readonly UniformValue[] | { readonly [field: string]: UniformValue };

const ARRAYS = { f32: Float32Array, i32: Int32Array, u32: Uint32Array };

const numericIn = (type: Type): NumericType | undefined =>
  'scalar' in type ? type : 'element' in type ? numericIn(type.element) : undefined;

/** A flat list of numbers is copied as it is, so it must hold any padding. The names are for errors. */
export function pack(type: Type, value: unknown, shader: string, name: string): ArrayBuffer {
  const buffer = new ArrayBuffer(type.size);

  /** Returns the path of the first field that the value lacks, which would otherwise be written as zero. */
  function write(type: Type, value: unknown, offset: number): string | undefined {
    if (value === undefined) return '';
    if ('fields' in type) {
      for (const key in type.fields) {
        const field = type.fields[key];
        const missing = write(field.type, (value as Record<string, unknown>)[key], offset + field.offset);
        if (missing !== undefined) return `.${key}${missing}`;
      }
      return undefined;
    }
    const parts = (typeof value === 'object' ? value : [value]) as ArrayLike<unknown>;
    const numeric = typeof parts[0] !== 'object' && numericIn(type);
    if (numeric) return void new ARRAYS[numeric.scalar](buffer, offset, type.size / 4).set(parts as ArrayLike<number>);
    // The columns of a matrix are as far apart as it is aligned.
    const [part, stride] =
      'element' in type ? [type.element, type.stride] : [{ ...type, size: type.align }, type.align];
    if (parts.length * stride > type.size)
      throw new RangeError(`the shader ${shader} was given too many elements in ${name}`);
    for (let i = 0; i < parts.length; i++) {
      const missing = write(part, parts[i], offset + i * stride);
      if (missing !== undefined) return `.${i}${missing}`;
    }
    return undefined;
  }

  const missing = write(type, value, 0);
  if (missing !== undefined) throw new Error(`the shader ${shader} was given no ${name}${missing}`);
  return buffer;
}
