import { eachAxis, type Vec3 } from '../base/vector.ts';

/** Coefficients per millimetre. Scattering is reduced by (1 − g), so it goes with an isotropic phase function. */
export interface Material {
  readonly scattering: Vec3;
  readonly absorption: Vec3;
  readonly ior: number;
}

/** These were measured with a g for each channel, which the similarity relation folds into the scattering. */
const drink = (scattering: Vec3, g: Vec3, absorption: Vec3): Material => ({
  scattering: eachAxis((channel) => scattering[channel] * (1 - g[channel])),
  absorption,
  ior: 1.33,
});

export const MATERIALS = {
  // Jensen, Marschner, Levoy and Hanrahan 2001.
  apple: { scattering: [2.29, 2.39, 1.97], absorption: [0.003, 0.0034, 0.046], ior: 1.3 },
  'chicken-1': { scattering: [0.15, 0.21, 0.38], absorption: [0.015, 0.077, 0.19], ior: 1.3 },
  'chicken-2': { scattering: [0.19, 0.25, 0.32], absorption: [0.018, 0.088, 0.2], ior: 1.3 },
  cream: { scattering: [7.38, 5.47, 3.15], absorption: [0.0002, 0.0028, 0.0163], ior: 1.3 },
  ketchup: { scattering: [0.18, 0.07, 0.03], absorption: [0.061, 0.97, 1.45], ior: 1.3 },
  marble: { scattering: [2.19, 2.62, 3.0], absorption: [0.0021, 0.0041, 0.0071], ior: 1.5 },
  potato: { scattering: [0.68, 0.7, 0.55], absorption: [0.0024, 0.009, 0.12], ior: 1.3 },
  'skim-milk': { scattering: [0.7, 1.22, 1.9], absorption: [0.0014, 0.0025, 0.0142], ior: 1.3 },
  'skin-1': { scattering: [0.74, 0.88, 1.01], absorption: [0.032, 0.17, 0.48], ior: 1.3 },
  'skin-2': { scattering: [1.09, 1.59, 1.79], absorption: [0.013, 0.07, 0.145], ior: 1.3 },
  spectralon: { scattering: [11.6, 20.4, 14.9], absorption: [0.0, 0.0, 0.0], ior: 1.3 },
  'whole-milk': { scattering: [2.55, 3.21, 3.77], absorption: [0.0011, 0.0024, 0.014], ior: 1.3 },
  // Narasimhan et al. 2006.
  'lowfat-milk': drink([13.1157, 15.4445, 17.9572], [0.932, 0.902, 0.859], [0.00287, 0.00575, 0.0115]),
  'reduced-milk': drink([13.7335, 15.6003, 17.8007], [0.819, 0.797, 0.746], [0.00256, 0.00511, 0.01278]),
  'regular-milk': drink([18.2052, 20.3826, 22.3698], [0.75, 0.714, 0.681], [0.00153, 0.0046, 0.01993]),
  espresso: drink([7.78262, 8.1305, 8.53875], [0.907, 0.896, 0.88], [4.79838, 6.57512, 8.84925]),
} satisfies Record<string, Material>;

export const MATERIAL_NAMES = Object.keys(MATERIALS) as (keyof typeof MATERIALS)[];
