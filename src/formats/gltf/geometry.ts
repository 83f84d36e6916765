// Gathers the triangles of all nodes in one list, in the space of the file's scene.
import { IDENTITY, toRows, type Affine } from '../../base/affine.ts';
import { InputError } from '../../base/errors.ts';
import { boxCentre, boxSize, cross, eachAxis, length, subtract, type Box, type Vec3 } from '../../base/vector.ts';
import { areaOf, startOppositeLongestEdge, packNormal, positionsOf, RECORD_WORDS, type Mesh } from '../../mesh/mesh.ts';
import { formatCount } from '../bytes.ts';
import { checkLimit } from '../limits.ts';
import { readAccessor } from './accessors.ts';
import type { GltfDocument } from './document.ts';
import { mappingsOf, materialAt } from './materials.ts';
import type { PlacedNode } from './nodes.ts';
import { itemOf, type Gltf, type Primitive } from './schema.ts';

const MOST = { triangles: 2 ** 23, vertices: 2 ** 24, 'placed primitives': 2 ** 20 };
/** While a mesh is built. */
const BYTES_PER = { triangle: 72, vertex: 32 };
/** Cubes of lengths must fit in single precision. */
const LARGEST_COORDINATE = 1e12;
/** In diagonals of the box around it. A mesh that lies farther out gets an origin of its own. */
const FARTHEST_CENTRE = 4;

const [TRIANGLES, STRIP] = [4, 5];

/** A primitive, with the places of all the nodes that show it. */
export interface Part {
  readonly primitive: Primitive;
  readonly placements: readonly Affine[];
  /** In one copy. */
  readonly vertices: number;
  readonly corners: number;
  readonly triangles: number;
}

export function partsOf(json: Gltf, nodes: readonly PlacedNode[]): Part[] {
  const placements = new Map<number, Affine[]>();
  for (const { node, toWorld } of nodes) {
    if (node.mesh === undefined) continue;
    if (!placements.has(node.mesh)) placements.set(node.mesh, []);
    // The format has a skinned mesh ignore its node's transform.
    placements.get(node.mesh)?.push(node.skin === undefined ? toWorld : IDENTITY);
  }
  const countOf = (accessor?: number) => (accessor === undefined ? 0 : itemOf(json, 'accessors', accessor).count);
  return [...placements].flatMap(([mesh, places]) =>
    itemOf(json, 'meshes', mesh).primitives.flatMap((primitive) => {
      const { attributes, indices = attributes.POSITION, mode } = primitive;
      const [vertices, corners] = [countOf(attributes.POSITION), countOf(indices)];
      const triangles = mode === TRIANGLES ? Math.floor(corners / 3) : corners - 2;
      const isSurface = mode >= TRIANGLES && vertices > 0 && triangles > 0;
      return isSurface ? { primitive, placements: places, vertices, corners, triangles } : [];
    }),
  );
}

function total(parts: readonly Part[], what: keyof typeof MOST, inOneCopy: (part: Part) => number): number {
  const count = parts.reduce((sum, part) => sum + part.placements.length * inOneCopy(part), 0);
  if (count <= MOST[what]) return count;
  throw new InputError(`it declares ${formatCount(count)} ${what}, and the limit is ${formatCount(MOST[what])}`);
}

async function readPart(document: GltfDocument, { primitive, vertices, corners }: Part) {
  const read = (accessor: number | undefined, width: number, count = vertices) =>
    accessor === undefined ? undefined : readAccessor(document, accessor, width, count);
  const mapping = mappingsOf(materialAt(document.json, primitive.material)).at(0);
  const indices = await read(primitive.indices, 1, corners);
  if (indices?.some((index) => !(index >= 0 && index < vertices)))
    throw new InputError(`its accessors[${primitive.indices}] refers to a vertex that is not there`);
  return {
    indices,
    positions: await readAccessor(document, primitive.attributes.POSITION, 3, vertices),
    normals: await read(primitive.attributes.NORMAL, 3),
    colours: await read(primitive.attributes.COLOR_0, 3),
    uvs: mapping && (await read(primitive.attributes[mapping.attribute], 2)),
    uvRows: mapping?.rows ?? [],
  };
}

type PartData = Awaited<ReturnType<typeof readPart>>;

const rowTimes = (rows: readonly number[], row: number, vectors: Float64Array, at: number): number =>
  rows[4 * row] * vectors[at] + rows[4 * row + 1] * vectors[at + 1] + rows[4 * row + 2] * vectors[at + 2];

function boundsOf(parts: readonly Part[], data: readonly PartData[]): Box {
  const [min, max] = [eachAxis(() => Infinity), eachAxis(() => -Infinity)];
  parts.forEach(({ placements }, part) => {
    const { positions } = data[part];
    for (const rows of placements.map(toRows))
      for (let at = 0; at < positions.length; at += 3)
        for (let axis = 0; axis < 3; axis++) {
          const x = rowTimes(rows, axis, positions, at) + rows[4 * axis + 3];
          if (!(Math.abs(x) <= LARGEST_COORDINATE)) throw new InputError(`one of its vertices has the coordinate ${x}`);
          if (x < min[axis]) min[axis] = x;
          if (x > max[axis]) max[axis] = x;
        }
  });
  return { min, max };
}

function writeVertices(into: Uint32Array, { positions, normals }: PartData, toWorld: Affine, origin: Vec3): void {
  const floats = positionsOf(into);
  const rows = toRows({ ...toWorld, origin: subtract(toWorld.origin, origin) });
  const [x, y, z] = toWorld.axes;
  // Normals go by the cofactors. Their sign is of no account, since triangles have two sides.
  const turn = toRows({ origin, axes: [cross(y, z), cross(z, x), cross(x, y)] });
  for (let from = 0, to = 0; from < positions.length; from += 3, to += RECORD_WORDS) {
    for (let axis = 0; axis < 3; axis++) floats[to + axis] = rowTimes(rows, axis, positions, from) + rows[4 * axis + 3];
    if (!normals) continue;
    into[to + 3] = packNormal(
      rowTimes(turn, 0, normals, from),
      rowTimes(turn, 1, normals, from),
      rowTimes(turn, 2, normals, from),
    );
  }
}

function writeAttributes(into: Uint32Array, { colours, uvs, uvRows }: PartData, count: number): void {
  const floats = positionsOf(into);
  const level = (at: number) => Math.round(0xffff * Math.min(Math.max(colours ? colours[at] : 1, 0), 1));
  for (let vertex = 0, to = 0; vertex < count; vertex++, to += RECORD_WORDS) {
    for (let row = 0; uvs && row < 2; row++) {
      const x = uvRows[3 * row] * uvs[2 * vertex] + uvRows[3 * row + 1] * uvs[2 * vertex + 1] + uvRows[3 * row + 2];
      floats[to + row] = Math.abs(x) <= LARGEST_COORDINATE ? x : 0;
    }
    into[to + 2] = level(3 * vertex) | (level(3 * vertex + 1) << 16);
    into[to + 3] = level(3 * vertex + 2);
  }
}

/** Of a list, a strip or a fan. */
const cornerOf = (mode: number, triangle: number, corner: number): number =>
  mode === TRIANGLES ? 3 * triangle + corner : mode === STRIP || corner > 0 ? triangle + corner : 0;

/** `materials` leads from the file's indices to the mesh's. Triangles with no area are dropped. */
export async function readGeometry(
  document: GltfDocument,
  parts: readonly Part[],
  materials: ReadonlyMap<number | undefined, number>,
): Promise<Pick<Mesh, 'origin' | 'bounds' | 'vertices' | 'attributes' | 'triangles'>> {
  const triangleCount = total(parts, 'triangles', (part) => part.triangles);
  const vertexCount = total(parts, 'vertices', (part) => part.vertices);
  total(parts, 'placed primitives', () => 1);
  checkLimit('bytes', BYTES_PER.triangle * triangleCount + BYTES_PER.vertex * vertexCount);
  const data: PartData[] = [];
  for (const part of parts) data.push(await readPart(document, part));
  const box = boundsOf(parts, data);
  const origin: Vec3 = length(boxCentre(box)) > FARTHEST_CENTRE * length(boxSize(box)) ? boxCentre(box) : [0, 0, 0];

  const [vertices, triangles] = [vertexCount, triangleCount].map((count) => new Uint32Array(RECORD_WORDS * count));
  const attributes = data.some(({ colours, uvs }) => colours ?? uvs) ? new Uint32Array(vertices.length) : undefined;
  const positions = positionsOf(vertices);
  let [firstVertex, end] = [0, 0];
  parts.forEach(({ primitive, placements, ...counts }, part) => {
    const { indices } = data[part];
    const material = materials.get(primitive.material) ?? 0;
    for (const toWorld of placements) {
      writeVertices(vertices.subarray(RECORD_WORDS * firstVertex), data[part], toWorld, origin);
      if (attributes) writeAttributes(attributes.subarray(RECORD_WORDS * firstVertex), data[part], counts.vertices);
      for (let triangle = 0; triangle < counts.triangles; triangle++) {
        for (let corner = 0; corner < 3; corner++) {
          const at = cornerOf(primitive.mode, triangle, corner);
          triangles[end + corner] = firstVertex + (indices ? indices[at] : at);
        }
        triangles[end + 3] = material;
        startOppositeLongestEdge(positions, triangles, end);
        if (areaOf(positions, triangles, end) > 0) end += RECORD_WORDS;
      }
      firstVertex += counts.vertices;
    }
  });
  if (end === 0) throw new InputError('its scene has no triangles');
  const bounds = { min: subtract(box.min, origin), max: subtract(box.max, origin) };
  return { origin, bounds, vertices, attributes, triangles: triangles.subarray(0, end) };
}
