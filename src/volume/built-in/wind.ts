// A wind along +x past a ball at the origin: the potential flow around a sphere, and eddies that travel with the wind
// and grow behind the ball.
import type { Flow } from './flow.ts';
import { ease, norm } from './ramps.ts';

/** In metres a second, and in metres. */
export const WIND_SPEED = 3;
const BALL_RADIUS = 0.36;
/** The distance that the wind covers in one step of `traceBack`. */
const STRIDE = 0.09;
const MOST_STEPS = 90;

/** A look-up leaves its result in x, y and z, and so allocates nothing. */
export class Wind {
  x = 0.5;
  y = 0.5;
  z = 0.5;

  constructor(private readonly noise: Flow) {}

  /** 0 on the ball, where no eddy may blow into it, and 1 far from it. */
  freedomAt(x: number, y: number, z: number): number {
    return ease(BALL_RADIUS, 1.6 * BALL_RADIUS, norm(x, y, z));
  }

  at(x: number, y: number, z: number, time: number): void {
    const squared = Math.max(x * x + y * y + z * z, BALL_RADIUS ** 2);
    const dipole = (0.5 * BALL_RADIUS ** 3) / (squared * Math.sqrt(squared));
    const radial = (-3 * dipole * x) / squared;
    const strength = this.freedomAt(x, y, z) * (0.055 + 0.145 * ease(-0.4, 0.5, x));
    const { noise } = this;
    noise.at(11 * (x - WIND_SPEED * time), 11 * y, 11 * z);
    // Behind the ball the air also spreads, since its eddies have slowed it.
    const spread = 0.3 * ease(0, 0.6, x) * ease(2.2, 0.8, x);
    this.x = WIND_SPEED * (1 + dipole + radial * x + strength * noise.x);
    this.y = WIND_SPEED * ((radial + spread) * y + strength * noise.y);
    this.z = WIND_SPEED * ((radial + spread) * z + strength * noise.z);
  }

  /** Follows the air back in midpoint steps to the plane x = `inlet`. Returns when it was there, and leaves where. */
  traceBack(x: number, y: number, z: number, time: number, inlet: number): number {
    for (let n = 0; n < MOST_STEPS && x > inlet + 1e-3; n++) {
      const step = Math.min(STRIDE, x - inlet) / WIND_SPEED;
      this.at(x, y, z, time);
      this.at(x - 0.5 * step * this.x, y - 0.5 * step * this.y, z - 0.5 * step * this.z, time - 0.5 * step);
      x -= step * this.x;
      y -= step * this.y;
      z -= step * this.z;
      time -= step;
    }
    [this.x, this.y, this.z] = [x, y, z];
    return time;
  }
}
