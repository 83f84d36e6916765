// A CT scan of nobody, with contrast in the vessels: Hounsfield units in RAS millimetres.
import { periodicYield } from '../../../base/yield.ts';
import { product } from '../../../base/vector.ts';
import type { DenseGrid, Volume } from '../../grid.ts';
import { curlNoise, type Flow } from '../flow.ts';
import { latticeOver, latticeToWorld } from '../lattice.ts';
import { ease, mix, norm } from '../ramps.ts';
import { Random } from '../random.ts';
import { unite } from '../solid.ts';
import { modelAirways, modelSkin, modelVentricles } from './flesh.ts';
import { HEAD_BOX, type Symmetric } from './half.ts';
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
  vessel: 380,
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

/** The tissues, which are the same on both sides. */
function tissues(noise: Flow, vault: Symmetric, resolution: number, blur: number) {
  // Distances interpolate well, so smooth bodies need fewer voxels than the scan has.
  const [coarse, fine] = [0.5 * resolution, 0.8 * resolution];
  const [skin, bones, teeth] = [modelSkin(0.65 * resolution, vault), modelBone(fine, vault), modelTeeth(resolution)];
  const [airways, ventricles] = [modelAirways(coarse), modelVentricles(coarse)];
  const inside = (depth: number) => ease(-blur, blur, depth);

  return (x: number, y: number, z: number): number => {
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
    inBone = Math.min(inBone, -inCavity);
    value = mix(value, mix(HOUNSFIELD.bone, HOUNSFIELD.marrow, inside(inBone - 2.5)), inside(inBone));
    if (y > 35 && z < -20) value = mix(value, HOUNSFIELD.tooth, inside(teeth.depthAt(x, y, z)));
    return mix(HOUNSFIELD.air, value, inside(Math.min(underSkin, -airways.depthAt(x, y, z))));
  };
}

export async function generate({ seed, resolution = 256 }: { seed: number; resolution?: number }): Promise<Volume> {
  const lattice = latticeOver(HEAD_BOX, resolution);
  const { size, spacing, origin } = lattice;
  // A scanner blurs each edge over a voxel or two. Past 2 mm the models no longer know their distances.
  const blur = Math.min(2, 1.55 * spacing);
  const [random, detail] = [new Random(seed), Math.max(80, Math.min(resolution, 400))];
  const vault = modelVault(0.4 * detail);
  const tissueAt = tissues(curlNoise(random.split()), vault, detail, blur);
  const vessels = modelVessels(0.85 * detail, vault, random);
  const withVessels = (tissue: number, x: number, y: number, z: number) =>
    tissue > HOUNSFIELD.air && tissue < HOUNSFIELD.vessel
      ? mix(tissue, HOUNSFIELD.vessel, ease(-blur, blur / 3, vessels.depthAt(x, y, z)))
      : tissue;

  const values = new Int16Array(product(size));
  const yieldIfDue = periodicYield();
  for (let k = 0; k < size[2]; k++) {
    for (let j = 0; j < size[1]; j++) {
      const [y, z, row] = [origin[1] + j * spacing, origin[2] + k * spacing, size[0] * (j + size[1] * k)];
      for (let left = 0, right = size[0] - 1; left <= right; left++, right--) {
        const x = origin[0] + right * spacing;
        const tissue = tissueAt(x, y, z);
        values[row + left] = Math.round(withVessels(tissue, -x, y, z));
        values[row + right] = Math.round(withVessels(tissue, x, y, z));
      }
    }
    await yieldIfDue();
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
    lengthUnit: 'mm',
    modality: 'CT',
    up: [0, 0, 1],
  };
}
