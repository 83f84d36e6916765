import type { Vec3 } from '../../base/vector.ts';

/** A seeded stream of random numbers that is the same on every machine. */
export class Random {
  private state: number;

  constructor(seed: number) {
    this.state = Math.imul(seed ^ Math.floor(seed / 2 ** 32), 0x2c1b3c6d);
  }

  /** In [0, 1): a Weyl sequence through an integer hash. */
  next(): number {
    let bits = (this.state = (this.state + 0x9e3779b9) | 0);
    bits = Math.imul(bits ^ (bits >>> 16), 0x21f0aaad);
    bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
    return ((bits ^ (bits >>> 15)) >>> 0) / 2 ** 32;
  }

  between(low: number, high: number): number {
    return low + (high - low) * this.next();
  }

  direction(): Vec3 {
    const [y, angle] = [this.between(-1, 1), this.between(0, 2 * Math.PI)];
    const radius = Math.sqrt(1 - y * y);
    return [radius * Math.cos(angle), y, radius * Math.sin(angle)];
  }

  /** A stream of its own: how much is drawn from it does not change this one. */
  split(): Random {
    return new Random(this.next() * 2 ** 32);
  }
}
