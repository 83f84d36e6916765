import { describe, expect, test } from 'vitest';
import { cloudScene, SimulatedPage } from '../../bench/simulation/page.ts';
import { frameTime, LANES, ROUND_MICROSECONDS, runTrial, WAIT_MILLISECONDS } from '../../bench/simulation/trial.ts';

const cloud = await cloudScene({ mode: 'multiple-scattering' });
const devices = (lanes, rounds, waits, more = {}) =>
  lanes.flatMap((lanes) =>
    rounds.flatMap((roundMicroseconds) =>
      waits.map((waitMilliseconds) => ({ lanes, roundMicroseconds, waitMilliseconds, ...more })),
    ),
  );
const corners = (waits, more = {}) => devices([2000, 64_000], [10, 200], waits, more);
const NAME = '$lanes lanes, rounds of $roundMicroseconds µs, a wait of $waitMilliseconds ms';

async function expectFullSpeed(hardware, scene, browser = undefined) {
  const trial = await runTrial(hardware, scene, browser);
  expect(trial.occupancy).toBeGreaterThan(0.85);
  expect(trial.occupancy).toBeLessThanOrEqual(1);
  const longestWait = hardware.waitMilliseconds * (1 + (hardware.jitter ?? 0));
  expect(trial.latency).toBeLessThanOrEqual(2 * frameTime(hardware) + longestWait);
  expect(trial.coverage).toBeGreaterThan(0.95);
  expect(trial.longestDispatch).toBeLessThan(100);
  return trial;
}

describe('a simulated GPU is 85% busy within two seconds, and shows an edit within two frames and a wait', () => {
  test.each(devices(LANES, ROUND_MICROSECONDS, WAIT_MILLISECONDS))(NAME, async (hardware) => {
    await expectFullSpeed(hardware, cloud);
  });

  test.each(corners([1, 100]))(`with paths alone, undenoised: ${NAME}`, async (hardware) => {
    const plain = await cloudScene({ mode: 'multiple-scattering', denoise: false });
    expect((await expectFullSpeed(hardware, plain)).pathOccupancy).toBeGreaterThan(0.85);
  });

  test.each(corners([1, 15, 100]))(`marching rays: ${NAME}`, async (hardware) => {
    await expectFullSpeed(hardware, await cloudScene({ mode: 'composite' }));
  });

  test.each(corners([10], { jitter: 0.5 }))(`with waits of 5 to 15 ms: ${NAME}`, async (hardware) => {
    await expectFullSpeed(hardware, cloud);
  });

  test.each(corners([100], { polls: true }))(`in Firefox, which polls: ${NAME}`, async (hardware) => {
    await expectFullSpeed(hardware, cloud, 'firefox');
  });
});

test('no dispatch runs long when a tiny picture follows a large one on a wide, slow GPU', async () => {
  const page = new SimulatedPage(
    { lanes: 64_000, roundMicroseconds: 200, waitMilliseconds: 5 },
    { width: 960, height: 540 },
  );
  try {
    await page.open(cloud);
    await page.rest(1000);
    page.resize(2, 1);
    await page.rest(2000);
    expect(page.presented.at(-1).width).toBe(2);
    expect(page.device.longestDispatch).toBeLessThan(100);
  } finally {
    await page.close();
  }
});

async function memoryOf(screen, loaded = cloud) {
  const page = new SimulatedPage({ lanes: 8000, roundMicroseconds: 50, waitMilliseconds: 5 }, screen);
  try {
    await page.open(loaded);
    await page.rest(2000);
    const { allocations } = page.device.memory;
    const widths = new Set((await page.drag(loaded, 20)).map(({ width }) => width));
    await page.rest(3000);
    widths.add(page.presented.at(-1).width);
    return { peak: page.device.memory.peak, allocated: page.device.memory.allocations - allocations, widths };
  } finally {
    await page.close();
    expect(page.device.memory.bytes, 'left after the viewport, for the shaders').toBeLessThan(100_000);
  }
}

describe('memory', () => {
  test('is under 124 bytes a pixel, and a change of resolution allocates none', async () => {
    const { peak, allocated, widths } = await memoryOf({ width: 1920, height: 1080 });
    expect(peak / (1920 * 1080)).toBeLessThan(124);
    expect(widths).toContain(1920);
    expect(widths.size).toBeGreaterThan(1);
    expect(allocated).toBe(0);
  });

  test("is under 125 MB on an iPhone's GPU, beside the voxels", async () => {
    const { peak } = await memoryOf({ width: 440, height: 956, density: 3, browser: 'iPhone' });
    expect(peak).toBeLessThan(125e6);
  });
});
