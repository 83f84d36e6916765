// From spectra to colours. Wavelengths are in nanometres.
import { dot, type Vec3 } from '../base/vector.ts';

/** The CIE 1931 2° observer, as fitted by Wyman, Sloan and Shirley 2013. */
export function observer(wavelength: number): Vec3 {
  const bump = (centre: number, below: number, above: number) =>
    Math.exp(-0.5 * ((wavelength - centre) * (wavelength < centre ? below : above)) ** 2);
  return [
    0.362 * bump(442, 0.0624, 0.0374) + 1.056 * bump(599.8, 0.0264, 0.0323) - 0.065 * bump(501.1, 0.049, 0.0382),
    0.821 * bump(568.8, 0.0213, 0.0247) + 0.286 * bump(530.9, 0.0613, 0.0322),
    1.217 * bump(437, 0.0845, 0.0278) + 0.681 * bump(459, 0.0385, 0.0725),
  ];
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
