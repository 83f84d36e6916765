// From spectra to colours. Wavelengths are in nanometres.
import { dot, type Vec3 } from '../base/vector.ts';

// The CIE 1931 2° observer at every 10 nm from 380. Gaussian fits of it turn dull red heat green.
const X_BAR = [
  0.001368, 0.004243, 0.01431, 0.04351, 0.13438, 0.2839, 0.34828, 0.3362, 0.2908, 0.19536, 0.09564, 0.03201, 0.0049,
  0.0093, 0.06327, 0.1655, 0.2904, 0.43345, 0.5945, 0.7621, 0.9163, 1.0263, 1.0622, 1.0026, 0.85445, 0.6424, 0.4479,
  0.2835, 0.1649, 0.0874, 0.04677, 0.0227, 0.011359, 0.00579, 0.002899, 0.00144, 0.00069, 0.000332, 0.000166, 0.000083,
  0.000042,
];
const Y_BAR = [
  0.000039, 0.00012, 0.000396, 0.00121, 0.004, 0.0116, 0.023, 0.038, 0.06, 0.09098, 0.13902, 0.20802, 0.323, 0.503,
  0.71, 0.862, 0.954, 0.99495, 0.995, 0.952, 0.87, 0.757, 0.631, 0.503, 0.381, 0.265, 0.175, 0.107, 0.061, 0.032, 0.017,
  0.00821, 0.004102, 0.002091, 0.001047, 0.00052, 0.000249, 0.00012, 0.00006, 0.00003, 0.000015,
];
const Z_BAR = [
  0.00645, 0.02005, 0.06785, 0.2074, 0.6456, 1.3856, 1.74706, 1.77211, 1.6692, 1.28764, 0.81295, 0.46518, 0.272, 0.1582,
  0.07825, 0.04216, 0.0203, 0.00875, 0.0039, 0.0021, 0.00165, 0.0011, 0.0008, 0.00034, 0.00019, 0.00005, 0.00002,
];

/** The tristimulus values of a spectrum that is given per nanometre. */
export function spectrumToXyz(spectrum: (wavelength: number) => number): Vec3 {
  const sum = (bar: number[]) => bar.reduce((total, weight, i) => total + 10 * weight * spectrum(380 + 10 * i), 0);
  return [sum(X_BAR), sum(Y_BAR), sum(Z_BAR)];
}

/** Linear Rec. 709. A colour outside its gamut gets a negative channel. */
export const xyzToRgb = (xyz: Vec3): Vec3 => [
  dot(xyz, [3.2409699, -1.5373832, -0.4986108]),
  dot(xyz, [-0.9692436, 1.8759675, 0.0415551]),
  dot(xyz, [0.0556301, -0.203977, 1.0569715]),
];

export const luminance = (rgb: Vec3): number => dot(rgb, [0.2126, 0.7152, 0.0722]);

/** Planck's law, in W / (m² sr nm). */
export function planck(wavelength: number, kelvin: number): number {
  return 1.191042972e20 / (wavelength ** 5 * Math.expm1(1.438776877e7 / (wavelength * kelvin)));
}
