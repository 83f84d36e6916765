// One channel of a specimen, as a confocal microscope blurs and counts it. Lengths are in micrometres.
import { add, eachAxis, length, product, scale, subtract, type Vec3 } from '../../../base/vector.ts';
import type { Lattice } from '../lattice.ts';

/** The standard deviation of the microscope's blur, and the least that voxels can hold without aliasing. */
const BLUR = { micrometres: 0.17, voxels: 0.62 };
/** A detector of 12 bits. A brightness of 1 gives `unit` counts, and brighter spots approach `most`. */
const COUNTS = { unit: 1000, most: 4095 };

export class Stain {
  private readonly brightness: Float32Array;

  constructor(private readonly lattice: Lattice) {
    this.brightness = new Float32Array(product(lattice.size));
  }

  /** A tube through these points, of this brightness on its axis where the voxels are fine enough to resolve it. */
  filament(points: readonly Vec3[], brightness: number, radius = 0): void {
    const own = Math.hypot(radius, BLUR.micrometres);
    const sigma = Math.max(own, BLUR.voxels * this.lattice.spacing);
    for (let i = 1; i < points.length; i++) {
      const step = subtract(points[i], points[i - 1]);
      const count = Math.ceil(length(step) / (1.4 * sigma));
      const peak = (brightness * (own / sigma) ** 2 * length(step)) / (count * sigma * Math.sqrt(2 * Math.PI));
      for (let n = 0; n < count; n++) this.spot(add(points[i - 1], scale(step, (n + 0.5) / count)), sigma, peak);
    }
  }

  /** Adds a function of the position within `reach` of `centre`. */
  body(centre: Vec3, reach: Vec3, brightnessAt: (x: number, y: number, z: number) => number): void {
    const { size, spacing, origin } = this.lattice;
    const [first, last] = this.voxelsAround(centre, reach);
    for (let k = first[2]; k <= last[2]; k++)
      for (let j = first[1]; j <= last[1]; j++)
        for (let i = first[0], row = size[0] * (j + size[1] * k); i <= last[0]; i++)
          this.brightness[row + i] += brightnessAt(
            origin[0] + i * spacing,
            origin[1] + j * spacing,
            origin[2] + k * spacing,
          );
  }

  counts(): Uint16Array {
    const { brightness } = this;
    const counts = new Uint16Array(brightness.length);
    for (let i = 0; i < counts.length; i++)
      if (brightness[i] > 0) counts[i] = -COUNTS.most * Math.expm1((-brightness[i] * COUNTS.unit) / COUNTS.most);
    return counts;
  }

  private voxelsAround(centre: Vec3, reach: Vec3): [first: Vec3, last: Vec3] {
    const { size, spacing, origin } = this.lattice;
    const index = (axis: number, side: number) => (centre[axis] + side * reach[axis] - origin[axis]) / spacing;
    return [
      eachAxis((axis) => Math.max(0, Math.ceil(index(axis, -1)))),
      eachAxis((axis) => Math.min(size[axis] - 1, Math.floor(index(axis, 1)))),
    ];
  }

  private spot(centre: Vec3, sigma: number, peak: number): void {
    const { size, spacing, origin } = this.lattice;
    const [first, last] = this.voxelsAround(centre, [3 * sigma, 3 * sigma, 3 * sigma]);
    const [x, y, z] = [0, 1, 2].map((axis) => {
      const weights: number[] = [];
      for (let i = first[axis]; i <= last[axis]; i++)
        weights.push(Math.exp(-0.5 * ((origin[axis] + i * spacing - centre[axis]) / sigma) ** 2));
      return weights;
    });
    for (let k = 0; k < z.length; k++)
      for (let j = 0; j < y.length; j++) {
        const row = first[0] + size[0] * (first[1] + j + size[1] * (first[2] + k));
        for (let i = 0, weight = peak * z[k] * y[j]; i < x.length; i++) this.brightness[row + i] += weight * x[i];
      }
  }
}
