import { compose, IDENTITY, type Affine } from '../../base/affine.ts';
import { InputError } from '../../base/errors.ts';
import { eachAxis } from '../../base/vector.ts';
import { affineOfParts } from '../../mesh/camera-rig.ts';
import { itemOf, type Gltf, type GltfNode } from './schema.ts';

export interface PlacedNode {
  readonly index: number;
  readonly node: GltfNode;
  readonly parent?: PlacedNode;
  /** To its parent's space and to the world, with no animation. */
  readonly toParent: Affine;
  readonly toWorld: Affine;
}

function affineOf({ matrix, ...parts }: GltfNode): Affine {
  if (!matrix) return affineOfParts(parts);
  const column = (index: number) => eachAxis((row) => matrix[4 * index + row]);
  return { origin: column(3), axes: [column(0), column(1), column(2)] };
}

function rootsOf(json: Gltf): readonly number[] {
  if (json.scenes.length > 0) return itemOf(json, 'scenes', json.scene ?? 0).nodes;
  const children = new Set(json.nodes.flatMap((node) => node.children));
  return [...json.nodes.keys()].filter((index) => !children.has(index));
}

/** The nodes of the file's scene, each after its parent. */
export function placedNodes(json: Gltf): PlacedNode[] {
  const placed = new Map<number, PlacedNode>();
  const place = (index: number, parent?: PlacedNode) => {
    if (placed.has(index)) throw new InputError(`its nodes[${index}] has two parents, or is its own ancestor`);
    const node = itemOf(json, 'nodes', index);
    const toParent = affineOf(node);
    placed.set(index, { index, node, parent, toParent, toWorld: compose(parent?.toWorld ?? IDENTITY, toParent) });
  };
  for (const root of new Set(rootsOf(json))) place(root);
  for (const parent of placed.values()) for (const child of parent.node.children) place(child, parent);
  return [...placed.values()];
}
