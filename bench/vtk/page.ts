import { add, length, scale } from '../../src/base/vector.ts';
import type { Outcome, Trial, View } from './trial.ts';
import { withTyndall } from './with-tyndall.ts';
import { withVtk } from './with-vtk.ts';

declare global {
  interface Window {
    compare: typeof compare;
  }
}

const ARRAYS = { uint8: Uint8Array, int16: Int16Array, float32: Float32Array };

/** Near enough for the scan to fill the picture. */
function orbit({ size, spacing }: Trial, frame: number): View {
  const target = scale(add(size, [-1, -1, -1]), spacing / 2);
  const angle = 0.9 + 1.25 * frame;
  return {
    target,
    position: add(target, scale([Math.cos(angle), Math.sin(angle), 0.2], 1.3 * spacing * length(size))),
  };
}

/** The two take turns, so that whatever else the machine does slows both alike. */
async function compare(trial: Trial): Promise<Outcome[]> {
  const values = new ARRAYS[trial.type](await (await fetch('voxels')).arrayBuffer());
  const contenders = [await withTyndall(trial, values), withVtk(trial, values)];
  const times = contenders.map((): number[] => []);
  // The first frame uploads and compiles, and is not counted.
  for (let frame = trial.frames; frame >= 0; frame--)
    for (const [i, contender] of contenders.entries()) {
      const start = performance.now();
      await contender.draw(orbit(trial, frame));
      if (frame < trial.frames) times[i].push(performance.now() - start);
    }
  return Promise.all(contenders.map(async ({ read }, i) => ({ milliseconds: times[i], picture: await read() })));
}

window.compare = compare;
