// Time to equal error beside Blender's Cycles, at the step rate that suits Cycles best. docs/performance.md gives the
// method, and bench/cases.ts the arguments.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Gpu } from '../src/gpu/gpu.ts';
import { forEachCase, renderCase, type Case } from './cases.ts';
import { hasBlender, renderWithCycles } from './cycles/blender.ts';
import { plot, type Panel } from './cycles/plot.ts';
import {
  curveOf,
  mean,
  meanOver,
  median,
  relativeBias,
  relativeSpread,
  rounded,
  secondsToReach,
  varianceAt,
  type Point,
  type Trial,
} from './error.ts';

const SEEDS = [1, 2, 3];
/** The first is Blender's default. */
const STEP_RATES = [1, 2, 4, 8, 16];
/** The goal is the noise that Cycles has at this many samples, with its default step. */
const GOAL_SAMPLES = 64;
/** Cycles renders fewer where a picture would take longer than this, and its noise is scaled. */
const MOST_CYCLES_SECONDS = 6;
const MOST_SAMPLES = 1024;
/** Each half of the converged picture has this many times the samples of any that it judges. */
const CONVERGED_FACTOR = 4;

/** Figures that do not depend on the adapter's speed, and the GPU's own timing where it has a clock. */
async function workOf(gpu: Gpu, scene: Case, trials: Trial[]) {
  const [{ samples, pixels }] = trials;
  const profile: Record<string, number> = (gpu.profile = {});
  await renderCase(gpu, scene, { samples: 1 });
  for (const name of Object.keys(profile)) profile[name] = 0;
  await renderCase(gpu, scene, { samples });
  gpu.profile = undefined;
  const paths = (pixels.length / 4) * samples;
  return {
    'variance per path': rounded(samples * meanOver(pixels, (i) => varianceAt(trials, i))),
    'look-ups per path': rounded(profile.lookups / paths),
    'k paths/s': rounded(paths / trials[0].seconds / 1e3),
    ...(profile.gpuSeconds > 0 && { 'k paths/s by timestamps': rounded(paths / profile.gpuSeconds / 1e3) }),
  };
}

function sweepCycles(scene: Case, scratch: string) {
  const [pilot] = renderWithCycles(scene, [{ samples: 2, seed: 0, stepRate: 1 }], scratch).trials;
  const affordable = 2 ** Math.floor(Math.log2((pilot.samples * MOST_CYCLES_SECONDS) / Math.max(pilot.seconds, 1e-3)));
  const samples = Math.min(Math.max(affordable, 8), GOAL_SAMPLES);
  const renders = STEP_RATES.flatMap((stepRate) => SEEDS.map((seed) => ({ samples, seed, stepRate })));
  const { version, trials } = renderWithCycles(scene, renders, scratch);
  const byRate = STEP_RATES.map((stepRate) => trials.filter((_, i) => renders[i].stepRate === stepRate));
  return { version, byRate };
}

/** Cycles' error is its bias, which stays, and its noise, which falls as one over the samples. */
function cyclesModel(trials: Trial[], halves: Float32Array[]) {
  const [{ samples }] = trials;
  const perSample = median(trials.map(({ seconds }) => seconds)) / samples;
  const [bias, noise] = [Math.max(relativeBias(trials, halves), 0), samples * relativeSpread(trials, halves[0])];
  return {
    trials,
    bias,
    noise,
    secondsTo: (error: number) => (error > bias ? (perSample * noise) / (error - bias) : Infinity),
    curve: [4, 16, 64, 256].map((n): Point => ({ samples: n, seconds: perSample * n, error: bias + noise / n })),
  };
}

async function compare(gpu: Gpu, scene: Case, withCycles: boolean, scratch: string) {
  const rough = (await renderCase(gpu, scene, { samples: 16 })).pixels;
  const peer = withCycles ? sweepCycles(scene, scratch) : undefined;
  const usual = peer?.byRate[0];
  const goalBy = (reference: Float32Array) =>
    usual ? (relativeSpread(usual, reference) * usual[0].samples) / GOAL_SAMPLES : Infinity;
  const trials: Trial[] = [];
  for (let samples = 4; samples <= MOST_SAMPLES; samples *= 2) {
    for (const seed of SEEDS) trials.push(await renderCase(gpu, scene, { samples, seed }));
    if (samples >= 16 && relativeSpread(trials.slice(-SEEDS.length), rough) < goalBy(rough)) break;
  }
  const best = trials.slice(-SEEDS.length);
  const half = async (seed: number) =>
    (await renderCase(gpu, scene, { samples: CONVERGED_FACTOR * best[0].samples, seed })).pixels;
  const halves = [await half(10), await half(11)];
  const ours = curveOf(trials, (own) => relativeSpread(own, halves[0]));
  const figures = await workOf(gpu, scene, best);
  if (!peer) return { figures, curves: { Tyndall: ours } };

  const goal = goalBy(halves[0]);
  const models = peer.byRate.map((own) => cyclesModel(own, halves));
  const level = (pixels: Float32Array) => meanOver(pixels, (i) => pixels[i]);
  const rows = models.map(({ trials, bias, secondsTo }, i) => ({
    'step rate': STEP_RATES[i],
    seconds: rounded(secondsTo(goal)),
    'bias ÷ goal': rounded(bias / goal),
    'mean ÷ ours': rounded(mean(trials.map(({ pixels }) => level(pixels))) / mean(halves.map(level))),
    'variance per path': rounded(trials[0].samples * meanOver(rough, (at) => varianceAt(trials, at))),
  }));
  console.table(rows);
  const quickest = rows.reduce((a, b) => (b.seconds < a.seconds ? b : a));
  const beside = {
    [`times sooner than Cycles ${peer.version} at its best`]: rounded(quickest.seconds / secondsToReach(ours, goal)),
    'its step rate': quickest['step rate'],
    'the goal': rounded(goal),
  };
  const curves = { Tyndall: ours, [`Cycles ${peer.version}`]: models[rows.indexOf(quickest)].curve };
  return { figures: { ...beside, ...figures }, curves };
}

export async function run(args: string[]): Promise<void> {
  const withCycles = hasBlender();
  if (!withCycles) console.log('Skipped the comparison with Cycles: there is no "blender" on the PATH.');
  const panels: Panel[] = [];
  await forEachCase(args, async (gpu, scene, scratch) => {
    // Cycles has no transfer functions and no surfaces at gradients.
    const { figures, curves } = await compare(gpu, scene, withCycles && scene.kind !== 'scan', scratch);
    console.table(figures);
    panels.push({ title: scene.title, curves });
  });
  const folder = join(import.meta.dirname, 'results');
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'error-against-time.svg'), plot(panels));
  console.log('The plot is in bench/results/error-against-time.svg');
}
