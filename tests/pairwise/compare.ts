// The fast integrator against the reference, on scenes in which every two features meet. TYNDALL_SEED picks others.
import { expect, test, vi } from 'vitest';
import { FEATURES } from '../../src/gpu/features.ts';
import { Gpu } from '../../src/gpu/gpu.ts';
import { expectSamePicture, measure } from '../physical/scenes.ts';
import { coveringSets } from './covering.ts';
import { canMeet, FILES, RECIPES, sceneWith, withNeeds } from './recipes.ts';

const seed = Number(process.env.TYNDALL_SEED ?? 1);

export const FEATURE_SETS = coveringSets(Object.keys(RECIPES), { closure: withNeeds, isAllowed: canMeet, seed });

export function compareIntegrators(sets) {
  test.each(sets.map((names) => [names.join(', '), names]))('the integrators agree on %s', async (_, names) => {
    const scene = sceneWith(names);
    const by = (render) =>
      measure({ ...scene, render: { ...scene.render, width: 24, height: 24, seed, ...render } }, FILES);
    const kernel = vi.spyOn(Gpu.prototype, 'kernel');
    const t0 = process.cpuUsage();
    const fast = await by({ samples: 64 });
    const t1 = process.cpuUsage(t0);
    const [, { conditions }] = kernel.mock.calls.find(([source]) => source === 'integrators/lanes');
    kernel.mockRestore();
    expect(
      names.filter((name) => name in FEATURES && !conditions[name]),
      'not compiled in',
    ).toEqual([]);
    const ref = await by({ samples: 128, integrator: 'reference' });
    console.log(
      'T',
      FEATURE_SETS.length,
      names.length,
      t1.user / 1e6,
      process.cpuUsage(t0).user / 1e6,
      fast.mean.map((x) => x.toFixed(4)).join(),
      ref.mean.map((x) => x.toFixed(4)).join(),
    );
    expectSamePicture(fast, ref);
  });
}
