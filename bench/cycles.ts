// Time to equal error beside Blender's Cycles. Each argument is a kind of scene, a volume file (rendered as a cloud),
// or KIND=FILE; with none, every kind runs on a built-in volume. docs/performance.md gives the method.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { openNodeGpu } from '../src/node/adapter.ts';
import type { Gpu } from '../src/gpu/gpu.ts';
import { Renderer } from '../src/render/renderer.ts';
import { hasBlender, renderWithCycles } from './cycles/blender.ts';
import { KINDS, makeCase, SIZE, type Case, type Kind } from './cycles/cases.ts';
import {
  curveOf,
  meanOver,
  relativeMse,
  relativeSpread,
  rounded,
  secondsToReach,
  varianceAt,
  type Trial,
} from './error.ts';
import { plot, type Panel } from './cycles/plot.ts';
import { timedRender } from './timed-render.ts';

const SEEDS = [1, 2, 3, 4, 5];
const CYCLES_SAMPLES = [4, 16, 64];
const MIN_SAMPLES = 4;
const MAX_SAMPLES = 1024;
/** The converged image has this many times the samples of any that it judges. Its own noise counts against Tyndall. */
const CONVERGED_FACTOR = 16;

/** From a new renderer, so that nothing precomputed is left from the last render. */
async function renderWithTyndall(gpu: Gpu, { scene, assets }: Case, samples: number, seed: number): Promise<Trial> {
  const renderer = new Renderer(gpu, { isBatch: true });
  const timed = await timedRender(renderer, {
    assets,
    scene: { ...scene, render: { ...scene.render, samples, seed } },
  });
  await renderer.dispose();
  return { samples, ...timed };
}

/** Figures that do not depend on the adapter's speed, and the GPU's own timing where it has a clock. */
async function workOf(gpu: Gpu, scene: Case, trials: Trial[]) {
  const [{ samples, pixels }] = trials;
  const profile: Record<string, number> = (gpu.profile = {});
  await renderWithTyndall(gpu, scene, 1, 0);
  for (const name of Object.keys(profile)) profile[name] = 0;
  await renderWithTyndall(gpu, scene, samples, 0);
  gpu.profile = undefined;
  const paths = SIZE.width * SIZE.height * samples;
  return {
    'variance per path': rounded(samples * meanOver(pixels, (i) => varianceAt(trials, i))),
    'look-ups per path': rounded(profile.lookups / paths),
    'lanes with a path, %': rounded((100 * profile.roundsTaken) / profile.roundsOffered),
    'of those, stepping, %': rounded((100 * profile.steps) / profile.stepsOffered),
    'k paths/s': rounded(paths / trials[0].seconds / 1e3),
    ...(profile.gpuSeconds > 0 && { 'k paths/s by timestamps': rounded(paths / profile.gpuSeconds / 1e3) }),
  };
}

async function compare(gpu: Gpu, scene: Case, withCycles: boolean, scratch: string) {
  const rough = await renderWithTyndall(gpu, scene, 16, 0);
  const peer = withCycles ? renderWithCycles(scene, CYCLES_SAMPLES, SEEDS, scratch) : undefined;
  const peersBest = peer?.trials.slice(-SEEDS.length);
  const trials: Trial[] = [];
  for (let samples = MIN_SAMPLES; samples <= MAX_SAMPLES; samples *= 2) {
    for (const seed of SEEDS) trials.push(await renderWithTyndall(gpu, scene, samples, seed));
    const spread = relativeSpread(trials.slice(-SEEDS.length), rough.pixels);
    if (samples >= 16 && (peersBest ? spread < relativeSpread(peersBest, rough.pixels) : samples >= 32)) break;
  }
  const best = trials.slice(-SEEDS.length);
  const converged = (await renderWithTyndall(gpu, scene, CONVERGED_FACTOR * best[0].samples, 0)).pixels;
  const ours = curveOf(trials, (own) => relativeMse(own, converged));
  const [last] = ours.slice(-1);
  const figures = { 'MSE × seconds': rounded(last.error * last.seconds), ...(await workOf(gpu, scene, best)) };
  if (!peer || !peersBest) return { figures, curves: { Tyndall: ours } };

  // Cycles marches in steps and converges to a slightly different picture. That difference is not held against it.
  const theirs = curveOf(peer.trials, (own) => Math.min(relativeMse(own, converged), relativeSpread(own, converged)));
  const [goal] = theirs.slice(-1);
  const beside = {
    'times sooner to equal error': rounded(goal.seconds / secondsToReach(ours, goal.error)),
    'that error': rounded(goal.error),
    'Cycles: seconds': rounded(goal.seconds),
    'Cycles: MSE × seconds': rounded(goal.error * goal.seconds),
    'Cycles: variance per path': rounded(goal.samples * meanOver(converged, (i) => varianceAt(peersBest, i))),
    'Cycles: mean ÷ ours': rounded(
      meanOver(converged, (i) => peersBest[0].pixels[i]) / meanOver(converged, (i) => converged[i]),
    ),
  };
  return { figures: { ...beside, ...figures }, curves: { Tyndall: ours, [`Cycles ${peer.version}`]: theirs } };
}

function parseCase(argument: string): [Kind, string | undefined] {
  const kind = KINDS.find((name) => argument === name || argument.startsWith(`${name}=`));
  return kind ? [kind, argument.slice(kind.length + 1) || undefined] : ['cloud', argument];
}

export async function run(args: string[]): Promise<void> {
  const withCycles = hasBlender();
  if (!withCycles) console.log('Skipped the comparison with Cycles: there is no "blender" on the PATH.');
  const scratch = mkdtempSync(join(tmpdir(), 'tyndall-cycles-'));
  const opened = await openNodeGpu({ features: ['timestamp-query'] });
  const panels: Panel[] = [];
  try {
    for (const [kind, file] of (args.length > 0 ? args : KINDS).map(parseCase)) {
      const scene = await makeCase(kind, file, scratch);
      // Cycles has no transfer functions and no surfaces at gradients.
      const { figures, curves } = await compare(opened.gpu, scene, withCycles && kind !== 'scan', scratch);
      console.log(`${scene.title}, on ${opened.gpu.name}`);
      console.table(figures);
      panels.push({ title: scene.title, curves });
    }
  } finally {
    opened.close();
    rmSync(scratch, { recursive: true });
  }
  const folder = join(import.meta.dirname, 'results');
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'error-against-time.svg'), plot(panels));
  console.log('The plot is in bench/results/error-against-time.svg');
}
