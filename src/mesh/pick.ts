import { dot, type Vec3 } from '../base/vector.ts';
import { positionsOf, RECORD_WORDS, type Mesh } from './mesh.ts';

/** Along one ray in the mesh's own space, by trying every triangle. Infinity if it misses. */
export function distanceToMesh({ vertices, triangles }: Mesh, origin: Vec3, direction: Vec3): number {
  const positions = positionsOf(vertices);
  const corner = (at: number): Vec3 => {
    const first = RECORD_WORDS * triangles[at];
    return [positions[first] - origin[0], positions[first + 1] - origin[1], positions[first + 2] - origin[2]];
  };
  const triple = (a: Vec3, b: Vec3, c: Vec3) =>
    dot(a, [b[1] * c[2] - b[2] * c[1], b[2] * c[0] - b[0] * c[2], b[0] * c[1] - b[1] * c[0]]);
  let nearest = Infinity;
  for (let at = 0; at < triangles.length; at += RECORD_WORDS) {
    const [a, b, c] = [corner(at), corner(at + 1), corner(at + 2)];
    const [u, v, w] = [triple(direction, b, c), triple(direction, c, a), triple(direction, a, b)];
    if (Math.min(u, v, w) < 0 && Math.max(u, v, w) > 0) continue;
    const distance = triple(a, b, c) / (u + v + w);
    if (distance > 0 && distance < nearest) nearest = distance;
  }
  return nearest;
}
