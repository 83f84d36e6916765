// The self-check's steps: closed forms, then timing.
import type { LinearImage } from '../../base/image.ts';
import type { Renderer } from '../../render/renderer.ts';
import { renderStill, type StillOptions } from '../../render/still.ts';
import { CLOSED_FORMS, loadTestScene, TIMED_CLOUD, TIMED_SCAN, type ClosedForm, type TestScene } from './scenes.ts';

export interface Outcome {
  readonly passed: boolean;
  /** What was measured, or why it could not be. */
  readonly detail: string;
}

interface Progress {
  readonly signal?: AbortSignal;
  onProgress(fraction: number): void;
}

export interface Step {
  readonly name: string;
  run(renderer: Renderer, progress: Progress): Promise<Outcome>;
}

const MAX_READ_BACKS = 200;
const [SMALLEST_SIDE, LARGEST_SIDE] = [64, 512];

const rounded = (value: number): string => Number(value.toPrecision(3)).toLocaleString('en-US');

function meanColour({ width, height, pixels }: LinearImage): number[] {
  const sums = [0, 0, 0, 0];
  pixels.forEach((value, i) => (sums[i % 4] += value));
  return sums.slice(0, 3).map((sum) => sum / (width * height));
}

function closedForm(form: ClosedForm): Step {
  const { name, expected, tolerance } = form;
  return {
    name,
    async run(renderer, progress) {
      const mean = meanColour((await renderStill(renderer, await loadTestScene(form), progress)).image);
      const error = Math.max(...mean.map((value, channel) => Math.abs(value / expected[channel] - 1)));
      // One NaN in the picture makes the error NaN, which fails.
      if (error <= tolerance) return { passed: true, detail: `${(100 * error).toFixed(1)}% error` };
      const [got, wanted] = [mean, expected].map((colour) => colour.map((value) => value.toFixed(3)).join(' '));
      return { passed: false, detail: `the mean RGB is ${got}, but must be within ${100 * tolerance}% of ${wanted}` };
    },
  };
}

/** The median time for which an idle GPU keeps the CPU waiting for four bytes. */
function readBackWait(seconds: number): Step {
  return {
    name: 'Read-back wait',
    async run({ gpu }, { signal }) {
      const buffer = gpu.storage('self-check', 4);
      const waits: number[] = [];
      try {
        await gpu.read(buffer);
        const end = performance.now() + 1000 * seconds;
        do {
          const start = performance.now();
          await gpu.read(buffer);
          waits.push(performance.now() - start);
        } while (waits.length < MAX_READ_BACKS && performance.now() < end && !signal?.aborted);
      } finally {
        buffer.destroy();
      }
      return { passed: true, detail: `${waits.sort((a, b) => a - b)[waits.length >> 1].toFixed(1)} ms` };
    },
  };
}

function speed(timed: TestScene, unit: string, seconds: number): Step {
  return {
    name: timed.name,
    async run(renderer, progress) {
      const { scene, assets } = await loadTestScene(timed);
      const clock = () => performance.now() / 1000 - renderer.gpu.counters.loadSeconds;
      const time = async (side: number, options: StillOptions) => {
        const [render, start] = [{ ...scene.render, width: side, height: side }, clock()];
        const still = await renderStill(renderer, { scene: { ...scene, render }, assets }, options);
        return { ...still, elapsed: clock() - start };
      };
      const once = { samples: 1, signal: progress.signal };
      let side = SMALLEST_SIDE;
      // Some drivers compile a shader only when it first runs.
      await time(side, once);
      // A large GPU needs many pixels to be busy, and a slow one must finish samples in time. A path costs the same.
      while (side < LARGEST_SIDE && (await time(side, once)).elapsed < seconds / 16) side *= 2;
      const { image, samples, elapsed } = await time(side, { ...progress, seconds });
      const rate = (samples * side * side) / elapsed;
      if (!meanColour(image).every((value) => value > 0 && value < Infinity))
        return { passed: false, detail: 'the picture is black, or not finite' };
      return { passed: true, detail: `${rate < 1e6 ? rounded(rate) : `${rounded(rate / 1e6)} million`} ${unit}/s` };
    },
  };
}

/** The timing takes about `seconds` in all. */
export const selfCheckSteps = (seconds: number): Step[] => [
  ...CLOSED_FORMS.map(closedForm),
  readBackWait(0.1 * seconds),
  speed(TIMED_CLOUD, 'paths', 0.6 * seconds),
  speed(TIMED_SCAN, 'rays', 0.3 * seconds),
];
