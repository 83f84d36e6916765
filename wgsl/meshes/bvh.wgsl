// Finds the nearest triangle through a bounding volume hierarchy with four children to a node. A stack would not fit
// in registers, so a ray keeps a trail of four bits a level, which mark the children that are left, and climbs back by
// the nodes' parents (Áfra and Szirmay-Kalos 2014).
import package::core::geometry::{Ray, reciprocal, transformRay};
import package::core::math::{FAR, maxOf};
import package::meshes::hit::MeshHit;
import package::meshes::records::{meshes, triangleAt};
import package::meshes::triangle::triangleDistance;

// The children's boxes lie on a lattice: for each axis, a byte for each child (Ylitie et al. 2017).
struct BvhNode {
  origin: vec3f,
  // For each axis a byte: the exponent of the lattice's step, as in a float.
  exponents: u32,
  low: vec3u,
  parent: u32,
  high: vec3u,
  children: vec4u,
}

var<storage, read> bvhNodes: array<BvhNode>;

// A child is a node, or else this flag, a count of triangles and the first of them.
const LEAF = 0x80000000u;
const COUNT_SHIFT = 27u;
const CHILD_BITS = vec4u(1u, 2u, 4u, 8u);
const ALL_CHILDREN = 15u;
// No dispatch may run long, even where thousands of triangles lie on top of each other.
const MOST_STEPS = 8192u;

fn bytesOf(word: u32) -> vec4f {
  return vec4f((vec4u(word) >> vec4u(0u, 8u, 16u, 24u)) & vec4u(255u));
}

// Where the ray enters each child's box; FAR if it does not before `tMax`.
fn childEntries(node: BvhNode, origin: vec3f, inverse: vec3f, tMax: f32) -> vec4f {
  let step = bitcast<vec3f>(((vec3u(node.exponents) >> vec3u(0u, 8u, 16u)) & vec3u(255u)) << vec3u(23u));
  let corner = node.origin - origin;
  // The boxes grow by more than rounding moves them, or moves a vertex in the triangle's test.
  let margin = 6e-7 * maxOf(abs(corner) + 256.0 * step) * abs(inverse);
  let nearBytes = select(node.low, node.high, inverse < vec3f(0.0));
  let farBytes = select(node.high, node.low, inverse < vec3f(0.0));
  let near = corner * inverse - margin;
  let far = corner * inverse + margin;
  let pace = step * inverse;
  let entries = max(
    max(near.x + pace.x * bytesOf(nearBytes.x), near.y + pace.y * bytesOf(nearBytes.y)),
    max(near.z + pace.z * bytesOf(nearBytes.z), vec4f(0.0)),
  );
  let exits = min(
    min(far.x + pace.x * bytesOf(farBytes.x), far.y + pace.y * bytesOf(farBytes.y)),
    min(far.z + pace.z * bytesOf(farBytes.z), vec4f(tMax)),
  );
  return select(vec4f(FAR), entries, entries <= exits);
}

fn bitsOf(children: vec4<bool>) -> u32 {
  return dot(vec4u(children), CHILD_BITS);
}

// `known`, unless this mesh is nearer.
fn intersectMesh(surface: u32, inWorld: Ray, known: MeshHit) -> MeshHit {
  let ray = transformRay(inWorld, meshes.list[surface].worldToMesh);
  let root = meshes.list[surface].nodes;
  let triangles = meshes.list[surface].triangles;
  let vertices = meshes.list[surface].vertices;
  let inverse = reciprocal(ray.direction);
  var nearest = known;
  var index = 0u;
  var left = ALL_CHILDREN;
  var trail = vec2u(0u);
  for (var steps = 0u; steps < MOST_STEPS; steps++) {
    let node = bvhNodes[root + index];
    let isLeft = (vec4u(left) & CHILD_BITS) != vec4u(0u);
    let entries = select(vec4f(FAR), childEntries(node, ray.origin, inverse, nearest.t), isLeft);
    left = bitsOf(entries < vec4f(FAR));
    let firsts = left & bitsOf(entries == vec4f(min(min(entries.x, entries.y), min(entries.z, entries.w))));
    let first = firsts & (0u - firsts);
    // 0 if the ray meets none.
    let child = dot(node.children, vec4u(vec4u(first) == CHILD_BITS));
    left ^= first;
    let descends = child != 0u && child < LEAF;
    trail = select(trail, vec2u((trail.x << 4u) | left, (trail.y << 4u) | (trail.x >> 28u)), descends);
    index = select(index, child, descends);
    left = select(left, ALL_CHILDREN, descends);
    // A node's index has no bits where a leaf has its count.
    var triangle = child & ((1u << COUNT_SHIFT) - 1u);
    for (let end = triangle + ((child & ~LEAF) >> COUNT_SHIFT); triangle < end; triangle++) {
      let t = triangleDistance(triangleAt(triangles, vertices, triangle).corners, ray);
      if (t < nearest.t) { nearest = MeshHit(t, surface, triangle); }
    }
    if ((left | trail.x | trail.y) == 0u) { break; }
    while (left == 0u) {
      index = bvhNodes[root + index].parent;
      left = trail.x & ALL_CHILDREN;
      trail = vec2u((trail.x >> 4u) | (trail.y << 28u), trail.y >> 4u);
    }
  }
  return nearest;
}

// Its `t` is `tMax` if none is nearer.
fn intersectMeshes(ray: Ray, tMax: f32) -> MeshHit {
  var nearest = MeshHit(tMax, 0u, 0u);
  for (var left = meshes.surfaces; left != 0u; left &= left - 1u) {
    nearest = intersectMesh(firstTrailingBit(left), ray, nearest);
  }
  return nearest;
}
