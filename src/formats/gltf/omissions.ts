// What a glTF file may ask for beyond still, opaque, diffuse triangles.
import { InputError, quote } from '../../base/errors.ts';
import { mappingsOf } from './materials.ts';
import type { PlacedNode } from './nodes.ts';
import { itemOf, type Gltf, type GltfMaterial } from './schema.ts';

/** Without these, the triangles are still the right ones in the right places. */
const HARMLESS =
  /^(KHR_materials_|KHR_texture_|EXT_texture_|KHR_lights_|KHR_mesh_quantization$|EXT_mesh_gpu_instancing$)/;

/** Below this roughness a highlight is plain to see. Blender gives a new material 0.5. */
const GLOSSY = 0.35;

const MATERIAL_EXTENSIONS = {
  KHR_materials_transmission: 'transmission',
  KHR_materials_diffuse_transmission: 'transmission',
  KHR_materials_clearcoat: 'clear coats',
  KHR_materials_sheen: 'sheen',
  KHR_materials_iridescence: 'iridescence',
  KHR_materials_pbrSpecularGlossiness: 'gloss',
  KHR_materials_unlit: 'unlit materials',
};

export function checkRequiredExtensions({ extensionsRequired }: Gltf): void {
  const name = extensionsRequired.find((each) => !HARMLESS.test(each));
  if (name === undefined) return;
  const method = /draco/i.test(name) ? 'Draco' : /meshopt/i.test(name) ? 'meshopt' : undefined;
  throw new InputError(
    method
      ? `its meshes are compressed with ${method}, which is not read; export it without compression`
      : `it needs the extension ${quote(name, 80)}, which is not read`,
  );
}

function ofMaterial(material: GltfMaterial) {
  const { pbrMetallicRoughness, normalTexture, alphaMode = 'OPAQUE', extensions = {} } = material;
  const { metallicFactor = 1, roughnessFactor = 1 } = pbrMetallicRoughness ?? {};
  return [
    metallicFactor > 0 && !('KHR_materials_pbrSpecularGlossiness' in extensions) && 'metal',
    roughnessFactor < GLOSSY && 'gloss',
    alphaMode !== 'OPAQUE' && 'transparency',
    normalTexture !== undefined && 'normal maps',
    new Set(mappingsOf(material).map((mapping) => JSON.stringify(mapping))).size > 1 &&
      "an emissive texture's own coordinates",
    ...Object.entries(MATERIAL_EXTENSIONS).map(([name, word]) => name in extensions && word),
  ];
}

function ofNodes(json: Gltf, nodes: readonly PlacedNode[]) {
  const moving = new Set(json.animations.flatMap(({ channels }) => channels.map(({ target }) => target.node)));
  for (const { index, parent } of nodes) if (parent && moving.has(parent.index)) moving.add(index);
  return nodes.flatMap(({ index, node: { mesh, skin, extensions = {} } }) => {
    if (mesh === undefined) return 'KHR_lights_punctual' in extensions && 'lights';
    const { primitives } = itemOf(json, 'meshes', mesh);
    return [
      moving.has(index) && 'the animation of meshes',
      skin !== undefined && 'skins',
      'EXT_mesh_gpu_instancing' in extensions && 'GPU instances',
      primitives.some(({ targets }) => targets) && 'morph targets',
      primitives.some(({ mode }) => mode < 4) && 'points and lines',
    ];
  });
}

/** One note, or none. */
export function omissionsOf(json: Gltf, nodes: readonly PlacedNode[], materials: readonly GltfMaterial[]): string[] {
  const words = [...new Set([...materials.flatMap(ofMaterial), ...ofNodes(json, nodes)])].filter(Boolean);
  return words.length > 0 ? [`meshes are still, opaque and diffuse, so this is left out: ${words.join(', ')}`] : [];
}
