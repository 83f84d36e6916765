// A CT scan of nobody, with contrast in the vessels: Hounsfield units in RAS millimetres.
import { breather } from '../../../base/breathe.ts';
import { product } from '../../../base/vector.ts';
import type { DenseGrid, Volume } from '../../grid.ts';
import { curlNoise, type Flow } from '../flow.ts';
import type { BuiltInOptions } from '../index.ts';
import { latticeOver, latticeToWorld } from '../lattice.ts';
import { ease, mix, norm } from '../ramps.ts';
import { Random } from '../random.ts';
import { unite } from '../solid.ts';
import { modelAirways, modelSkin, modelVentricles } from './flesh.ts';
import { HEAD_BOX } from './half.ts';
import { modelBone, modelTeeth, modelVault } from './skeleton.ts';
import { modelVessels } from './vessels.ts';

const HOUNSFIELD = {
  air: -1000,
  fat: -90,
  fluid: 6,
  whiteMatter: 27,
  greyMatter: 40,
  muscle: 55,
  skin: 70,
  vessel: 330,
  marrow: 750,
  bone: 1300,
  tooth: 2400,
};

const SKULL_THICKNESS = 6;

/** How deep a point lies in the brain, given how deep it lies in the skull's cavity. */
function brainDepth(noise: Flow, x: number, y: number, z: number, inCavity: number): number {
  // Furrows follow the zeros of a smooth noise, and close up further in.
  const furrow = 6 * Math.abs(noise.at(0.19 * x, 0.19 * y, 0.19 * z).x) - 0.9 + 7 * ease(12, 30, inCavity);
  const midline = Math.abs(x) - 1.3 + 8 * ease(42, 30, norm(0.8 * y, z - 32));
  return -unite(2.5 - inCavity, -Math.min(furrow, midline), 4);
}

function phantom(seed: number, resolution: number, blur: number): (x: number, y: number, z: number) => number {
  const random = new Random(seed);
  const noise = curlNoise(random.fork());
  // Distances interpolate well, so smooth bodies need fewer voxels than the scan has.
  const [coarse, fine] = [0.55, 0.85].map((share) => Math.max(40, share * Math.min(resolution, 400)));
  const vault = modelVault(coarse);
  const [skin, bones, teeth] = [modelSkin(fine, vault), modelBone(fine, vault), modelTeeth(1.25 * fine)];
  const [airways, ventricles] = [modelAirways(coarse), modelVentricles(coarse)];
  const vessels = modelVessels(fine, vault, random);
  const inside = (depth: number) => ease(-blur, blur, depth);

  return (x, y, z) => {
    let underSkin = skin.depthAt(x, y, z);
    if (underSkin < -blur - 3) return HOUNSFIELD.air;
    let inBone = bones.depthAt(x, y, z);
    underSkin = unite(underSkin, inBone + 2.5, 2);
    let value = mix(HOUNSFIELD.skin, HOUNSFIELD.fat, inside(underSkin - 2));
    value = mix(value, HOUNSFIELD.muscle, inside(Math.max(underSkin - 8, inBone + 1.5)));
    if (y > 55) value = mix(value, HOUNSFIELD.fluid, inside(11.5 - norm(Math.abs(x) - 31, y - 73, z - 16)));

    // The cavity keeps clear of the orbits and the temples, which are carved out of the braincase.
    const inCavity = inBone > 0 ? Math.min(vault.depthAt(x, y, z) - SKULL_THICKNESS, inBone - 3) : -SKULL_THICKNESS;
    if (inCavity > -blur) {
      const inBrain = Math.min(brainDepth(noise, x, y, z, inCavity), -ventricles.depthAt(x, y, z));
      const brain = mix(HOUNSFIELD.greyMatter, HOUNSFIELD.whiteMatter, inside(inBrain - 3));
      value = mix(value, mix(HOUNSFIELD.fluid, brain, inside(inBrain)), inside(inCavity));
    }
    value = mix(value, HOUNSFIELD.vessel, inside(vessels.depthAt(x, y, z)));
    inBone = Math.min(inBone, -inCavity);
    value = mix(value, mix(HOUNSFIELD.bone, HOUNSFIELD.marrow, inside(inBone - 2.5)), inside(inBone));
    if (y > 35 && z < -20) value = mix(value, HOUNSFIELD.tooth, inside(teeth.depthAt(x, y, z)));
    return mix(HOUNSFIELD.air, value, inside(Math.min(underSkin, -airways.depthAt(x, y, z))));
  };
}

export async function generate({ seed, resolution = 256 }: BuiltInOptions): Promise<Volume> {
  const lattice = latticeOver(HEAD_BOX, resolution);
  const { size, spacing, origin } = lattice;
  // A scanner blurs each edge over a voxel or two. Past 2 mm the models no longer know their distances.
  const valueAt = phantom(seed, resolution, Math.min(2, 1.3 * spacing));
  const values = new Int16Array(product(size));
  const breathe = breather();
  for (let z = 0, voxel = 0; z < size[2]; z++) {
    for (let y = 0; y < size[1]; y++)
      for (let x = 0; x < size[0]; x++)
        values[voxel++] = Math.round(
          valueAt(origin[0] + x * spacing, origin[1] + y * spacing, origin[2] + z * spacing),
        );
    await breathe();
  }
  const indexToWorld = latticeToWorld(lattice);
  const grid: DenseGrid = {
    layout: 'dense',
    name: 'head',
    kind: 'field',
    indexToWorld,
    size,
    values,
    slope: 1,
    intercept: 0,
  };
  return {
    format: 'built-in',
    grids: [grid],
    notes: [],
    timePoints: 1,
    anatomical: true,
    modality: 'CT',
    up: [0, 0, 1],
  };
}
