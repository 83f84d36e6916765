// Two viewports that are compared at equal time, on a simulated device whose log tells what each has really had.
import { expect, test } from 'vitest';
import { cloudScene, SimulatedPage } from '../../bench/simulation/page.ts';

const paths = await cloudScene({ mode: 'multiple-scattering', denoise: false });
const rays = await cloudScene({ mode: 'composite' });
const DEVICES = [1, 15, 100].map((waitMilliseconds) => ({ lanes: 8000, roundMicroseconds: 50, waitMilliseconds }));

async function compared(hardware, first, second, check) {
  const page = new SimulatedPage(hardware, { width: 960, height: 540 });
  const seconds = () =>
    [/^integrators\/(?!ray_march)/, /^integrators\/ray_march/].map((kernel) =>
      page.kernels.log.reduce((sum, { name, start, end }) => sum + (kernel.test(name) ? (end - start) / 1000 : 0), 0),
    );
  try {
    await page.open(first);
    page.compareWith(second);
    await page.rest(10_000);
    await check(page, seconds);
  } finally {
    await page.close();
  }
}

test.each(DEVICES)('both get half of the GPU, with a wait of $waitMilliseconds ms', (hardware) =>
  compared(hardware, paths, rays, (page, seconds) => {
    const [forPaths, forRays] = seconds();
    expect(forPaths + forRays).toBeGreaterThan(8.5);
    expect(Math.abs(forPaths / forRays - 1)).toBeLessThan(0.1);
    expect(Math.abs(page.statuses[0].gpuSeconds / forPaths - 1)).toBeLessThan(0.1);
  }),
);

test.each(DEVICES)('one stops where the other converges, with a wait of $waitMilliseconds ms', async (hardware) =>
  compared(hardware, paths, await cloudScene({ mode: 'composite', samples: 100 }), async (page, seconds) => {
    const [forPaths, forRays] = seconds();
    expect(page.statuses).toMatchObject([
      { converged: true, scale: 1 },
      { converged: true, samples: 100 },
    ]);
    expect(Math.abs(forPaths - forRays)).toBeLessThan(0.1 * forRays + (2 * hardware.waitMilliseconds) / 1000);
    const dispatches = page.kernels.log.length;
    await page.rest(2000);
    expect(page.kernels.log).toHaveLength(dispatches);
  }),
);
