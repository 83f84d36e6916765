import type { Box, Vec3 } from '../../../base/vector.ts';
import { ellipsoid, rod } from '../solid.ts';
import { curve, Symmetric } from './half.ts';

export const VAULT_BOX: Box = { min: [0, -96, -34], max: [78, 96, 124] };

/** The outer surface of the braincase. */
export function modelVault(resolution: number): Symmetric {
  const vault = new Symmetric(resolution, 26);
  vault.add(ellipsoid([0, -4, 48], [69, 84, 67]));
  vault.add(ellipsoid([0, 36, 54], [53, 50, 48]), 14);
  vault.add(ellipsoid([0, -30, 4], [50, 44, 30]), 12);
  vault.add(ellipsoid([34, 16, 12], [25, 32, 22]), 10);
  return vault;
}

function addFace(bone: Symmetric): void {
  bone.add(ellipsoid([0, 58, 8], [44, 26, 34]), 8); // Behind the orbits
  bone.addPair(curve([4, 81, 37, 6], [26, 79, 39, 6], [44, 70, 34, 5], [51, 63, 22, 4]), 9); // Brow
  bone.add(curve([52, 64, 22, 4], [53, 64, 8, 4.5], [51, 63, -4, 8]), 4); // Outer rim
  bone.add(curve([51, 63, -5, 8], [38, 74, -6, 6], [20, 79, -2, 5]), 6); // Cheekbone
  bone.add(curve([53, 58, -6, 6], [63, 42, -4, 3.4], [64, 24, -1, 2.8], [58, 6, 2, 4]), 4); // Arch
  bone.add(ellipsoid([0, 63, -25], [28, 26, 21]), 7); // Upper jaw
  bone.add(curve([0, 85, -37, 5.5], [16, 83, -37, 5.5], [25, 66, -36, 6], [27, 44, -33, 6.5]), 6);
  bone.add(rod([0, 82, 27], [0, 91, 8], 5, 4.5), 7); // Bridge of the nose
  bone.addPair(rod([7, 83, 14], [12, 85, -14], 4), 5);

  bone.carve(ellipsoid([30, 76, 17], [17.5, 22, 15.5]), 4); // Orbit
  bone.carve(rod([34, 74, 13], [18, 42, 18], 13, 4), 3);
  bone.carve(rod([24, 76, 22], [18, 48, 19], 9, 4), 3);
  bone.carve(ellipsoid([61, 39, 12], [14, 19, 30]), 9); // Temple
  bone.add(curve([56, 54, -6, 4.5], [63, 42, -4, 3.4], [64, 24, -1, 2.8]), 2);
  bone.carve(ellipsoid([30, 88, -21], [10, 10, 9]), 6); // Hollow under the cheekbone
  bone.carve(rod([24, 84, -10], [22, 72, -8], 1.4), 1); // Nerve canal
  bone.carve(rod([0, 98, 3], [0, 56, 6], 4), 2); // Nasal opening
  bone.carve(rod([5.5, 98, -14], [6, 40, -13], 7), 5);
  bone.carve(rod([2.5, 98, -5], [4, 46, -3], 5.5), 3);
  bone.add(ellipsoid([0, 62, -7], [1.1, 21, 20]), 1); // Septum
  bone.add(rod([0, 84, -23], [0, 89, -23], 2.5, 1.2), 2);
  bone.carve(ellipsoid([0, 56, -45], [19, 23, 14]), 3); // Palate
}

function addJaw(bone: Symmetric): void {
  bone.add(curve([0, 82, -84, 6.5], [17, 79, -84, 6.5], [35, 52, -75, 5.5], [46, 20, -61, 4.5]));
  bone.add(curve([0, 81, -73, 5], [16, 78, -73, 5.5], [30, 56, -67, 6], [41, 30, -56, 5]), 5);
  bone.add(curve([0, 82, -64, 4.5], [14, 80, -64, 5], [24, 64, -62, 5.5], [30, 42, -57, 6]), 5);
  bone.add(ellipsoid([45, 26, -40], [4, 15, 25]), 6); // Ramus
  bone.add(curve([46, 18, -60, 4], [48, 15, -36, 3.6], [50, 12, -11, 4]), 4);
  bone.add(rod([45, 12, -9], [55, 13, -9], 4.2), 2); // Condyle
  bone.add(curve([37, 42, -56, 4], [44, 38, -36, 3.2], [47, 41, -14, 1.8]), 5); // Coronoid process
  bone.carve(rod([27, 76, -73], [22, 70, -73], 1.3), 1);
}

function addSpine(bone: Symmetric): void {
  for (let level = 0; level < 7; level++) {
    const z = -36 - 17 * level;
    const y = 2 + 5 * Math.sin(level / 2);
    const tip = level === 0 ? 28 : 35 + 1.6 * level;
    for (const end of [-3.2, 3.2]) bone.add(ellipsoid([0, y, z + end], [11 + 0.4 * level, 8.5, 3.6]), 3);
    bone.add(curve([8, y - 3, z, 3], [17, y - 13, z, 4.5], [9, y - 24, z - 2, 3], [0, y - 27, z - 3, 3.2]), 2);
    bone.add(rod([0, y - 27, z - 3], [0, y - tip, z - 8], 3.2, 3.6), 2);
    bone.add(rod([10, y - 2, z], [level === 0 ? 35 : 25, y - 3, z - 2], 3.2, 2.8), 2);
    bone.add(rod([18, y - 11, z + 4.5], [18, y - 14, z - 4.5], 4), 2);
  }
}

/** The braincase is solid here; the phantom hollows it out. */
export function modelBone(resolution: number, vault: Symmetric): Symmetric {
  const bone = new Symmetric(resolution, 10);
  bone.add({ box: VAULT_BOX, depthAt: (x, y, z) => vault.depthAt(x, y, z) });
  bone.add(rod([52, -14, 2], [51, -8, -20], 11, 4), 7); // Mastoid process
  bone.add(rod([0, 0, -20], [0, 34, 0], 10), 8); // Base
  addFace(bone);
  bone.carve(rod([72, 0, -1], [46, 1, -2], 4.5, 3), 2); // Ear canal
  addJaw(bone);
  addSpine(bone);
  bone.carve(rod([0, -12, -34], [0, -12, -8], 10), 2); // Foramen magnum
  return bone;
}

/** From the midline back: each upper tooth's place on the arch, and half its width. */
const TEETH = [
  [4.3, 88.5, 4],
  [11.6, 86, 3.3],
  [17.6, 81, 3.7],
  [21.4, 74, 3.6],
  [24, 67, 3.6],
  [26, 58.5, 4.9],
  [27.5, 48.5, 4.8],
];

export function modelTeeth(resolution: number): Symmetric {
  const teeth = new Symmetric(resolution, 3);
  TEETH.forEach(([x, y, half], number) => {
    const bite = -51 + 0.11 * (88 - y);
    for (const side of [1, -1]) {
      // The lower arch is a little smaller and sits behind the upper.
      const crown: Vec3 = side > 0 ? [x, y, bite + 4.2] : [0.92 * x, y - 2.6, bite - 4.6];
      const width = side > 0 ? half : 0.92 * half;
      const depth = number < 2 ? 2.5 : width;
      for (const rise of [-1.8, 1])
        teeth.add(
          ellipsoid([crown[0], crown[1], crown[2] + side * rise], [width * (0.94 - 0.06 * rise), depth, 3.4]),
          1,
        );
      teeth.add(rod(crown, [0.92 * crown[0], crown[1] - (number < 4 ? 5 : 0), bite + 19 * side], 0.68 * width, 1), 1);
    }
  });
  return teeth;
}
