// The parts of glTF 2.0's JSON that are read. The worker bundles this, so it uses the small form of zod.
import * as z from 'zod/mini';
import { InputError } from '../../base/errors.ts';

const index = z.int().check(z.nonnegative());
const maybeIndex = z.optional(index);
const name = z.optional(z.string());
const positive = z.number().check(z.positive());
const numbers = (length: number) => z.array(z.number()).check(z.length(length));
const listOf = <Item extends z.ZodMiniType>(item: Item) => z._default(z.array(item), []);
const extensions = <Known extends z.core.$ZodLooseShape>(known: Known) => z.optional(z.partial(z.looseObject(known)));

const inView = { bufferView: index, byteOffset: z._default(index, 0) };

const accessor = z.object({
  ...inView,
  bufferView: maybeIndex,
  componentType: z.literal([5120, 5121, 5122, 5123, 5125, 5126]),
  normalized: z.optional(z.boolean()),
  count: index,
  type: z.string(),
  sparse: z.optional(
    z.object({
      count: index,
      indices: z.object({ ...inView, componentType: z.literal([5121, 5123, 5125]) }),
      values: z.object(inView),
    }),
  ),
});

const textureInfo = z.object({
  index,
  texCoord: z._default(index, 0),
  extensions: extensions({
    KHR_texture_transform: z.partial(
      z.object({ offset: numbers(2), rotation: z.number(), scale: numbers(2), texCoord: index }),
    ),
  }),
});

const material = z.object({
  pbrMetallicRoughness: z.optional(
    z.partial(
      z.object({
        baseColorFactor: numbers(4),
        baseColorTexture: textureInfo,
        metallicFactor: z.number(),
        roughnessFactor: z.number(),
      }),
    ),
  ),
  emissiveFactor: z.optional(numbers(3)),
  emissiveTexture: z.optional(textureInfo),
  normalTexture: z.optional(z.unknown()),
  alphaMode: name,
  extensions: extensions({
    KHR_materials_emissive_strength: z.object({ emissiveStrength: z.optional(z.number()) }),
    KHR_materials_pbrSpecularGlossiness: z.partial(
      z.object({ diffuseFactor: numbers(4), diffuseTexture: textureInfo }),
    ),
  }),
});

const primitive = z.object({
  attributes: z.record(z.string(), index),
  indices: maybeIndex,
  material: maybeIndex,
  mode: z._default(index.check(z.lte(6)), 4),
  targets: z.optional(z.unknown()),
});

const node = z.object({
  name,
  children: listOf(index),
  mesh: maybeIndex,
  camera: maybeIndex,
  skin: maybeIndex,
  matrix: z.optional(numbers(16)),
  translation: z._default(numbers(3), [0, 0, 0]),
  rotation: z._default(numbers(4), [0, 0, 0, 1]),
  scale: z._default(numbers(3), [1, 1, 1]),
  extensions: extensions({}),
});

const camera = z.discriminatedUnion('type', [
  z.object({
    name,
    type: z.literal('perspective'),
    perspective: z.object({ yfov: positive.check(z.lt(Math.PI)), aspectRatio: z.optional(positive) }),
  }),
  z.object({ name, type: z.literal('orthographic'), orthographic: z.object({ xmag: positive, ymag: positive }) }),
]);

const animation = z.object({
  channels: listOf(z.object({ sampler: index, target: z.object({ node: maybeIndex, path: z.string() }) })),
  samplers: listOf(
    z.object({
      input: index,
      output: index,
      interpolation: z._default(z.enum(['LINEAR', 'STEP', 'CUBICSPLINE']), 'LINEAR'),
    }),
  ),
});

const gltf = z.object({
  extensionsUsed: listOf(z.string()),
  extensionsRequired: listOf(z.string()),
  scene: maybeIndex,
  scenes: listOf(z.object({ nodes: listOf(index) })),
  nodes: listOf(node),
  meshes: listOf(z.object({ primitives: z.array(primitive) })),
  cameras: listOf(camera),
  animations: listOf(animation),
  materials: listOf(material),
  textures: listOf(z.object({ source: maybeIndex, sampler: maybeIndex })),
  samplers: listOf(z.object({ magFilter: maybeIndex, wrapS: maybeIndex, wrapT: maybeIndex })),
  images: listOf(z.object({ name, uri: name, bufferView: maybeIndex })),
  accessors: listOf(accessor),
  bufferViews: listOf(
    z.object({ buffer: index, byteOffset: z._default(index, 0), byteLength: index, byteStride: maybeIndex }),
  ),
  buffers: listOf(z.object({ uri: name, byteLength: index })),
});

export type Gltf = z.output<typeof gltf>;
export type Accessor = z.output<typeof accessor>;
export type GltfMaterial = z.output<typeof material>;
export type GltfNode = z.output<typeof node>;
export type Primitive = z.output<typeof primitive>;
export type TextureInfo = z.output<typeof textureInfo>;

export function checkedGltf(json: unknown): Gltf {
  const result = gltf.safeParse(json, { jitless: true });
  if (result.success) return result.data;
  // A key that is not the format's own is the file's text, and is left out.
  const keys = result.error.issues[0].path.filter((key) => /^\w{1,40}$/.test(String(key)));
  const field = keys.map((key) => (typeof key === 'number' ? `[${key}]` : `.${String(key)}`)).join('');
  throw new InputError(`its ${field.slice(1)} is missing or not valid`);
}

type ListName = { [Name in keyof Gltf]-?: Gltf[Name] extends readonly object[] ? Name : never }[keyof Gltf];

/** What an index in the file refers to. */
export function itemOf<Name extends ListName>(json: Gltf, list: Name, index: number): Gltf[Name][number] {
  if (index >= json[list].length) throw new InputError(`it refers to ${list}[${index}], which it does not have`);
  return json[list][index];
}
