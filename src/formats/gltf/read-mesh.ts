import { quote } from '../../base/errors.ts';
import { buildBvh } from '../../mesh/bvh.ts';
import type { Mesh } from '../../mesh/mesh.ts';
import type { InputFile } from '../format.ts';
import { naming } from '../naming.ts';
import { baseName } from '../paths.ts';
import { GltfDocument, type Companion } from './document.ts';
import { partsOf, readGeometry } from './geometry.ts';
import { materialAt, readMaterials } from './materials.ts';
import { placedNodes } from './nodes.ts';
import { checkRequiredExtensions, omissionsOf } from './omissions.ts';

/** On average. A ray gives up after `MOST_STEPS` of wgsl/meshes/bvh.wgsl. */
const MANY_STEPS = 1000;

/** All the triangles of a glTF file's scene, placed by their nodes. */
export function readMesh(file: InputFile, companion: Companion): Promise<Mesh> {
  return naming(file.name, async () => {
    const document = await GltfDocument.open(file, companion);
    const { json } = document;
    checkRequiredExtensions(json);
    const nodes = placedNodes(json);
    const parts = partsOf(json, nodes);
    const indices = [...new Set(parts.map(({ primitive }) => primitive.material))];
    const geometry = await readGeometry(document, parts, new Map(indices.map((index, place) => [index, place])));
    const used = indices.map((index) => materialAt(json, index));
    const { materials, textures, notes } = await readMaterials(document, used);
    const bvh = buildBvh(geometry.vertices, geometry.triangles);
    if (bvh.meanSteps > MANY_STEPS) notes.push('so many of its triangles overlap that rays are slow and may miss some');
    const named = [...omissionsOf(json, nodes, used), ...notes].map(
      (note) => `${quote(baseName(file.name))}: ${note}.`,
    );
    const greatestEmission = materials.reduce((most, { emission }) => Math.max(most, ...emission), 0);
    return { ...geometry, bvh, materials, greatestEmission, textures, notes: named };
  });
}
