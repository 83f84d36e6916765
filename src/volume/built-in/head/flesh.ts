import { ellipsoid, rod } from '../solid.ts';
import { curve, Symmetric } from './half.ts';
import { VAULT_BOX } from './skeleton.ts';

function addFeatures(skin: Symmetric): void {
  skin.carve(ellipsoid([29, 99, 18], [19, 13, 11]), 10); // Eye socket
  skin.add(ellipsoid([31, 75, 16], [16, 14, 11.5]), 4); // Closed lid
  skin.carve(curve([18, 86, 13, 0.3], [26, 90.3, 10, 0.9], [37, 89.3, 10, 0.9], [46, 81.5, 14, 0.3]), 1.5);
  skin.add(rod([0, 89, 25], [0, 108, -10], 5, 7), 8); // Nose
  skin.add(ellipsoid([0, 97, -8], [10, 11, 14]), 5);
  skin.addPair(ellipsoid([10, 96, -15], [7, 10, 7]), 4);
  skin.add(curve([0, 97, -44, 4], [7, 97.5, -43, 4.4], [17, 92, -46, 3], [24, 85, -47.5, 2]), 4); // Lips
  skin.add(curve([0, 95.5, -53, 5], [9, 94.5, -53, 4.6], [22, 85, -49, 2]), 3);
  skin.carve(curve([0, 101, -48.5, 1.2], [9, 100, -48, 1.2], [19, 93.5, -48.5, 1], [26, 86.5, -47, 0.6]), 1.5);

  skin.add(ellipsoid([73, -8, 3], [4, 14, 25]), 3); // Ear
  skin.add(
    curve(
      [74, 5, 12, 2.2],
      [79, 1, 29, 2.6],
      [84, -17, 30, 2.6],
      [85, -25, 8, 2.4],
      [79, -13, -14, 2.8],
      [74, -3, -21, 4.5],
    ),
    4,
  );
  skin.add(curve([77, -6, 20, 2], [81, -16, 13, 2.4], [78, -9, -9, 2.2]), 3);
  skin.carve(ellipsoid([79, -3, 0], [8, 6, 8]), 3);
}

export function modelSkin(resolution: number, vault: Symmetric): Symmetric {
  const skin = new Symmetric(resolution, 18);
  skin.add({ box: VAULT_BOX, depthAt: (x, y, z) => vault.depthAt(x, y, z) + 6 });
  skin.add(ellipsoid([0, 38, -6], [66, 53, 66]), 12); // Face
  skin.addPair(curve([0, 82, 37, 9], [27, 80, 39, 9], [47, 68, 32, 9]), 10); // Brow
  skin.add(rod([45, 62, -8], [56, 26, -3], 17, 13), 12); // Cheek
  skin.add(ellipsoid([0, 48, -48], [49, 44, 40]), 12);
  skin.add(curve([0, 80, -82, 14], [16, 76, -82, 14], [34, 51, -73, 14], [45, 20, -59, 14], [50, 15, -20, 14]), 12); // Jaw
  skin.add(ellipsoid([0, 76, -40], [29, 21, 28]), 8);
  skin.add(rod([0, -14, -20], [0, -6, -170], 52), 16); // Neck
  skin.add(rod([0, 42, -72], [0, 22, -130], 20, 22), 14);
  skin.add(rod([44, -12, -24], [18, 30, -150], 13, 12), 12);
  addFeatures(skin);
  return skin;
}

export function modelAirways(resolution: number): Symmetric {
  const air = new Symmetric(resolution, 4);
  air.add(curve([7, 102, -23, 2.5], [5, 92, -11, 3], [6, 60, -11, 4.5], [4, 32, -18, 5]));
  air.add(curve([0, 30, -20, 7], [0, 24, -60, 7], [0, 27, -100, 6], [0, 24, -150, 8]), 3);
  air.add(ellipsoid([24, 62, -13], [9, 12, 9])); // Sinuses
  air.add(ellipsoid([8, 82, 42], [7, 2.5, 6]));
  air.add(rod([80, -2, 0], [50, 1, -2], 3, 2));
  return air;
}

export function modelVentricles(resolution: number): Symmetric {
  const fluid = new Symmetric(resolution, 4);
  fluid.add(
    curve([12, 36, 48, 4], [6, 20, 60, 5.5], [9, -10, 64, 5], [22, -32, 50, 6], [29, -14, 30, 3], [31, 10, 20, 2]),
  );
  fluid.add(rod([22, -32, 50], [20, -54, 44], 5, 1.5), 3);
  fluid.add(ellipsoid([0, 6, 40], [2, 13, 9]), 2);
  fluid.add(curve([0, -4, 36, 1.2], [0, -16, 22, 1.5], [0, -24, 6, 5], [0, -20, -10, 1]), 2);
  return fluid;
}
