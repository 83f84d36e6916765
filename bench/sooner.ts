// Time to equal error beside release 0.1.0, by turns. The arguments are as for bench/cycles.ts.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Gpu } from '../src/gpu/gpu.ts';
import { forEachCase, renderCase, type Case } from './cases.ts';
import { meanOver, median, relativeSpread, rounded, secondsToReach, varianceAt, type Trial } from './error.ts';
import { firstRelease } from './release.ts';

const SEEDS = [1, 2, 3, 4, 5];
/** The goal is the release's error at this many samples. */
const GOAL_SAMPLES = Number(process.env.SAMPLES ?? 64);

async function startRelease() {
  const folder = firstRelease();
  copyFileSync(join(import.meta.dirname, 'first-release/serve.js'), join(folder, 'bench/serve.js'));
  const child = fork('scripts/run.mjs', ['bench/serve.js'], { cwd: folder, serialization: 'advanced' });
  const failed = once(child, 'exit').then(() => Promise.reject(new Error('release 0.1.0 has ended')));
  failed.catch(() => undefined);
  const reply = async () => ((await Promise.race([once(child, 'message'), failed])) as [Omit<Trial, 'samples'>])[0];
  await reply();
  return {
    render: async ({ draft }: Case, samples: number, seed: number): Promise<Trial> => {
      child.send({ ...draft, render: { ...draft.render, samples, seed } });
      return { samples, ...(await reply()) };
    },
    close: () => child.disconnect(),
  };
}

async function compare(gpu: Gpu, release: Awaited<ReturnType<typeof startRelease>>, scene: Case) {
  // These two compile the kernels, and the second says which counts of samples will be near the goal.
  const first = await release.render(scene, 4, 0);
  const pilots = [
    await renderCase(gpu, scene, { samples: 4, seed: 6 }),
    await renderCase(gpu, scene, { samples: 4, seed: 7 }),
  ];
  const others = [first, await release.render(scene, 4, 6)];
  const rough = first.pixels.map((_, i) => [...pilots, ...others].reduce((sum, { pixels }) => sum + pixels[i] / 4, 0));
  const needed = (GOAL_SAMPLES * relativeSpread(pilots, rough)) / relativeSpread(others, rough);
  const fewer = 2 ** Math.max(1, Math.floor(Math.log2(needed)));
  const [theirs, ...ours]: Trial[][] = [[], [], []];
  for (const seed of SEEDS) {
    theirs.push(await release.render(scene, GOAL_SAMPLES, seed));
    for (const [i, own] of ours.entries()) own.push(await renderCase(gpu, scene, { samples: fewer << i, seed }));
  }
  const all = [theirs, ...ours].flat();
  const total = all.reduce((sum, { samples }) => sum + samples, 0);
  const reference = rough.map((_, i) => all.reduce((sum, { pixels, samples }) => sum + pixels[i] * samples, 0) / total);
  const pointOf = (trials: Trial[]) => ({
    samples: trials[0].samples,
    seconds: median(trials.map(({ seconds }) => seconds)),
    error: relativeSpread(trials, reference),
  });
  const [goal, curve] = [pointOf(theirs), ours.map(pointOf)];
  const variance = (trials: Trial[]) => rounded(trials[0].samples * meanOver(reference, (i) => varianceAt(trials, i)));
  const meanOf = (trials: Trial[]) => trials.reduce((sum, { pixels }) => sum + meanOver(pixels, (i) => pixels[i]), 0);
  return {
    'times sooner to equal error': rounded(goal.seconds / secondsToReach(curve, goal.error)),
    '0.1.0: seconds': rounded(goal.seconds),
    'now: seconds': rounded(secondsToReach(curve, goal.error)),
    '0.1.0: variance per path': variance(theirs),
    'now: variance per path': variance(ours[1]),
    "mean ÷ 0.1.0's": Number((meanOf(ours[1]) / meanOf(theirs)).toFixed(4)),
  };
}

export async function run(args: string[]): Promise<void> {
  const release = await startRelease();
  try {
    await forEachCase(args, async (gpu, scene) => console.table(await compare(gpu, release, scene)));
  } finally {
    release.close();
  }
}
