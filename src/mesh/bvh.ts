// Builds the bounding volume hierarchy of wgsl/meshes/bvh.wgsl.
import { NODE_WORDS, positionsOf, RECORD_WORDS, type Bvh } from './mesh.ts';
import { Partition, type Span } from './partition.ts';

const CHILDREN = 4;
const LEAF_TRIANGLES = 2;
/** A ray's trail has room for this many levels. */
const MOST_DEPTH = 16;

/** Where the fields of `BvhNode` start, in words. */
export const NODE = { origin: 0, exponents: 3, low: 4, parent: 7, high: 8, children: 12 } as const;
/** A child is a node's index, or else this flag, a count of triangles and the first of them. */
export const LEAF = { flag: 2 ** 31, countUnit: 2 ** 27 } as const;

const countOf = ({ start, end }: Span): number => end - start;

function childrenOf(partition: Partition, span: Span, depth: number): Span[] {
  // The heuristic may leave nearly all triangles in one child, for which the levels below must have room.
  const isEven = countOf(span) > LEAF_TRIANGLES * CHILDREN ** (MOST_DEPTH - depth);
  const sizeOf = (child: Span) => (countOf(child) <= LEAF_TRIANGLES ? -1 : isEven ? countOf(child) : child.area);
  const children = [span];
  while (children.length < CHILDREN) {
    const largest = children.reduce((best, child, i) => (sizeOf(child) > sizeOf(children[best]) ? i : best), 0);
    if (sizeOf(children[largest]) < 0) break;
    const parts = isEven ? partition.splitEvenly(children[largest]) : partition.splitByArea(children[largest]);
    children.splice(largest, 1, ...parts);
  }
  return children;
}

/** Rounds the children's boxes outward to a lattice of 255 steps, each a power of two, from the node's low corner. */
function writeBoxes(words: Uint32Array, floats: Float32Array, at: number, { box }: Span, children: Span[]): void {
  for (let axis = 0; axis < 3; axis++) {
    const exponent = Math.max(Math.ceil(Math.log2((box[3 + axis] - box[axis]) / 254)), -126);
    const perUnit = 2 ** -exponent;
    floats[at + NODE.origin + axis] = box[axis];
    words[at + NODE.exponents] |= (exponent + 127) << (8 * axis);
    for (let slot = 0; slot < CHILDREN; slot++) {
      const own = children.at(slot)?.box;
      words[at + NODE.low + axis] |= (own ? Math.floor((own[axis] - box[axis]) * perUnit) : 255) << (8 * slot);
      words[at + NODE.high + axis] |= (own ? Math.ceil((own[3 + axis] - box[axis]) * perUnit) : 0) << (8 * slot);
    }
  }
}

/** Puts `triangles` in the order of the leaves. */
export function buildBvh(vertices: Uint32Array, triangles: Uint32Array): Bvh {
  const count = triangles.length / RECORD_WORDS;
  const partition = new Partition(positionsOf(vertices), triangles);
  // Only a node of leaves has fewer than four children, and it has three triangles or more.
  const words = new Uint32Array(NODE_WORDS * Math.ceil(count / 2));
  const floats = positionsOf(words);
  let [used, deepest, visitedArea] = [1, 0, 0];

  function fill(node: number, span: Span, depth: number): void {
    const at = NODE_WORDS * node;
    const children = childrenOf(partition, span, depth);
    writeBoxes(words, floats, at, span, children);
    words.fill(LEAF.flag, at + NODE.children, at + NODE.children + CHILDREN);
    deepest = Math.max(deepest, depth);
    children.forEach((child, slot) => {
      const isLeaf = countOf(child) <= LEAF_TRIANGLES;
      visitedArea += child.area * (isLeaf ? 1 + countOf(child) : 1);
      words[at + NODE.children + slot] = isLeaf ? LEAF.flag + LEAF.countUnit * countOf(child) + child.start : used++;
    });
    children.forEach((child, slot) => {
      const index = words[at + NODE.children + slot];
      if (index >= LEAF.flag) return;
      words[NODE_WORDS * index + NODE.parent] = node;
      fill(index, child, depth + 1);
    });
  }

  const root = partition.span(0, count);
  fill(0, root, 1);
  return { nodes: words.slice(0, NODE_WORDS * used), depth: deepest, meanSteps: 1 + visitedArea / root.area };
}
