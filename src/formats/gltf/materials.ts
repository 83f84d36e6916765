import { eachAxis } from '../../base/vector.ts';
import type { Material } from '../../mesh/mesh.ts';
import type { GltfDocument } from './document.ts';
import { itemOf, type Gltf, type GltfMaterial, type TextureInfo } from './schema.ts';
import { readTextures } from './textures.ts';

/** For triangles with no material, as in Blender. The format's own default is a white metal. */
const PLAIN: GltfMaterial = { pbrMetallicRoughness: { baseColorFactor: [0.8, 0.8, 0.8, 1], metallicFactor: 0 } };
const MOST_EMISSION = 1e15;

export const materialAt = (json: Gltf, index?: number): GltfMaterial =>
  index === undefined ? PLAIN : itemOf(json, 'materials', index);

function coloursOf({
  pbrMetallicRoughness: base,
  emissiveFactor = [0, 0, 0],
  emissiveTexture,
  extensions,
}: GltfMaterial) {
  const older = extensions?.KHR_materials_pbrSpecularGlossiness;
  const albedo = older?.diffuseFactor ?? base?.baseColorFactor ?? [1, 1, 1];
  const strength = extensions?.KHR_materials_emissive_strength?.emissiveStrength ?? 1;
  const emission = eachAxis((i) => Math.min(Math.max(strength * emissiveFactor[i], 0), MOST_EMISSION));
  return {
    albedo: eachAxis((i) => Math.min(Math.max(albedo[i], 0), 1)),
    emission,
    albedoTexture: older?.diffuseTexture ?? base?.baseColorTexture,
    emissionTexture: Math.max(...emission) > 0 ? emissiveTexture : undefined,
  };
}

function mappingIn({ texCoord: set, extensions }: TextureInfo) {
  const { texCoord = set, offset = [0, 0], rotation = 0, scale = [1, 1] } = extensions?.KHR_texture_transform ?? {};
  const [cosine, sine] = [Math.cos(rotation), Math.sin(rotation)];
  const rows = [cosine * scale[0], sine * scale[1], offset[0], -sine * scale[0], cosine * scale[1], offset[1]];
  return { attribute: `TEXCOORD_${texCoord}`, rows };
}

/** Of each of a material's textures: the attribute with its coordinates, and the two rows of their transform. */
export function mappingsOf(material: GltfMaterial): ReturnType<typeof mappingIn>[] {
  const { albedoTexture, emissionTexture } = coloursOf(material);
  return [albedoTexture, emissionTexture].flatMap((info) => (info ? mappingIn(info) : []));
}

export async function readMaterials(document: GltfDocument, used: readonly GltfMaterial[]) {
  const colours = used.map(coloursOf);
  const infos = colours.flatMap(({ albedoTexture, emissionTexture }) => [albedoTexture ?? [], emissionTexture ?? []]);
  const { textures, useOf, notes } = await readTextures(document, infos.flat());
  const materials = colours.map(({ albedo, emission, albedoTexture, emissionTexture }): Material => ({
    ...{ albedo, emission },
    albedoTexture: useOf(albedoTexture),
    emissionTexture: useOf(emissionTexture),
  }));
  return { materials, textures, notes };
}
