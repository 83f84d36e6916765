// Left alone, Firefox reports finished work on a timer of 100 ms. These tests only watch, and submit nothing.
import { expect, test } from 'vitest';
import { takeFaults } from '../support/firefox.ts';
import { libraryFolder, startFirefox } from './support.ts';

const HAZE = {
  camera: { position: [0, 0, 4] },
  volumes: [{ source: { type: 'box', min: [-1, -1, -1], max: [1, 1, 1] }, medium: { scattering: 2 } }],
  lights: [{ type: 'sky' }],
  render: { width: 16, height: 16, samples: 256, denoise: false },
};
/** Read-backs that each wait for the last cannot share a tick of the timer, but a late tick may come near the next. */
const MOST_BY_TIMER = 3;

const firefox = await startFirefox(libraryFolder());

/** Runs in the page. */
async function renderAndCount(scene) {
  const counts = { dispatches: 0, overlapping: 0, polls: 0, idlePolls: 0 };
  let pending = 0;
  const watch = ({ prototype }, name, see) => {
    const own = prototype[name];
    prototype[name] = function (...given) {
      const result = own.apply(this, given);
      see(result, ...given);
      return result;
    };
  };
  watch(GPUBuffer, 'mapAsync', (mapped) => (pending++, mapped.finally(() => pending--)));
  watch(GPUQueue, 'submit', (_, buffers) => (counts.polls += Number(buffers.length === 0)));
  // The first read-back in flight may be the scheduler's measurement of the wait, which follows no work.
  watch(GPUComputePassEncoder, 'dispatchWorkgroups', () => {
    counts.dispatches++;
    counts.overlapping += Number(pending > 1);
  });

  const renderer = await window.tyndall.createRenderer();
  await renderer.setScene(scene);
  await renderer.render();
  const rendering = { ...counts };

  const periods = [];
  for (let read = 0; read < 60; read++) {
    await renderer.readRadiance();
    periods.push(Math.floor(performance.now() / 100));
  }
  const mostInPeriod = Math.max(...periods.map((period) => periods.filter((other) => other === period).length));

  const { polls } = counts;
  await new Promise((resolve) => setTimeout(resolve, 300));
  return { ...rendering, mostInPeriod, idlePolls: counts.polls - polls };
}

async function countsOf(before = undefined) {
  const page = await firefox.open({ before });
  const counts = await page.evaluate(renderAndCount, HAZE);
  expect(await takeFaults(page)).toEqual([]);
  await page.close();
  return counts;
}

test('work is queued while reports are awaited, and they do not wait for the timer', async () => {
  const { dispatches, overlapping, polls, mostInPeriod, idlePolls } = await countsOf();
  expect(overlapping).toBeGreaterThan(dispatches / 4);
  expect(polls).toBeGreaterThan(0);
  expect(mostInPeriod).toBeGreaterThan(MOST_BY_TIMER);
  expect(idlePolls).toBe(0);
});

// Once this fails, Firefox no longer needs `pollsOnSubmit`.
test('without the workaround, they do wait for it', async () => {
  const { polls, mostInPeriod } = await countsOf(() => {
    Object.defineProperty(navigator, 'userAgent', { value: 'Another browser' });
  });
  expect(polls).toBe(0);
  expect(mostInPeriod).toBeLessThanOrEqual(MOST_BY_TIMER);
});
