import { expect, test } from 'vitest';
import { invert, transformPoint, transformVector } from '../../src/base/affine.ts';
import { placedMesh } from '../../src/load/assets.ts';
import { NODE } from '../../src/mesh/bvh.ts';
import { distanceToMesh } from '../../src/mesh/pick.ts';
import { SurfaceStore } from '../../src/render/surfaces.ts';
import { ball, glb, sheet } from '../support/gltf.ts';
import { evaluateWgsl, gpu } from '../support/gpu.ts';
import { load } from '../support/render.ts';

/** For each ray: its distance, and that of a ray that leaves the hit at a grazing angle. */
const PROBE = `
  import package::core::geometry::{Ray, pointOn};
  import package::core::math::{FAR, directionAround};
  import package::meshes::bvh::intersectMeshes;
  import package::meshes::shading::meshPoint;
  var<storage> rays: array<vec4f>;
  fn compute(i: u32) -> vec4f {
    var ray = Ray(rays[2u * i].xyz, rays[2u * i + 1u].xyz);
    var distances = vec4f(FAR);
    for (var leg = 0; leg < i32(rays[0].w); leg++) {
      let hit = intersectMeshes(ray, FAR);
      distances[leg] = hit.t;
      if (hit.t == FAR) { break; }
      let point = meshPoint(hit.surface, hit.triangle, pointOn(ray, hit.t), ray.direction);
      ray = Ray(point.position, directionAround(point.normal, 0.01, fract(0.618034 * f32(i))));
    }
    return distances;
  }`;

const fraction = (i, stride) => (0.5 + i * stride) % 1;
const spread = (i) => [0.8191725, 0.6710436, 0.5497005].map((stride) => 2 * fraction(i, stride) - 1);
const TURNED = { rotate: [21, -33, 47], scale: [1.3, 0.7, -1], translate: [3, -2, 5] };

/** `raysFor` gives origins and targets in the mesh's own space. */
async function trace(shapes, transform, raysFor) {
  const camera = { position: [0, 0, 5] };
  const { scene, assets } = await load(
    { camera, surfaces: [{ type: 'mesh', path: 'm', transform }] },
    { m: glb(shapes) },
  );
  const { mesh, toWorld } = placedMesh(scene.surfaces[0], assets);
  const inWorld = raysFor.map(([from, to]) => [
    transformPoint(toWorld, from).map(Math.fround),
    transformVector(
      toWorld,
      to.map((x, axis) => x - from[axis]),
    ).map(Math.fround),
  ]);
  const store = new SurfaceStore(gpu);
  const inputs = await store.update(scene.surfaces, assets);
  const rays = gpu.storage('rays', 32 * inWorld.length);
  gpu.writeBuffer(rays, Float32Array.from(inWorld.flatMap(([origin, direction]) => [...origin, 2, ...direction, 0])));
  const found = await evaluateWgsl(PROBE, inWorld.length, { ...inputs, bindings: { ...inputs.bindings, rays } });
  rays.destroy();
  store.dispose();
  const leg = (index) => inWorld.map((_, i) => (found[4 * i + index] > 1e29 ? Infinity : found[4 * i + index]));
  const toMesh = invert(toWorld);
  const exact = () =>
    inWorld.map(([from, along]) => distanceToMesh(mesh, transformPoint(toMesh, from), transformVector(toMesh, along)));
  return { mesh, first: leg(0), second: leg(1), exact };
}

function expectNearest({ first, exact }, leastHits) {
  expect(first.filter(Number.isFinite).length).toBeGreaterThan(leastHits);
  expect(exact().filter((t, i) => t !== first[i] && !(Math.abs(t - first[i]) < 1e-4 * t))).toEqual([]);
}

test('the BVH finds the triangle that trying them all finds', async () => {
  const POSITION = Array.from({ length: 2400 }, (_, i) =>
    spread(Math.floor(i / 3)).map((x, axis) => x + 0.15 * spread(i * i)[axis]),
  ).flat();
  const rays = Array.from({ length: 400 }, (_, i) => [spread(5000 + i).map((x) => 1.5 * x), spread(7 * i * i)]);
  expectNearest(await trace([{ POSITION }], TURNED, rays), 250);
});

test('triangles of ever greater size make no tree deeper than a trail, and none is lost', async () => {
  const sizes = Array.from({ length: 400 }, (_, i) => 1e-9 * 1.12 ** i);
  const POSITION = sizes.flatMap((size) => [size, 0, 0, size, size, 0, size, 0, size]);
  const rays = sizes.map((size) => [1.05, 0.5].map((x) => [x * size, 0.2 * size, 0.3 * size]));
  const traced = await trace([{ POSITION }], undefined, rays);
  expect(traced.mesh.bvh.depth).toBe(16);
  expectNearest(traced, 399);
});

test.each([
  ['as it is', undefined],
  ['moved', TURNED],
])('no ray leaves a closed mesh through a vertex or an edge, or after a bounce: %s', async (_, transform) => {
  const shape = ball(24, 12);
  const vertex = (corner) => [...shape.POSITION.subarray(3 * shape.indices[corner], 3 * shape.indices[corner] + 3)];
  const rays = [...shape.indices.keys()].flatMap((corner) =>
    [0, 0.5, fraction(corner, 0.618034)].flatMap((part) => {
      const next = vertex(corner - (corner % 3) + ((corner + 1) % 3));
      const target = vertex(corner).map((x, axis) => x + part * (next[axis] - x));
      return [[0, 0, 0], spread(corner).map((x) => 0.5 * x)].map((origin) => [origin, target]);
    }),
  );
  const { first, second } = await trace([shape], transform, rays);
  expect([...first, ...second].filter((t) => t === Infinity).length).toBe(0);
});

test.each([
  ['a square', sheet(1, 1, (u, v) => [2 * u - 1, 2 * v - 1, 0.3 * u + 0.7 * v]), TURNED],
  ['slivers', sheet(1, 1, (u, v) => [2 * u - 1, 2 * u - 1 + 1e-3 * v, 0.3 * u + 7e-4 * v]), undefined],
  ['a huge floor', sheet(1, 1, (u, v) => [1e5 * (2 * u - 1), 1e5 * (2 * v - 1), 0]), undefined],
  ['a speck far away', sheet(1, 1, (u, v) => [0.01 * u, 0.01 * v, 0.003 * u]), { ...TURNED, translate: [90, 70, 50] }],
])('%s does not shadow itself', async (_, shape, transform) => {
  const rays = Array.from({ length: 2048 }, (_, i) => {
    const [u, v] = [0.7548777, 0.5698403].map((stride) => 0.1 + 0.8 * fraction(i, stride));
    const [a, b, c] = [0, 1, 2].map((corner) => shape.POSITION.subarray(3 * corner));
    const target = [0, 1, 2].map((axis) => a[axis] + u * (b[axis] - a[axis]) + v * (c[axis] - a[axis]));
    return [[target[0], target[1], target[2] + (i % 2 ? 9 : -9)], target];
  });
  const { first, second } = await trace([shape], transform, rays);
  expect([first, second].map((distances) => distances.filter(Number.isFinite).length)).toEqual([2048, 0]);
});

test('the builder lays a node out as the shader does', async () => {
  const shader = await gpu.shader({
    name: 'layout',
    text: 'import package::meshes::bvh::bvhNodes; @compute @workgroup_size(1) fn main() { _ = bvhNodes[0]; }',
  });
  const offsets = shader.fieldsOf('BvhNode').map((field) => [field, shader.offsetOf('BvhNode', field) / 4]);
  expect(Object.fromEntries(offsets)).toEqual(NODE);
});
