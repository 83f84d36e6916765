import { InputError, quote } from '../../base/errors.ts';
import type { CameraRig, Curve, NodeParts, RigNode } from '../../mesh/camera-rig.ts';
import type { InputFile } from '../format.ts';
import { naming } from '../naming.ts';
import { readAccessor } from './accessors.ts';
import { GltfDocument, type Companion } from './document.ts';
import { placedNodes, type PlacedNode } from './nodes.ts';
import { itemOf, type Gltf } from './schema.ts';

type Sampler = Gltf['animations'][number]['samplers'][number];

const PARTS = ['translation', 'rotation', 'scale'] as const satisfies (keyof NodeParts)[];
/** Half a day at 24 frames a second. */
const MOST_KEYS = 2 ** 20;

async function readCurve(document: GltfDocument, { input, output, interpolation }: Sampler, width: number) {
  const { count } = itemOf(document.json, 'accessors', input);
  if (count === 0 || count > MOST_KEYS) throw new InputError(`its camera's animation declares ${count} keys`);
  const times = await readAccessor(document, input, 1, count);
  const values = await readAccessor(document, output, width, interpolation === 'CUBICSPLINE' ? 3 * count : count);
  if (![times, values].every((numbers) => numbers.every(Number.isFinite)))
    throw new InputError("its camera's animation holds a number that is not finite");
  if (times.some((time, i) => time < times[i - 1])) throw new InputError("its camera's keys are not in order of time");
  return { interpolation, times, values } satisfies Curve;
}

/** Blender writes an animation for each object, so all play. Of two that move the same thing, the first does. */
function samplersOf({ animations }: Gltf): Map<string, Sampler> {
  const found = new Map<string, Sampler>();
  animations.forEach(({ channels, samplers }, index) => {
    for (const { sampler, target } of channels) {
      if (sampler >= samplers.length)
        throw new InputError(`its animations[${index}] lacks a sampler that it refers to`);
      const key = `${target.node} ${target.path}`;
      if (!found.has(key)) found.set(key, samplers[sampler]);
    }
  });
  return found;
}

async function chainTo(document: GltfDocument, last: PlacedNode): Promise<RigNode[]> {
  const samplers = samplersOf(document.json);
  const chain: RigNode[] = [];
  for (let placed: PlacedNode | undefined = last; placed; placed = placed.parent) {
    const { translation, rotation, scale } = placed.node;
    const rest = { translation, rotation, scale };
    const curves: Partial<Record<keyof NodeParts, Curve>> = {};
    for (const part of PARTS) {
      const sampler = samplers.get(`${placed.index} ${part}`);
      if (sampler) curves[part] = await readCurve(document, sampler, rest[part].length);
    }
    chain.push(Object.keys(curves).length > 0 ? { rest, curves } : placed.toParent);
  }
  return chain.reverse();
}

/** The first camera of the file's scene, or the one whose node, else whose camera, has this name. */
export function readCamera(file: InputFile, companion: Companion, name?: string): Promise<CameraRig> {
  return naming(file.name, async () => {
    const document = await GltfDocument.open(file, companion);
    const { json } = document;
    const cameras = placedNodes(json)
      .flatMap((placed) => {
        const index = placed.node.camera;
        return index === undefined ? [] : { placed, index, camera: itemOf(json, 'cameras', index) };
      })
      .sort((a, b) => a.index - b.index);
    if (cameras.length === 0) throw new InputError('it has no camera; in Blender, export it with Include > Cameras');
    const chosen =
      name === undefined
        ? cameras[0]
        : (cameras.find(({ placed }) => placed.node.name === name) ??
          cameras.find(({ camera }) => camera.name === name) ??
          // Older versions of Blender put the camera on a child of the object's node.
          cameras.find(({ placed }) => placed.node.name === `${name}_Orientation`));
    if (!chosen) {
      const names = cameras.flatMap(({ placed, camera }) => placed.node.name ?? camera.name ?? []).slice(0, 12);
      const known = names.length > 0 ? `it has ${names.map((each) => quote(each, 60)).join(', ')}` : 'none has a name';
      throw new InputError(`it has no camera named ${quote(name ?? '', 60)}; ${known}`);
    }
    const { camera } = chosen;
    const lens =
      camera.type === 'perspective'
        ? { halfHeight: Math.tan(camera.perspective.yfov / 2), aspect: camera.perspective.aspectRatio }
        : { halfHeight: camera.orthographic.ymag, aspect: camera.orthographic.xmag / camera.orthographic.ymag };
    return { type: camera.type, ...lens, nodes: await chainTo(document, chosen.placed) };
  });
}
