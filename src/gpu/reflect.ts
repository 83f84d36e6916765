// The bindings of a linked shader and the layout of its types, by the WGSL specification's "Memory Layout". A
// general WGSL parser would add 15 kB to the page's first download; a test holds this to one.

interface Extent {
  readonly size: number;
  readonly align: number;
}

/** A scalar, vector or matrix. */
export interface NumericType extends Extent {
  readonly scalar: 'f32' | 'i32' | 'u32';
}

export interface ArrayType extends Extent {
  readonly element: Type;
  readonly stride: number;
}

export interface StructType extends Extent {
  readonly fields: Readonly<Record<string, { readonly offset: number; readonly type: Type }>>;
}

export type Type = NumericType | ArrayType | StructType;

type Variables<More = unknown> = Record<string, { readonly binding: number } & More>;

/** Plain data, so that it can be kept on disk. */
export interface Reflection {
  readonly structs: Record<string, StructType>;
  readonly uniforms: Variables<{ readonly type: Type }>;
  readonly storages: Variables;
  readonly samplers: Variables;
  /** Storage textures too. */
  readonly textures: Variables;
}

const roundUp = (size: number, align: number): number => Math.ceil(size / align) * align;

/** A bool is in no buffer, and counts as a u32. */
const NUMERIC = /^(?:mat(\d)x(\d)|vec(\d)|atomic)?<?([fiub])(?:32|ool)?>?$/;

function numericType(name: string): NumericType {
  const [, columns, columnRows, vectorRows, letter] = NUMERIC.exec(name) ?? [];
  if (!letter) throw new Error(`the WGSL type ${name} has no known layout`);
  const rows = Number(columnRows ?? vectorRows ?? 1);
  const align = 4 * (rows === 3 ? 4 : rows);
  const scalar = letter === 'f' ? 'f32' : letter === 'i' ? 'i32' : 'u32';
  return { scalar, align, size: columns ? Number(columns) * align : 4 * rows };
}

/** Attributes, a name and a type, which ends at the first comma outside its angle brackets. */
const MEMBER = /((?:@\w+(?:\([^)]*\))?\s*)*)(\w+)\s*:([^:@]*)(?:,|$)/g;

export function reflect(linked: string): Reflection {
  const code = linked.replace(/\/\/.*/g, '');
  const declared = (pattern: RegExp) => new Map([...code.matchAll(pattern)].map(([, name, text]) => [name, text]));
  const bodies = declared(/\bstruct (\w+)\s*\{([^}]*)\}/g);
  const aliases = declared(/\balias (\w+)\s*=([^;]*);/g);
  const lengths = declared(/^const (\w+)\s*=\s*(\d+)u?;/gm);
  const reflection: Reflection = { structs: {}, uniforms: {}, storages: {}, samplers: {}, textures: {} };

  function structType(body: string): StructType {
    let [end, align] = [0, 1];
    const fields = [...body.trim().matchAll(MEMBER)].map(([, attributes, name, text]) => {
      const type = typeOf(text);
      const extent = (key: keyof Extent) => Number(new RegExp(`@${key}\\((\\d+)`).exec(attributes)?.[1] ?? type[key]);
      const offset = roundUp(end, extent('align'));
      [end, align] = [offset + extent('size'), Math.max(align, extent('align'))];
      return [name, { offset, type }] as const;
    });
    return { fields: Object.fromEntries(fields), size: roundUp(end, align), align };
  }

  function typeOf(text: string): Type {
    const name = text.replace(/\s|,\s*$/g, '');
    const [alias, body] = [aliases.get(name), bodies.get(name)];
    if (alias) return typeOf(alias);
    if (body) return (reflection.structs[name] ??= structType(body));
    const [, elementName, count = '0'] = /^array<(.+?)(?:,([^,>]+))?>$/.exec(name) ?? [];
    if (!elementName) return numericType(name);
    const element = typeOf(elementName);
    const stride = roundUp(element.size, element.align);
    // A length that is an expression is not known, and nor is the size of what holds such an array.
    return {
      element,
      stride,
      align: element.align,
      size: stride * Number(lengths.get(count) ?? count.replace(/u$/, '')),
    };
  }

  for (const name of bodies.keys()) typeOf(name);
  for (const [, number, space, name, text] of code.matchAll(
    /@binding\((\d+)\)\s*var\s*(?:<(\w+)[^>]*>)?\s*(\w+)\s*:([^;]*);/g,
  )) {
    const binding = Number(number);
    if (space !== 'uniform')
      reflection[space ? 'storages' : /^\s*sampler/.test(text) ? 'samplers' : 'textures'][name] = { binding };
    else {
      const type = typeOf(text);
      if (!(type.size > 0)) throw new Error(`the length of an array in the uniform ${name} is not a plain number`);
      reflection.uniforms[name] = { binding, type };
    }
  }
  return reflection;
}
