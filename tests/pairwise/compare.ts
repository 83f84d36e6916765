// The fast integrator against the reference, on scenes in which every two features meet. TYNDALL_SEED picks others.
import { expect, test, vi } from 'vitest';
import { FEATURES } from '../../src/gpu/features.ts';
import { Gpu } from '../../src/gpu/gpu.ts';
import { expectSamePicture, marginsOf, measure } from '../physical/scenes.ts';
import { coveringSets } from './covering.ts';
import { canMeet, FILES, RECIPES, sceneWith, withNeeds } from './recipes.ts';

const seed = Number(process.env.TYNDALL_SEED ?? 1);

/** Names with commas between them, for a quicker run. */
const leftOut = process.env.TYNDALL_WITHOUT?.split(',') ?? [];
const paired = Object.keys(RECIPES).filter((name) => !leftOut.includes(name));

export const FEATURE_SETS = coveringSets(paired, { closure: withNeeds, isAllowed: canMeet, seed });

/** Of the mean: what four standard errors must come down to. */
const SHARPNESS = 0.04;
const [FIRST_SAMPLES, MOST_SAMPLES] = [24, 1024];

export function compareIntegrators(sets) {
  test.each(sets.map((names) => [names.join(', '), names]))('the integrators agree on %s', async (_, names) => {
    const scene = sceneWith(names);
    const by = (integrator, samples) =>
      measure({ ...scene, render: { ...scene.render, width: 24, height: 24, seed, integrator, samples } }, FILES);
    const kernel = vi.spyOn(Gpu.prototype, 'kernel');
    let [fast, reference] = [await by('fast', FIRST_SAMPLES), await by('reference', 2 * FIRST_SAMPLES)];
    const [, { conditions }] = kernel.mock.calls.find(([source]) => source === 'integrators/lanes');
    kernel.mockRestore();
    expect(
      names.filter((name) => name in FEATURES && !conditions[name]),
      'not compiled in',
    ).toEqual([]);

    const excess = () => Math.max(...marginsOf(fast, reference).map((margin, c) => margin / fast.mean[c])) / SHARPNESS;
    for (let samples = FIRST_SAMPLES; samples < MOST_SAMPLES && excess() >= 1;) {
      samples = Math.min(Math.ceil(1.3 * samples * excess() ** 2), MOST_SAMPLES);
      [fast, reference] = [await by('fast', samples), await by('reference', 2 * samples)];
    }
    expectSamePicture(fast, reference, SHARPNESS);
  });
}
